// The test feeders that a scenario can name without a file.
#pragma once

#include "networks/power/model/circuit.hpp"

namespace plugsim::power {

/// `name` is one of the schema's choices for `feeder`.
Circuit bundled_feeder(std::string_view name, bool three_phase, double nominal_hz, const scenarios::Location& named_at);

}  // namespace plugsim::power
