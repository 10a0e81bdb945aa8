#include "networks/power/solver/power_flow.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <tuple>
#include <utility>

#include "networks/power/solver/loads.hpp"
#include "networks/power/solver/meters.hpp"
#include "networks/power/solver/newton.hpp"
#include "networks/power/solver/tap_control.hpp"

namespace plugsim::power {

using namespace solver;

namespace {

constexpr int max_control_rounds = 100;
/// After this many rounds a PV bus stays at its limit, so that two cannot hand a limit back and forth for ever.
constexpr int max_release_rounds = 20;

struct Shared {
    explicit Shared(std::shared_ptr<const Circuit> circuit) : topology{std::move(circuit)} {}

    Topology topology;
    Meters meters{topology};
    /// At the circuit's own taps.
    Network network{topology};
};

/// Whether one's matrices and meters would serve the other. Only plain circuits are compared.
bool alike(const Topology& left, const Topology& right) {
    const auto plain = [](const Topology& it) {
        return it.other_loads.empty() && it.generators.size() == 0 && it.circuit->regulators.empty();
    };
    const auto of_bus = [](const Bus& it) { return std::tie(it.base_v, it.phases, it.neutral, it.in_service); };
    const auto of_branch = [](const Branch& it) {
        return std::tie(it.kind, it.terminals, it.nodes, it.admittance, it.ampacity_a, it.rating_kva);
    };
    const auto of_source = [](const Source& it) { return std::tie(it.nodes, it.voltage_v, it.admittance); };
    const Circuit& one = *left.circuit;
    const Circuit& other = *right.circuit;
    return plain(left) && plain(right) && left.roles == right.roles && one.balanced == other.balanced &&
           one.nominal_hz == other.nominal_hz && one.bus_of_node == other.bus_of_node &&
           std::ranges::equal(one.buses, other.buses, {}, of_bus, of_bus) &&
           std::ranges::equal(one.branches, other.branches, {}, of_branch, of_branch) &&
           std::ranges::equal(one.sources, other.sources, {}, of_source, of_source);
}

}  // namespace

struct PowerFlow::State {
    State(std::shared_ptr<const Circuit> circuit, Options chosen)
        : shared{std::make_shared<const Shared>(std::move(circuit))},
          own{shared},
          options{chosen},
          loads{topology()},
          modes(topology().generators.size(), Mode::regulating),
          last_modes{modes},
          taps{network().taps()},
          last_taps{taps},
          x{topology().start},
          fixed_point{topology()},
          by_node(topology().roles.size()) {
        if (modes.empty()) {
            network().set_no_load(x);
        }
        last_x = x;
    }

    [[nodiscard]] const Topology& topology() const { return shared->topology; }
    [[nodiscard]] const Network& network() const { return retapped ? *retapped : shared->network; }

    Solution solution() {
        if (!recovered) {
            network().recover(x);
            recovered = true;
        }
        return {network(), loads.demand(), x};
    }

    void copy_active(const std::vector<Complex>& from, std::vector<Complex>& to) const {
        const Index first = topology().ordering.first_active;
        std::copy(from.begin() + first, from.end(), to.begin() + first);
    }

    void set_taps(std::span<const double> next) {
        // A copy that still shares this network must not see it change.
        if (retapped.use_count() != 1) {
            retapped = std::make_shared<Network>(network());
        }
        retapped->set_taps(next);
        fixed_point.forget_jacobian();
    }

    bool solve() {
        failure.clear();
        if (topology().generators.island() && !any_running()) {
            failure = "The power flow has no solution: every generator of the island has tripped.";
            return false;
        }
        loads.apply();
        copy_active(x, last_x);
        last_modes = modes;
        last_taps = network().taps();
        const bool settled = settle();
        if (settled) {
            loads.keep();
        } else {
            loads.undo();
            copy_active(last_x, x);
            modes = last_modes;
            if (last_taps != network().taps()) {
                set_taps(last_taps);
            }
            fixed_point.forget_jacobian();
        }
        solved_once = solved_once || settled;
        recovered = false;
        return settled;
    }

    /// Solves until no reactive limit and no tap has to move.
    bool settle() {
        std::optional<std::size_t> moved;
        for (int round = 0; round < max_control_rounds; ++round) {
            if (!solve_as_set(round)) {
                return false;
            }
            topology().generators.silence_tripped(x, modes);
            if (topology().generators.apply_limits(x, modes, round < max_release_rounds)) {
                fixed_point.forget_jacobian();
                continue;
            }
            moved = options.move_taps ? next_taps(network(), x, taps) : std::nullopt;
            if (!moved) {
                return true;
            }
            set_taps(taps);
        }
        failure = moved ? fmt::format(
                              "The power flow does not settle: regulator \"{}\" still moves after {} rounds. "
                              "Widen its band to more than one step of its tap.",
                              topology().circuit->regulators[*moved].name, max_control_rounds)
                        : "The power flow does not settle: generators keep reaching their reactive limits.";
        return false;
    }

    bool solve_as_set(int round) {
        const Problem problem{network(), loads.demand(), modes, options.tolerance_pu};
        if (topology().iterates()) {
            if (fixed_point.solve(problem, x) && is_sound()) {
                return true;
            }
            copy_active(last_x, x);
        }
        network().recover(x);
        const double carried = solve_by_newton(problem, x, solved_once || (round > 0 && !topology().iterates()));
        if (carried < 1) {
            explain(carried);
        }
        return carried == 1;
    }

    /// Only the first solution lies far enough from its start to be out of step.
    bool is_sound() {
        const Generators& generators = topology().generators;
        if (generators.island() && generators.frequency_hz(x) <= 0) {
            return false;
        }
        if (solved_once || generators.size() == 0) {
            return true;
        }
        network().recover(x);
        return in_step(topology(), x);
    }

