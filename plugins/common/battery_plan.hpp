// What a car can give to frequency control, and for how long, without missing its driver's target
// (Yoo et al., Energies 14, 2530, 2021, section 3.2.2). Powers and energies are at the charger's meter.
#pragma once

#include "plugins/common/charging_time.hpp"

namespace plugsim {

/// How a car is brought to its target at the end of its stay.
struct TopUp {
    double power_kw = unlimited;
    std::optional<double> taper_from;
    Duration margin{};
};

struct SocWindow {
    double low;
    double high;
};

/// Power that can be drawn and fed. Neither is negative.
struct Headroom {
    double in_kw = 0;
    double out_kw = 0;
};

/// The states of charge within which a car regulates. The window is as wide as the usable energy and the driver's band
/// allow, holds the state on arrival if the band does, and is otherwise centred between that and the target.
inline SocWindow regulation_window(const Status& status) {
    const double top = std::max(status.min_soc, status.max_soc);
    const double width = std::min(status.usable_kwh / status.capacity_kwh, top - status.min_soc);
    const double centred = (status.arrival_soc + status.target_soc - width) / 2;
    const double low = std::clamp(centred, status.arrival_soc - width, status.arrival_soc);
    const double within = std::max(status.min_soc, std::min(low, top - width));
    return {within, within + width};
}

/// What the car can keep up for `horizon` within its window.
inline Headroom headroom(const Status& status, Hours horizon) {
    const auto [low, high] = regulation_window(status);
    const double per_soc_kw = status.capacity_kwh / horizon.count();
    return {std::clamp((high - status.state_of_charge) * per_soc_kw / status.efficiency, 0.0, status.accepted_kw),
            std::clamp((status.state_of_charge - low) * per_soc_kw * status.discharge_efficiency, 0.0,
                       status.max_discharge_kw)};
}

/// The energy that the car can feed before it is down at its target.
inline double excess_kwh(const Status& status) {
    const double excess = status.state_of_charge - std::max(status.target_soc, status.min_soc);
    return status.max_discharge_kw > 0 ? std::max(0.0, excess) * status.capacity_kwh * status.discharge_efficiency : 0;
}

/// The constant power that reaches the target, up or down, in the time that is left (eq. 6).
inline double scheduled_kw(const Status& status, Hours left) {
    return left.count() > 0 ? (status.needed_kwh - excess_kwh(status)) / left.count() : 0;
}

/// The last instant from which the car reaches its target, up or down, by the stated departure. It may be past.
inline Time latest_release(const Status& status, const TopUp& top_up) {
    const double power_kw =
        set_point_for_kw(status, std::min(top_up.power_kw, status.rating_kw + status.discharge_rating_kw));
    const double excess = excess_kwh(status);
    const Hours moving = excess > 0 ? Hours{excess / std::min(power_kw, status.max_discharge_kw)}
                                    : charging_time(status, power_kw, top_up.taper_from);
    // The charger may have to turn right round, and what it does meanwhile must be made good.
    const Duration turning = 2 * response_time(status, status.max_power_kw + status.max_discharge_kw);
    return to_time(status.stated_departure) - rounded(moving) - turning - top_up.margin;
}

/// For how long from `now` the car can do anything at all and still be released in time. Each hour of it can bring the
/// release nearer by that hour, and by the time that it takes to undo.
inline Duration time_to_spare(const Status& status, const TopUp& top_up, Time now) {
    const Duration slack = latest_release(status, top_up) - now;
    if (status.max_discharge_kw <= 0 && status.discharge_rating_kw <= 0) {
        return slack;
    }
    const double taper_soc = top_up.taper_from.value_or(status.taper_soc);
    const double tapered =
        taper_soc < 1 ? std::clamp((1 - status.state_of_charge) / (1 - taper_soc), trickle_share, 1.0) : 1;
    const double out_kw = status.max_discharge_kw > 0 ? status.max_discharge_kw : status.discharge_rating_kw;
    const double refill = out_kw / (std::min(top_up.power_kw, status.max_power_kw * tapered) * status.efficiency *
                                    status.discharge_efficiency);
    const double unload = status.max_power_kw / std::min(top_up.power_kw, out_kw);
    return rounded(slack / (1 + std::max(refill, unload)));
}

}  // namespace plugsim
