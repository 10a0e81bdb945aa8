// Builds a grid that is written in a scenario, or bundled.
#pragma once

#include "networks/power/model/circuit.hpp"
#include "scenarios/network_settings.hpp"

namespace plugsim::power {

/// If `three_phase` is not given, the circuit is balanced unless something in the grid is not.
Circuit build_written_grid(const scenarios::WrittenGrid& grid, std::optional<bool> three_phase, double nominal_hz);

/// Joins two buses of the circuit. Refuses windings that are rated for quite other voltages than the buses have.
void add_transformer(Circuit& circuit, std::string name, std::uint32_t from, std::uint32_t to,
                     const scenarios::WindingSettings& windings);

}  // namespace plugsim::power
