#include "networks/power/solver/newton.hpp"

#include <algorithm>
#include <numbers>
#include <optional>

#include "networks/power/solver/sparse_system.hpp"

namespace plugsim::power::solver {
namespace {

constexpr int max_newton_steps = 40;
constexpr int max_newton_setbacks = 3;
constexpr double longest_step_pu = 0.5;
constexpr double least_stride = 1.0 / 512;
/// Below this, a step that no longer shrinks is rounding error, whatever the tolerance.
constexpr double noise_pu = 1e-10;

/// Balancing power and stepping in angle and magnitude copes with the wide angles of a transmission grid.
enum class Form : std::uint8_t { current, polar_power };

class Newton final : Jacobian {
public:
    explicit Newton(const Problem& problem)
        : problem_{problem},
          topology_{problem.network.topology()},
          system_{topology_.unknowns()},
          residual_(topology_.unknowns()) {}

    /// Takes the sign of the determinant at `x`, with no load, for that of the right branch.
    void take_sign(std::span<const Complex> x, Form form) {
        positive_ = !linearise(x, 0, form) || system_.determinant_is_positive();
    }

    /// Changes `x` only on success.
    bool converge(std::vector<Complex>& x, double scale, Form form) {
        trial_ = x;
        double last_pu = unrated;
        int setbacks = 0;
        for (int iteration = 0; iteration < max_newton_steps && setbacks <= max_newton_setbacks; ++iteration) {
            if (!linearise(trial_, scale, form)) {
                return false;
            }
            system_.solve(residual_);
            const double step_pu = take_step(form);
            if (!std::isfinite(step_pu)) {
                return false;
            }
            if (step_pu <= problem_.tolerance_pu || (step_pu < noise_pu && step_pu >= last_pu)) {
                const bool right = (scale == 0 || system_.determinant_is_positive() == positive_) && turns(trial_) &&
                                   in_step(topology_, trial_);
                if (right) {
                    x = trial_;
                }
                return right;
            }
            setbacks += step_pu >= last_pu ? 1 : 0;
            last_pu = step_pu;
        }
        return false;
    }

private:
    [[nodiscard]] bool is_fixed(Index at) const {
        return at < topology_.ordering.size && !topology_.is_free(topology_.ordering.nodes[at]);
    }

    [[nodiscard]] bool turns(std::span<const Complex> x) const {
        return !topology_.generators.island() || topology_.generators.frequency_hz(x) > 0;
    }

    void add(Index equation, Index unknown, Slope slope) override {
        if (!is_fixed(equation) && !is_fixed(unknown)) {
            system_.add(equation, unknown, slope);
        }
    }

    void add_loads(std::span<const Complex> x, double scale) {
        for (Index at = topology_.ordering.first_active; at < topology_.ordering.size; ++at) {
            const Complex per_volt = std::conj(reciprocal(x[at]));
            const Complex drawn_a = std::conj(problem_.demand.plain_va[at]) * scale * per_volt;
            residual_[at] += drawn_a;
            add(at, at, Slope::of(0, -drawn_a * per_volt));
        }
        for (std::size_t index = 0; index < topology_.other_loads.size(); ++index) {
            const OtherLoad& load = topology_.other_loads[index];
            const Complex power_va = problem_.demand.other_va[index] * scale;
            const Complex across_v = x[load.from] - x[load.to];
            const double v2 = squared(across_v) + tiny_v2;
            const Complex y = load.model.admittance(power_va, v2);
            constexpr double nudge = 1e-7;
            const Complex growth = (load.model.admittance(power_va, v2 * (1 + nudge)) - y) / nudge;  // by log v2
            const Slope slope = Slope::of(y + growth, growth * across_v * across_v / v2);
            residual_[load.from] += y * across_v;
            residual_[load.to] -= y * across_v;
            add(load.from, load.from, slope);
            add(load.from, load.to, -slope);
            add(load.to, load.from, -slope);
            add(load.to, load.to, slope);
        }
    }

    bool linearise(std::span<const Complex> x, double scale, Form form) {
        problem_.network.outflow(x, residual_);
        problem_.network.add_slopes(system_);
        add_loads(x, scale);
        topology_.generators.evaluate(x, problem_.modes, scale, residual_, this);
        for (Index at = 0; at < topology_.ordering.size; ++at) {
            if (is_fixed(at)) {
                residual_[at] = 0;
                system_.add(at, at, Slope::of(1));
            } else {
                // The power's balance is conj(V) times the current's, which adds this term to the slope.
                const Complex term = form == Form::polar_power ? residual_[at] * std::conj(reciprocal(x[at])) : 0;
                system_.add(at, at, Slope::of(0, term));
            }
        }
        return system_.factorise();
    }

