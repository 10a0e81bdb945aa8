// Makes the circuit that a scenario's grid section describes.
#pragma once

#include "networks/power/model/circuit.hpp"
#include "scenarios/network_settings.hpp"

namespace plugsim::power {

/// The result is checked, and has a nominal frequency. `nominal_hz` is the scenario's, if it gives one.
Circuit build_circuit(const scenarios::NetworkSettings& network, std::optional<double> nominal_hz);

}  // namespace plugsim::power
