// Which keys of a scenario a saved trace stands in for.
#pragma once

#include "scenarios/loading/document.hpp"

namespace plugsim::scenarios {

/// Throws an InputError at a value that an override has put into `root`, the document of `file`, and that a saved trace
/// would leave without effect.
void refuse_settled_overrides(const Node& root, const std::string& file);

}  // namespace plugsim::scenarios