    /// Returns the length of the full step, of which it may take only a part.
    double take_step(Form form) {
        const Index nodes = topology_.ordering.size;
        double step_pu = topology_.generators.step_pu(trial_, residual_);
        double reach_pu = 0;
        for (Index at = 0; at < nodes; ++at) {
            const double moved_pu = std::sqrt(squared(residual_[at]) * topology_.per_base_v2[at]);
            if (!std::isfinite(moved_pu)) {
                return moved_pu;
            }
            step_pu = std::max(step_pu, moved_pu);
            const double outward = std::abs((residual_[at] * reciprocal(trial_[at])).real());
            reach_pu = std::max(reach_pu, form == Form::polar_power ? outward : moved_pu);
        }
        const double share = reach_pu > longest_step_pu ? longest_step_pu / reach_pu : 1;
        for (Index at = 0; at < trial_.size(); ++at) {
            if (form == Form::polar_power && at < nodes) {
                const Complex relative = -share * residual_[at] * reciprocal(trial_[at]);
                trial_[at] *= std::polar(1 + relative.real(), relative.imag());
            } else {
                trial_[at] -= share * residual_[at];
            }
        }
        return step_pu;
    }

    const Problem& problem_;
    const Topology& topology_;
    SparseSystem system_;
    std::vector<Complex> residual_;
    std::vector<Complex> trial_;
    bool positive_ = true;
};

/// `x` with the voltages that the file holds, if it holds any.
std::optional<std::vector<Complex>> files_guess(const Topology& topology, std::vector<Complex> x) {
    bool any = false;
    for (const Bus& bus : topology.circuit->buses) {
        for (int phase = 0; phase < 3; ++phase) {
            if (bus.guess_pu && topology.is_free(bus.phases[phase])) {
                x[topology.ordering.position(bus.phases[phase])] =
                    *bus.guess_pu * std::polar(bus.base_v, -2 * std::numbers::pi * phase / 3);
                any = true;
            }
        }
    }
    return any ? std::optional{std::move(x)} : std::nullopt;
}

}  // namespace

bool in_step(const Topology& topology, std::span<const Complex> x) {
    if (topology.generators.size() == 0) {
        return true;
    }
    const Circuit& circuit = *topology.circuit;
    const auto turned = [&](NodeId node) {
        if (node == ground || std::ranges::count(circuit.buses[circuit.bus_of_node[node]].phases, node) == 0) {
            return Complex{};
        }
        const Index at = topology.ordering.position(node);
        return x[at] * std::conj(topology.start[at]);
    };
    return std::ranges::none_of(topology.live_branches, [&](std::uint32_t index) {
        const Branch& branch = circuit.branches[index];
        return branch.terminals == 2 &&
               (turned(branch.nodes[0]) * std::conj(turned(branch.nodes[branch.nodes.size() / 2]))).real() < 0;
    });
}

double solve_by_newton(const Problem& problem, std::vector<Complex>& x, bool warm) {
    const Topology& topology = problem.network.topology();
    const bool has_generators = topology.generators.size() > 0;
    Newton newton{problem};
    std::vector<Complex> cold = topology.start;
    const Form form = has_generators && topology.circuit->balanced ? Form::polar_power : Form::current;
    std::optional<std::vector<Complex>> guess;
    if (has_generators) {
        guess = files_guess(topology, cold);
        newton.take_sign(guess ? *guess : cold, form);
    } else {
        problem.network.set_no_load(cold);
    }
    if (warm && newton.converge(x, 1, form)) {
        return 1;
    }
    if (guess) {
        if (newton.converge(*guess, 1, form)) {
            x = *guess;
            return 1;
        }
        newton.take_sign(cold, form);
    }
    x = cold;
    if (newton.converge(x, 1, form)) {
        return 1;
    }
    if (!newton.converge(x, 0, Form::current) && !newton.converge(x, 0, form)) {
        return 0;
    }
    newton.take_sign(x, Form::current);
    double carried = 0;
    bool rising = true;
    for (double stride = 0.5; carried < 1 && stride >= least_stride;) {
        const double scale = std::min(1.0, carried + stride);
        const bool reached = newton.converge(x, scale, Form::current);
        stride = (scale - carried) * (!reached ? 0.5 : rising ? 2 : 1);
        carried = reached ? scale : carried;
        rising = reached;
    }
    return carried;
}

}  // namespace plugsim::power::solver
