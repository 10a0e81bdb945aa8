#include <plugsim/plugin.hpp>

namespace {

/// What a charger with no failsafe does: it carries on as it was last told.
class HoldLast : public plugsim::ChargerController {
public:
    explicit HoldLast(const plugsim::Params& params) : uncommanded_kw_{params.number("uncommanded_kw")} {}

    void on_plug_in(plugsim::Charger& charger) override {
        uncommanded_session_ = charger.status().session;
        hold(charger);
    }
    void on_take_over(plugsim::Charger& charger) override { hold(charger); }
    void on_hand_over(plugsim::Charger& /*charger*/) override { uncommanded_session_ = 0; }
    void on_command(plugsim::Charger& charger) override {
        uncommanded_session_ = 0;
        hold(charger);
    }

    [[nodiscard]] double ceiling_kw(const plugsim::Status& status) const noexcept override { return held_kw(status); }

private:
    /// The status shows a command of 0 and no command alike. Only a car that arrived under this strategy, or has yet
    /// to arrive, is known to have had none.
    [[nodiscard]] double held_kw(const plugsim::Status& status) const {
        const bool uncommanded = status.session == 0 || status.session == uncommanded_session_;
        return uncommanded && status.command_kw == 0 ? uncommanded_kw_ : status.command_kw;
    }
    void hold(plugsim::Charger& charger) const { charger.set_power_kw(held_kw(charger.status())); }

    double uncommanded_kw_;
    std::uint32_t uncommanded_session_ = 0;
};

}  // namespace

PLUGSIM_PLUGIN(plugsim::Plugin{"hold-last", "Keeps the last commanded power, even after it has expired."}
                   .parameter({.name = "uncommanded_kw",
                               .unit = "kW",
                               .default_text = "0",
                               .min = 0,
                               .help = "The power for a car that arrives while the charger is offline."})
                   .charger<HoldLast>())
