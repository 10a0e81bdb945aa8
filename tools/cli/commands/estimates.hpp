// Estimates and noted runs, in words for the terminal.
#pragma once

#include "studies/statistics/statistics.hpp"
#include "studies/work/tally.hpp"

namespace plugsim::cli {

/// Four significant digits, with thousands marks.
std::string rounded(double value);
/// "12.5 (12.1 to 12.9)", or only the value if the interval adds nothing.
std::string with_interval(const studies::Estimate& estimate);
/// A probability with its interval: in per cent, unless it is tiny.
std::string chance(const studies::Estimate& estimate);
/// "17 (42.1), 3 (40)".
std::string listed(std::span<const studies::NotedRun> runs);

}  // namespace plugsim::cli
