// Comparisons as tables for the terminal.
#pragma once

#include "studies/compare/sweep.hpp"

namespace plugsim::cli {

/// `metrics` are shown beside the usual ones.
std::string comparison_tables(const studies::Comparison& comparison, std::span<const std::string> metrics);
/// `metrics` are shown in place of the usual ones.
std::string sweep_table(const studies::Sweep& sweep, std::span<const std::string> metrics);

}  // namespace plugsim::cli
