// One round of OpenDSS's static control of regulators.
//
// A regulator outside its band works out the whole steps that would bring it to its target. Of those that can move,
// the ones with the shortest delay go 70% of that way, and at least one step.
#pragma once

#include <optional>

#include "networks/power/solver/network.hpp"

namespace plugsim::power::solver {

/// Sets `taps` to the next ones after the network's. Returns a regulator that moved, if any did.
std::optional<std::size_t> next_taps(const Network& network, std::span<const Complex> x, std::span<double> taps);

}  // namespace plugsim::power::solver
