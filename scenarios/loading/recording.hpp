// Puts the rows of a charging log on chargers.
#pragma once

#include <set>

#include "scenarios/reading/charging_log.hpp"
#include "scenarios/world.hpp"

namespace plugsim::scenarios {

/// Takes the rows that arrive within `period`. Rows that overlap on one charger get a charger each, and rows that
/// name no charger share as few as will do. `taken` holds the charger names in use, and receives the new ones.
Recording record(const ChargingLog& log, const Group& group, engine::Interval period, bool use_stated,
                 std::set<std::string>& taken);

/// Whether a charger of this power can deliver the energy within the stay.
inline bool fits(double energy_kwh, Duration stay, double power_kw) {
    return energy_kwh <= power_kw * engine::in_hours(stay) * (1 + 1e-9);
}

}  // namespace plugsim::scenarios
