// Transformer and XfmrCode: any number of windings, from the short-circuit impedances between each pair.
#pragma once

#include <array>

#include "networks/power/files/opendss/model.hpp"

namespace plugsim::power::opendss {

struct Winding {
    bool delta = false;
    double kv = 12.47;
    double kva = 1000;
    double tap = 1;
    double resistance_percent = 0.2;
    double neutral_r = -1;  ///< negative if the neutral has no impedance of its own to ground
    double neutral_x = 0;
    double min_tap = 0.9;
    double max_tap = 1.1;
    double taps = 32;

    [[nodiscard]] double tap_step() const { return (max_tap - min_tap) / taps; }
};

struct Transformer : ElementOf<Transformer> {
    bool set(const Word& word, Model& model) override;
    void settle() override;
    /// Later values go to the same winding as before.
    void copy(const Element& other) override;
    void add_to(Assembly& assembly) const override;
    [[nodiscard]] double level(std::size_t terminal) const override;

    /// The conductor at the other end of the coil that starts at `phase`.
    [[nodiscard]] std::size_t coil_end(std::size_t winding, std::size_t phase) const;
    [[nodiscard]] double coil_volts(std::size_t winding) const;

    std::vector<Winding> windings{2};

private:
    bool set_winding(std::string_view key, const Word& word, std::size_t index);
    bool set_pair(const Word& word, Model& model);
    void set_windings(const Word& word);
    void take_code(const Transformer& code);
    [[nodiscard]] Matrix one_volt_admittance() const;

    std::size_t active_ = 0;
    /// Between windings 1-2, 1-3, ..., 2-3, ...
    std::vector<double> reactances_percent_{7.0};
    /// XHL, XHT and XLT. They replace those above at the end of a line that sets one, for up to three windings.
    static constexpr std::array<double, 3> usual_pairs_percent{7, 35, 30};
    std::array<double, 3> pairs_percent_ = usual_pairs_percent;
    bool pairs_changed_ = false;
    double no_load_loss_percent_ = 0;
    double magnetising_percent_ = 0;
    double antifloat_ppm_ = 1;
    bool leads_ = false;
};

}  // namespace plugsim::power::opendss
