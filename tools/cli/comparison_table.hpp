// A comparison as tables for the terminal.
#pragma once

#include "studies/compare.hpp"

namespace plugsim::cli {

std::string comparison_tables(const studies::Comparison& comparison);

}  // namespace plugsim::cli
