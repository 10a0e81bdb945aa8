#include "networks/power/solver/fixed_point.hpp"

#include "networks/power/solver/sweeps.hpp"

namespace plugsim::power::solver {
namespace {

constexpr int max_iterations = 60;
constexpr int max_setbacks = 3;
/// A step that shrinks by less than this calls for a new Jacobian at the border.
constexpr double slow_ratio = 0.3;
/// A step that shrinks by less than this is a setback: the error would be many times the last step.
constexpr double stalled_ratio = 0.8;
constexpr double wild_step_pu = 2;

}  // namespace

FixedPoint::FixedPoint(const Topology& topology)
    : border_{topology.ordering.first_border, topology.iterates() ? topology.unknowns() : topology.ordering.size},
      current_a_(topology.unknowns()),
      step_(topology.generators.size() > 0 ? topology.unknowns() : 0) {}

void FixedPoint::inject_loads(const Problem& problem, std::span<const Complex> x) {
    const Topology& topology = problem.network.topology();
    const Index first = topology.ordering.first_active;
    inject(&problem.demand.plain_va[first], &x[first], &current_a_[first], topology.ordering.size - first);
    const Complex* power_va = problem.demand.other_va.data();
    for (const OtherLoad& load : topology.other_loads) {
        if (const Complex power = *power_va++; power != 0.0) {
            const Complex across_v = x[load.from] - x[load.to];
            const Complex drawn_a = times(load.model.admittance(power, squared(across_v)), across_v);
            current_a_[load.from] -= drawn_a;
            current_a_[load.to] += drawn_a;
        }
    }
}

double FixedPoint::step_border(const Problem& problem, std::span<Complex> x) {
    const Topology& topology = problem.network.topology();
    const Index first = topology.ordering.first_border;
    const Index last = topology.ordering.size;
    std::vector<Complex>& residual = current_a_;
    const Complex* y = problem.network.border_admittance().data();
    for (Index row = first; row < last; ++row) {
        Complex sum = -current_a_[row] - problem.network.border_current_a(row);
        for (Index column = first; column < last; ++column, ++y) {
            sum += times(*y, x[column]);
            if (stale_) {
                border_.add(row, column, Slope::of(*y));
            }
        }
        residual[row] = sum;
    }
    topology.generators.evaluate(x, problem.modes, 1, residual, stale_ ? &border_ : nullptr);
    if (stale_) {
        border_.invert();
        stale_ = false;
    }
    border_.solve(residual, step_);
    double largest_pu2 = 0;
    for (Index at = first; at < last; ++at) {
        largest_pu2 = std::max(largest_pu2, squared(step_[at]) * topology.per_base_v2[at]);
    }
    for (Index at = first; at < x.size(); ++at) {
        x[at] -= step_[at];
    }
    return std::max(topology.generators.step_pu(x, step_), std::sqrt(largest_pu2));
}

bool FixedPoint::solve(const Problem& problem, std::span<Complex> x) {
    double last_pu = unrated;
    int setbacks = 0;
    for (int iteration = 0; iteration < max_iterations && setbacks <= max_setbacks; ++iteration) {
        inject_loads(problem, x);
        problem.network.sweep_forward(current_a_);
        const double border_pu = step_.empty() ? 0 : step_border(problem, x);
        const double rest_pu = problem.network.sweep_back(current_a_, x);
        if (std::isnan(border_pu + rest_pu) || std::max(border_pu, rest_pu) >= wild_step_pu) {
            break;
        }
        const double step_pu = std::max(border_pu, rest_pu);
        if (step_pu <= problem.tolerance_pu) {
            return true;
        }
        stale_ = step_pu > slow_ratio * last_pu;
        setbacks += step_pu > stalled_ratio * last_pu ? 1 : 0;
        last_pu = step_pu;
    }
    stale_ = true;
    return false;
}

}  // namespace plugsim::power::solver
