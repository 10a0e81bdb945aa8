#include <plugsim/plugin.hpp>
#include "plugins/common/charging_time.hpp"

namespace {

/// Once started it never stops, so a driver who stays longer, or needs more than stated, still gets power.
class LatestStart : public plugsim::ChargerController {
public:
    explicit LatestStart(const plugsim::Params& params)
        : finish_early_{params.duration("finish_early")}, taper_from_{params.optional_number("taper_from")} {}

    void on_plug_in(plugsim::Charger& charger) override {
        charger.wake_at(plugsim::latest_start(charger.status(), taper_from_) - finish_early_);
    }
    void on_revision(plugsim::Charger& charger) override { on_plug_in(charger); }
    void on_wake(plugsim::Charger& charger) override { charger.set_power_kw(charger.max_power_kw()); }

private:
    plugsim::Duration finish_early_;
    std::optional<double> taper_from_;
};

}  // namespace

PLUGSIM_PLUGIN(plugsim::Plugin{"latest-start", "Charges at full power, as late as the stated departure allows."}
                   .parameter(plugsim::finish_early_parameter("10min"))
                   .parameter(plugsim::taper_from_parameter)
                   .charger<LatestStart>())