    [[nodiscard]] bool any_running() const {
        return std::ranges::any_of(std::span{modes}.first(topology().circuit->droop_generators.size()),
                                   [](Mode mode) { return mode != Mode::tripped; });
    }

    /// `x` is the solution for that share of the demand.
    void explain(double carried) {
        const Circuit& circuit = *own->topology.circuit;
        const Survey survey = shared->meters.survey({network(), loads.demand(), x}, {}, busiest_line);
        failure = fmt::format(
            "The power flow has no solution: the {} carries only about {:.0f}% of this load, "
            "and bus \"{}\" is then the weakest, at {:.2f} p.u.",
            topology().generators.island() ? "island" : "grid", std::floor(100 * carried),
            circuit.buses[survey.lowest_bus].name, survey.min_voltage_pu);
        if (!circuit.balanced && carried < 0.01) {
            failure +=
                " A load from one phase to ground has no way back behind a delta or ungrounded winding: check each "
                "connection.";
        }
        if (topology().generators.island()) {
            failure += fmt::format(" The frequency is {:.2f} Hz there.", topology().generators.frequency_hz(x));
        }
        for (std::size_t unit = 0; circuit.enforce_generator_limits && unit < circuit.droop_generators.size(); ++unit) {
            const DroopGenerator& generator = circuit.droop_generators[unit];
            if (magnitude(topology().generators.output_va(x, unit)) > 0.98 * generator.rating_kva * va_per_kva) {
                failure += fmt::format(" Generator \"{}\" is at its rating of {:g} kVA.", generator.name,
                                       generator.rating_kva);
            }
        }
    }

    std::shared_ptr<const Shared> shared;
    /// For the names and the loads. `shared` may be that of a like circuit.
    std::shared_ptr<const Shared> own;
    std::shared_ptr<Network> retapped;
    Options options;
    Loads loads;
    // Each `last_` member is what a failed solve goes back to.
    std::vector<Mode> modes;
    std::vector<Mode> last_modes;
    std::vector<double> taps;
    std::vector<double> last_taps;
    /// The voltages by position, and then the generators' unknowns.
    std::vector<Complex> x;
    std::vector<Complex> last_x;
    FixedPoint fixed_point;
    std::vector<Complex> by_node;
    bool solved_once = false;
    bool recovered = true;
    std::size_t busiest_line = 0;
    std::string failure;
};

PowerFlow::PowerFlow(std::shared_ptr<const Circuit> circuit, Options options)
    : state_{std::make_unique<State>(std::move(circuit), options)} {
    const std::vector<Load>& loads = state_->topology().circuit->loads;
    for (std::uint32_t load = 0; load < loads.size(); ++load) {
        set_load(load, loads[load].power_kva);
    }
}

PowerFlow::PowerFlow(const PowerFlow& other) : state_{std::make_unique<State>(*other.state_)} {}
PowerFlow::~PowerFlow() = default;

bool PowerFlow::share_matrices_of(const PowerFlow& other) {
    const bool same = alike(state_->topology(), other.state_->topology());
    if (same) {
        state_->shared = other.state_->shared;
    }
    return same;
}

void PowerFlow::set_load(std::uint32_t load, Complex power_kva) { state_->loads.set(load, power_kva); }

void PowerFlow::set_running(std::uint32_t droop_generator, bool running) {
    const Mode mode = running ? Mode::regulating : Mode::tripped;
    if (std::exchange(state_->modes[droop_generator], mode) != mode) {
        state_->fixed_point.forget_jacobian();
    }
}

bool PowerFlow::solve() { return state_->solve(); }
const std::string& PowerFlow::failure() const { return state_->failure; }

std::span<const Complex> PowerFlow::voltages() {
    const std::span<const Complex> x = state_->solution().x;
    const std::vector<Index>& positions = state_->topology().ordering.positions;
    std::transform(positions.begin() + 1, positions.end(), state_->by_node.begin(), [&](Index at) { return x[at]; });
    return state_->by_node;
}

Complex PowerFlow::voltage(NodeId node) {
    const Ordering& ordering = state_->topology().ordering;
    const Index at = ordering.position(node);
    return at >= ordering.first_active ? state_->x[at] : state_->solution().x[at];
}

Complex PowerFlow::flow_kva(std::uint32_t branch, std::uint32_t conductor) {
    const Circuit& circuit = *state_->topology().circuit;
    if (!in_service(circuit, circuit.branches[branch])) {
        return 0;
    }
    const Complex current_a = state_->network().current_a(branch, conductor, state_->solution().x);
    return times(voltage(circuit.branches[branch].nodes[conductor]), std::conj(current_a)) / va_per_kva;
}

Complex PowerFlow::source_kva(std::uint32_t source, std::uint32_t conductor) {
    return state_->shared->meters.source_va(state_->solution(), source, conductor) / va_per_kva;
}

Complex PowerFlow::generator_kva(std::uint32_t droop_generator) const {
    return state_->topology().generators.output_va(state_->x, droop_generator) / va_per_kva;
}

double PowerFlow::frequency_hz() const {
    const Topology& topology = state_->topology();
    return topology.generators.island() ? topology.generators.frequency_hz(state_->x) : topology.circuit->nominal_hz;
}

double PowerFlow::tap(std::uint32_t regulator) const { return state_->network().taps()[regulator]; }

Survey PowerFlow::survey(VoltageLimits limits) {
    return state_->shared->meters.survey(state_->solution(), limits, state_->busiest_line);
}

}  // namespace plugsim::power
