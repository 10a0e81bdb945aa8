#include <plugsim/plugin.hpp>

namespace {

/// Charges flat out from the moment of plug-in.
class Uncontrolled : public plugsim::ChargerController {
public:
    void on_plug_in(plugsim::Charger& charger) override { charger.set_power_kw(charger.max_power_kw()); }
};

}  // namespace

PLUGSIM_PLUGIN(plugsim::Plugin{"uncontrolled", "Charges at full power from plug-in."}.charger<Uncontrolled>())
