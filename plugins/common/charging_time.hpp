// How long a charge takes, for strategies that plan towards a departure.
//
// A car tells its charger the state of charge k at which it begins to taper, and the rest is an assumption. Above k, a
// battery of capacity C is taken to accept P (1 - s) / (1 - k) at the state of charge s, where P is its full power, and
// never less than a small share of P. On that slope, going from a to b takes C (1 - k) / P * ln((1 - a) / (1 - b)).
// C and P are at the charger's meter, so C includes the losses.
#pragma once

#include <plugsim/detail/hardware.hpp>
#include <plugsim/params.hpp>

namespace plugsim {

inline constexpr Parameter taper_from_parameter{
    .name = "taper_from",
    .default_text = "",
    .min = 0,
    .max = 1,
    .help = "The state of charge above which batteries are assumed to slow down. Without it, each car says."};

constexpr Parameter finish_early_parameter(const char* default_text = "0s") {
    return {.name = "finish_early",
            .kind = Parameter::duration,
            .default_text = default_text,
            .min = 0,
            .max = 7 * 86400,
            .help = "Aim to finish this long before the stated departure."};
}

/// The share of its full power that a nearly full battery is assumed to take.
inline constexpr double trickle_share = 0.05;

/// The least set-point at which the charger draws `power_kw` or more, given its steps and minimum.
inline double set_point_for_kw(const Status& status, double power_kw) {
    return detail::level_above_kw(power_kw, status.min_power_kw, status.step_kw);
}

/// The time that the stated need takes at a set-point of `power_kw`. It is endless if nothing can be drawn.
inline Hours charging_time(const Status& status, double power_kw, std::optional<double> taper_from) {
    const double full_kw = status.max_power_kw;
    power_kw = std::min(power_kw, full_kw);
    if (status.needed_kwh <= 0 || power_kw <= 0) {
        return Hours{status.needed_kwh <= 0 ? 0 : unlimited};
    }
    const double capacity_kwh = status.efficiency > 0 ? status.capacity_kwh / status.efficiency : status.capacity_kwh;
    const double trickle_kw = trickle_share * full_kw;
    const double taper_soc = taper_from.value_or(status.taper_soc);
    if (capacity_kwh <= 0 || taper_soc >= 1 || power_kw <= trickle_kw) {
        return Hours{status.needed_kwh / power_kw};
    }
    const double first = std::min(1.0, status.state_of_charge);
    const double last = std::min(1.0, first + status.needed_kwh / capacity_kwh);
    const auto tapered_to = [&](double kw) { return std::clamp(1 - (1 - taper_soc) * kw / full_kw, first, last); };
    const double slope_from = tapered_to(power_kw);
    const double slope_to = tapered_to(trickle_kw);

    const double steady_h = (status.needed_kwh - capacity_kwh * (last - slope_from)) / power_kw;
    const double fall = slope_to > slope_from ? std::log((1 - slope_from) / (1 - slope_to)) : 0;
    const double slope_h = capacity_kwh * (1 - taper_soc) / full_kw * fall;
    const double trickle_h = capacity_kwh * (last - slope_to) / trickle_kw;
    return Hours{steady_h + slope_h + trickle_h};
}

/// The longest that the charger takes to follow a change of set-point of this size.
inline Duration response_time(const Status& status, double change_kw) {
    const double ramp_s = status.ramp_kw_per_s > 0 ? change_kw / status.ramp_kw_per_s : 0;
    return Duration{status.response_delay} + rounded(std::chrono::duration<double>{ramp_s});
}

/// The last instant from which full power meets the stated need by the stated departure. It may be past.
inline Time latest_start(const Status& status, std::optional<double> taper_from) {
    return to_time(status.stated_departure) - rounded(charging_time(status, status.max_power_kw, taper_from)) -
           response_time(status, status.max_power_kw);
}

/// When a plan that counts on the power that the car accepts now must end: early by the time that a taper will add,
/// and by the charger's delay.
inline Time latest_end(const Status& status, std::optional<double> taper_from) {
    const Hours taper =
        charging_time(status, status.accepted_kw, taper_from) - Hours{status.needed_kwh / status.accepted_kw};
    return to_time(status.stated_departure) - Duration{status.response_delay} - rounded(std::max(taper, Hours{0}));
}

}  // namespace plugsim
