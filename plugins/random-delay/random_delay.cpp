#include <plugsim/plugin.hpp>

namespace {

/// Waits a random time after plug-in, or after taking over, so that cars do not start together.
class RandomDelay : public plugsim::ChargerController {
public:
    explicit RandomDelay(const plugsim::Params& params) : longest_{params.duration("longest")} {}

    void on_plug_in(plugsim::Charger& charger) override { charger.wake_after(longest_ * charger.random()); }
    void on_wake(plugsim::Charger& charger) override { charger.set_power_kw(charger.max_power_kw()); }

private:
    plugsim::Duration longest_;
};

}  // namespace

PLUGSIM_PLUGIN(plugsim::Plugin{"random-delay", "Charges at full power after a random wait."}
                   .parameter({.name = "longest",
                               .kind = plugsim::Parameter::duration,
                               .default_text = "10min",
                               .min = 0,
                               .help = "The wait is uniform between nothing and this."})
                   .charger<RandomDelay>())
