// The simplest grid: everything hangs on the terminals of one lossless transformer, at nominal voltage and frequency.
#pragma once

#include <vector>

#include "networks/power/grid.hpp"

namespace plugsim::power {

class SingleTransformer final : public Grid {
public:
    SingleTransformer(double rating_kva, double nominal_hz, std::size_t charger_count);

    void set_background(double load_kw, double load_kvar, double pv_kw) override;
    void set_charger_kw(std::uint32_t charger, double power_kw) override;
    void solve() override;

    [[nodiscard]] const GridState& state() const override { return state_; }
    [[nodiscard]] double voltage_pu(std::uint32_t /*charger*/) const override { return 1; }
    [[nodiscard]] double impedance_ohm(std::uint32_t /*charger*/) const override { return 0; }

private:
    GridState state_;
    double background_kw_ = 0;
    double background_kvar_ = 0;
    // Whole microwatts, so that the running sum does not drift over a long run.
    std::vector<std::int64_t> charger_uw_;
    std::uint64_t charging_uw_ = 0;
};

}  // namespace plugsim::power
