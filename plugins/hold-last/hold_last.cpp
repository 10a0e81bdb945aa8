#include <plugsim/plugin.hpp>

namespace {

/// What a charger with no failsafe does: it carries on as it was last told.
class HoldLast : public plugsim::ChargerController {
public:
    explicit HoldLast(const plugsim::Params& params) : uncommanded_kw_{params.number("uncommanded_kw")} {}

    void on_plug_in(plugsim::Charger& charger) override { charger.set_power_kw(ceiling_kw(charger.status())); }
    void on_command(plugsim::Charger& charger) override { on_plug_in(charger); }

    [[nodiscard]] double ceiling_kw(const plugsim::Status& status) const noexcept override {
        return status.commanded ? status.command_kw : uncommanded_kw_;
    }

private:
    double uncommanded_kw_;
};

}  // namespace

PLUGSIM_PLUGIN(plugsim::Plugin{"hold-last", "Keeps the last commanded power, even after it has expired."}
                   .parameter({.name = "uncommanded_kw",
                               .unit = "kW",
                               .default_text = "0",
                               .min = 0,
                               .help = "The power for a car that no command has reached."})
                   .charger<HoldLast>())
