#include <plugsim/plugin.hpp>
#include "plugins/common/charging_time.hpp"

namespace {

/// The least set-point that meets the stated need within `left`, or full power if none does.
double constant_rate_kw(const plugsim::Status& status, plugsim::Hours left, std::optional<double> taper_from) {
    if (status.needed_kwh <= 0) {
        return 0;
    }
    const auto suffices = [&](double power_kw) {
        return plugsim::charging_time(status, power_kw, taper_from) <= left * (1 + 1e-12);
    };
    double low_kw = status.needed_kwh / left.count();
    // Only a taper calls for more than need over time. More power never takes longer, so bisection finds how much.
    double high_kw = suffices(low_kw) ? low_kw : status.max_power_kw;
    while (high_kw - low_kw > 1e-9 * high_kw) {
        const double middle_kw = (low_kw + high_kw) / 2;
        (suffices(middle_kw) ? high_kw : low_kw) = middle_kw;
    }
    return std::min(plugsim::set_point_for_kw(status, high_kw), status.max_power_kw);
}

/// A car that still takes power when it should be done may leave at any moment, so it then gets full power.
class ConstantRate : public plugsim::ChargerController {
public:
    explicit ConstantRate(const plugsim::Params& params)
        : finish_early_{params.duration("finish_early")}, taper_from_{params.optional_number("taper_from")} {}

    void on_plug_in(plugsim::Charger& charger) override {
        waited_ = false;
        const plugsim::Time deadline = charger.stated_departure() - finish_early_;
        if (deadline > charger.now()) {
            charger.set_power_kw(constant_rate_kw(charger.status(), deadline - charger.now(), taper_from_));
        }
        charger.wake_at(deadline);
    }
    void on_revision(plugsim::Charger& charger) override { on_plug_in(charger); }
    void on_wake(plugsim::Charger& charger) override {
        // Rounding, or a charger's response delay, leaves a last crumb. Full power for that would only add a spike.
        constexpr plugsim::Hours crumb = std::chrono::minutes{1};
        const plugsim::Status& status = charger.status();
        const bool nearly_done =
            !waited_ && status.power_kw > 0 && status.needed_kwh <= status.power_kw * crumb.count();
        waited_ = nearly_done;
        if (nearly_done) {
            charger.wake_after(crumb);
        } else {
            charger.set_power_kw(status.max_power_kw);
        }
    }

private:
    plugsim::Duration finish_early_;
    std::optional<double> taper_from_;
    bool waited_ = false;
};

}  // namespace

PLUGSIM_PLUGIN(plugsim::Plugin{"constant-rate", "Spreads the stated need evenly over the stated stay."}
                   .parameter(plugsim::finish_early_parameter())
                   .parameter(plugsim::taper_from_parameter)
                   .charger<ConstantRate>())
