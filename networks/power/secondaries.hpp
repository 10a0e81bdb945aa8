// Hangs copies of a secondary on the buses of a primary, each behind its own transformer.
#pragma once

#include "networks/power/bus_index.hpp"

namespace plugsim::power {

/// Both circuits are balanced, or neither is. A copy's buses are named PRIMARY/NAME, and its transformer PRIMARY.
void hang_secondary(Circuit& circuit, const BusIndex& primary, const Circuit& secondary,
                    const scenarios::SecondarySettings& settings);

}  // namespace plugsim::power
