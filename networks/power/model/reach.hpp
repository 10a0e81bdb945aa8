// Finds the buses of a circuit that power can reach.
#pragma once

#include "networks/power/model/circuit.hpp"

namespace plugsim::power {

/// For each bus, whether admittances join it to a source or a droop generator.
std::vector<bool> fed_buses(const Circuit& circuit);

}  // namespace plugsim::power
