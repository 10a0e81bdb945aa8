// Checks the feeder that a scenario describes, as far as that can be done without building it.
#pragma once

#include "scenarios/loading/context.hpp"
#include "scenarios/network_settings.hpp"
#include "schema/network.pb.h"

namespace plugsim::scenarios {

/// The result is empty if none of the keys is given.
NetworkSettings check_network(const schema::Network& written, const Context& context);

}  // namespace plugsim::scenarios
