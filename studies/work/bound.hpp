// Perfect foresight: the best that any schedule could do on a trace, by linear programming.
//
// Every car gets all that it could get at full power. The other load is that of the run without cars. What is left
// out can only favour the bound: the cars' share of the losses, minimum currents, tapering, phases' limits, and that
// some chargers take no commands.
#pragma once

#include "studies/work/runner.hpp"

namespace plugsim::studies {

inline constexpr std::size_t max_bound_variables = 2'000'000;

/// Throws a RunFailure if the grid has no solution without cars, and an InputError if the programme is too large.
Bound find_bound(Runner& runner, const scenarios::Trace& trace);

}  // namespace plugsim::studies
