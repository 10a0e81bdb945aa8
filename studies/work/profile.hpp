// A run's load in a few hundred bins of time, from which a report's Monte Carlo bands are made.
#pragma once

#include "studies/metrics/gauge.hpp"

namespace plugsim::studies {

/// The replications that the bands are made from. More would not move them visibly, and would cost memory.
inline constexpr std::uint64_t band_runs = 1000;

/// A round length that cuts a run into at most 400 bins.
Duration profile_bin(Duration run);

/// Keeps in `profile_kw`, for each bin, the load that lies farthest from zero.
void follow_profile(const Observed& observed, std::vector<float>& profile_kw);

}  // namespace plugsim::studies
