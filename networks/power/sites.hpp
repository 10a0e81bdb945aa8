// Tells a scenario which transformer feeds each charger, for its gateways.
#pragma once

#include "networks/power/model/circuit.hpp"
#include "scenarios/world.hpp"

namespace plugsim::power {

/// The circuit must outlive the result. `where` is named in errors.
scenarios::Sites describe_sites(const Circuit& circuit, const scenarios::Location& where);

}  // namespace plugsim::power
