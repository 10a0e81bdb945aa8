#include <plugsim/plugin.hpp>

namespace {

/// The usual failsafe: a limit low enough for every charger to draw it at once.
class FixedLimit : public plugsim::ChargerController {
public:
    explicit FixedLimit(const plugsim::Params& params) : power_kw_{params.number("power_kw")} {}

    void on_plug_in(plugsim::Charger& charger) override { charger.set_power_kw(power_kw_); }
    [[nodiscard]] double ceiling_kw(const plugsim::Status& /*status*/) const noexcept override { return power_kw_; }

private:
    double power_kw_;
};

}  // namespace

PLUGSIM_PLUGIN(plugsim::Plugin{"fixed-limit", "Charges at no more than a fixed power."}
                   .parameter({.name = "power_kw",
                               .unit = "kW",
                               .default_text = "4.2",
                               .min = 0,
                               .help = "The limit. Below the charger's minimum current, nothing is drawn."})
                   .charger<FixedLimit>())
