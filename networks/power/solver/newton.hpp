// The sure method: Newton's, on the balance of current at every node, for when the fixed-point iteration gives up.
//
// It starts from the last solution, then from the file's, then from no load, and at last raises the load from zero in
// steps. A solution counts only if its Jacobian's determinant has the sign that it has at no load, which the
// low-voltage branch has not, and if its generators are in step.
#pragma once

#include "networks/power/solver/fixed_point.hpp"

namespace plugsim::power::solver {

/// False if the ends of a branch have turned more than 90 degrees apart since no load. The equations hold there too,
/// but no generator would stay there.
bool in_step(const Topology& topology, std::span<const Complex> x);

/// Returns the share of the demand that the circuit was found to carry, and leaves that solution in `x`. So 1 is
/// success. `x` comes in as the last solution if `warm`.
double solve_by_newton(const Problem& problem, std::vector<Complex>& x, bool warm);

}  // namespace plugsim::power::solver
