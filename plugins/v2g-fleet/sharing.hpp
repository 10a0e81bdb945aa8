// The coordinator's arithmetic: who takes which part of the regulation, and who charges from the sun when.
#pragma once

#include "plugins/common/battery_plan.hpp"

#include <vector>

namespace plugsim::v2g_fleet {

/// A car's parts of what the site is asked to draw and to feed.
struct Shares {
    double in = 0;
    double out = 0;
};

/// Each direction's shares are in proportion to the headroom, and add up to `total` unless no car has any. So no car is
/// asked for more than its headroom until all of them are.
std::vector<Shares> share_by_headroom(std::span<const Headroom> headrooms, double total);

/// The headroom on either side of a power that the car draws anyway.
Headroom around(Headroom headroom, double baseline_kw);

struct SolarNeed {
    double energy_kwh;
    double max_power_kw;
    std::size_t slots;  ///< that end before the car must be ready
};

/// Gives each car the latest surplus that covers its need, beginning with the car that stays longest. Returns the power
/// of each in the present slot, the first, which is what cannot wait. That slot lasts `present`, and the others `slot`.
std::vector<double> plan_solar_kw(std::span<const SolarNeed> needs, std::vector<double> surplus_kw, Hours present,
                                  Hours slot);

}  // namespace plugsim::v2g_fleet
