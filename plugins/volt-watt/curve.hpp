// An inverter's volt-watt curve for charging: flat, a straight ramp between two voltages, and flat again.
#pragma once

#include "plugins/common/local_rule.hpp"

namespace plugsim::volt_watt {

/// The share of full power. It is `low_share` up to the band's lower end, and 1 from its upper end on.
inline double share_at(double voltage_pu, Band band, double low_share) {
    return std::lerp(low_share, 1.0, std::clamp(band.position(voltage_pu), 0.0, 1.0));
}

/// A first-order lag that covers 90% of a step in `response_time`. The last millionth is covered at once.
/// A clock that has stepped back covers nothing.
inline double approach(double share, double target, Duration elapsed, Duration response_time) {
    if (response_time == Duration{0}) {
        return target;
    }
    const double left = (share - target) * std::pow(0.1, Hours{std::max(elapsed, Duration{0})} / Hours{response_time});
    return std::abs(left) < 1e-6 ? target : target + left;
}

}  // namespace plugsim::volt_watt
