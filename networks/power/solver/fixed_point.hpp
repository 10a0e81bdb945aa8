// The fast method: V <- inverse(Y) I(V), with the factors of Y kept from one solve to the next (implicit Z-bus).
//
// Each iteration sweeps the loads' currents to the border, takes one step of Newton's method on the border's few
// equations, and sweeps the voltages back. That step keeps its Jacobian until convergence slows. The iteration gains
// about a factor of the voltage drop each time, stalls near collapse, and is repelled by the low-voltage solution.
#pragma once

#include "networks/power/solver/dense_system.hpp"
#include "networks/power/solver/network.hpp"

namespace plugsim::power::solver {

/// What either method is asked to solve.
struct Problem {
    const Network& network;
    const Demand& demand;
    std::span<const Mode> modes;
    double tolerance_pu;
};

class FixedPoint {
public:
    explicit FixedPoint(const Topology& topology);

    /// Moves the unknowns of `x`, except passive nodes, to the solution. If it gives up, they are left meaningless.
    [[nodiscard]] bool solve(const Problem& problem, std::span<Complex> x);
    /// Call it when a tap or a generator's mode has changed.
    void forget_jacobian() { stale_ = true; }

private:
    void inject_loads(const Problem& problem, std::span<const Complex> x);
    double step_border(const Problem& problem, std::span<Complex> x);

    DenseSystem border_;
    bool stale_ = true;
    std::vector<Complex> current_a_;
    std::vector<Complex> step_;
};

}  // namespace plugsim::power::solver
