#include "networks/power/solver/generators.hpp"

#include <algorithm>
#include <map>
#include <numbers>
#include <set>

namespace plugsim::power::solver {
namespace {

constexpr Complex j{0, 1};

void add(Jacobian* jacobian, Index equation, Index unknown, Slope slope) {
    if (jacobian != nullptr) {
        jacobian->add(equation, unknown, slope);
    }
}

std::set<NodeId> held_nodes(const Circuit& circuit) {
    std::set<NodeId> held;
    for (const Source& source : circuit.sources) {
        if (source.admittance.empty()) {
            held.insert(source.nodes.begin(), source.nodes.end());
        }
    }
    return held;
}

}  // namespace

Generators::Generators(const Circuit& circuit)
    : island_{circuit.sources.empty() && !circuit.droop_generators.empty()}, nominal_hz_{circuit.nominal_hz} {
    std::map<std::uint32_t, std::vector<std::size_t>> units_of_bus;
    for (const DroopGenerator& droop : circuit.droop_generators) {
        const Bus& bus = circuit.buses[droop.bus];
        Unit unit{.base_v = bus.base_v, .voltage_pu = droop.no_load_voltage_pu, .droop = &droop};
        std::ranges::copy_if(bus.phases, std::back_inserter(unit.nodes), [](NodeId node) { return node != ground; });
        unit.limit_va = circuit.enforce_generator_limits ? droop.rating_kva * va_per_kva : unrated;
        units_of_bus[droop.bus].push_back(units_.size());
        units_.push_back(std::move(unit));
    }
    for (const auto& [bus, units] : units_of_bus) {
        for (std::size_t phase = 1; phase < nodes(units.front()).size(); ++phase) {
            ties_.push_back({units, phase});
        }
    }

    // Two controls of one voltage would leave their shares undecided, so they act as one.
    const std::set<NodeId> held = held_nodes(circuit);
    std::map<std::vector<NodeId>, std::size_t> unit_of_nodes;
    for (const VoltageControl& control : circuit.voltage_controls) {
        const Bus& bus = circuit.buses[circuit.bus_of_node[control.nodes.front()]];
        if (!bus.in_service) {
            continue;
        }
        const auto [found, fresh] = unit_of_nodes.try_emplace(control.nodes, units_.size());
        if (fresh) {
            units_.push_back({.nodes = control.nodes, .base_v = bus.base_v, .voltage_pu = control.voltage_pu});
        }
        Unit& unit = units_[found->second];
        unit.power_w += control.power_kw * va_per_kva;
        if (!held.contains(control.nodes.front())) {
            unit.min_var += control.min_kvar * va_per_kva;
            unit.max_var += control.max_kvar * va_per_kva;
        }
    }
}

void Generators::place(const Ordering& ordering) {
    first_ = ordering.size;
    frequency_ = first_ + unknowns() - 1;
    for (Unit& unit : units_) {
        std::ranges::transform(unit.nodes, std::back_inserter(unit.positions),
                               [&](NodeId node) { return ordering.position(node); });
    }
}

void Generators::set_start(std::span<Complex> x) {
    for (Tie& tie : ties_) {
        // Phases lie 120 degrees apart, or 180 on a centre-tapped winding.
        constexpr double sixth = std::numbers::pi / 3;
        const std::vector<Index>& at = units_[tie.units.front()].positions;
        tie.turn = std::polar(1.0, sixth * std::round(std::arg(x[at[tie.phase]] * std::conj(x[at[0]])) / sixth));
    }
    for (const Unit& unit : units_) {
        for (const Index at : unit.positions) {
            if (unit.droop != nullptr || unit.min_var < unit.max_var) {
                x[at] = std::polar(unit.voltage_pu * unit.base_v, std::arg(x[at]));
            }
        }
    }
    reference_ = std::polar(1.0, -std::arg(x[units_.front().positions.front()]));
    x[frequency_] = island_ ? units_.front().droop->no_load_hz : nominal_hz_;
}

double Generators::mean_voltage_pu(const Unit& unit, std::span<const Complex> x) {
    double sum_v = 0;
    for (const Index at : unit.positions) {
        sum_v += magnitude(x[at]);
    }
    return sum_v / (unit.base_v * static_cast<double>(unit.positions.size()));
}

Complex Generators::output_va(std::span<const Complex> x, std::size_t unit) const {
    const Complex asked = x[first_ + unit];
    const double limit = units_[unit].limit_va;
    return squared(asked) > limit * limit ? asked * (limit / magnitude(asked)) : asked;
}

void Generators::add_currents(std::size_t unit, std::span<const Complex> x, std::span<Complex> residual,
                              Jacobian* jacobian) const {
    const auto own = static_cast<Index>(first_ + unit);
    const Complex output = output_va(x, unit);
    const double share = 1 / static_cast<double>(units_[unit].positions.size());
    for (const Index at : units_[unit].positions) {
        const Complex per_volt = std::conj(reciprocal(x[at]));
        const Complex current = times(std::conj(output), per_volt) * share;
        residual[at] -= current;
        if (jacobian == nullptr) {
            continue;
        }
        // The output changes by along dS + across conj(dS). At the rating it can only turn.
        const bool limited = output != x[own];
        const double along = limited ? magnitude(output) / (2 * magnitude(x[own])) : 1;
        const Complex across = limited ? -along * x[own] / std::conj(x[own]) : 0;
        jacobian->add(at, at, Slope::of(0, current * per_volt));
        jacobian->add(at, own, -Slope::of(std::conj(across) * per_volt * share, along * per_volt * share));
    }
}

Complex Generators::control_error(std::size_t unit, std::span<const Complex> x, Mode mode, double scale,
                                  Jacobian* jacobian) const {
    const Unit& it = units_[unit];
    const auto own = static_cast<Index>(first_ + unit);
    if (mode == Mode::tripped) {
        add(jacobian, own, own, Slope::of(1));
        return x[own];
    }
    if (it.droop == nullptr && (mode != Mode::regulating || it.min_var >= it.max_var)) {
        add(jacobian, own, own, Slope::of(1));
        return x[own] - Complex{scale * it.power_w, mode == Mode::at_min_kvar ? it.min_var : it.max_var};
    }
    if (jacobian != nullptr) {
        for (const Index at : it.positions) {
            const Complex gain = x[at] / (magnitude(x[at]) * it.base_v * static_cast<double>(it.positions.size()));
            jacobian->add(own, at, {j * gain.real(), j * gain.imag()});
        }
    }
    const double excess_pu = mean_voltage_pu(it, x) - it.voltage_pu;
    if (it.droop == nullptr) {
        add(jacobian, own, own, {1, 0});
        return {x[own].real() - scale * it.power_w, excess_pu};
    }
    const double hz_per_w = it.droop->hz_per_kw / va_per_kva;
    const double pu_per_var = it.droop->pu_per_kvar / va_per_kva;
    add(jacobian, own, own, {hz_per_w, j * pu_per_var});
    add(jacobian, own, frequency_, {1, 0});
    return {frequency_hz(x) - it.droop->no_load_hz + hz_per_w * x[own].real(), excess_pu + pu_per_var * x[own].imag()};
}

void Generators::add_tie(std::size_t tie, std::span<const Complex> x, std::span<const Mode> modes,
                         std::span<Complex> residual, Jacobian* jacobian) const {
    const Tie& it = ties_[tie];
    const auto own = static_cast<Index>(first_ + size() + tie);
    if (std::ranges::all_of(it.units, [&](std::size_t unit) { return modes[unit] == Mode::tripped; })) {
        residual[own] = x[own];
        add(jacobian, own, own, Slope::of(1));
        return;
    }
    const Index first = units_[it.units.front()].positions.front();
    const Index other = units_[it.units.front()].positions[it.phase];
    residual[other] += x[own];
    residual[first] -= times(std::conj(it.turn), x[own]);
    residual[own] = x[other] - times(it.turn, x[first]);
    add(jacobian, other, own, Slope::of(1));
    add(jacobian, first, own, -Slope::of(std::conj(it.turn)));
    add(jacobian, own, other, Slope::of(1));
    add(jacobian, own, first, -Slope::of(it.turn));
}

void Generators::evaluate(std::span<const Complex> x, std::span<const Mode> modes, double scale,
                          std::span<Complex> residual, Jacobian* jacobian) const {
    if (units_.empty()) {
        return;
    }
    for (std::size_t unit = 0; unit < size(); ++unit) {
        add_currents(unit, x, residual, jacobian);
        residual[first_ + unit] = control_error(unit, x, modes[unit], scale, jacobian);
    }
    for (std::size_t tie = 0; tie < ties_.size(); ++tie) {
        add_tie(tie, x, modes, residual, jacobian);
    }
    if (island_) {
        // The frequency's imaginary part only fills its slot, and stays zero.
        const Index at = units_.front().positions.front();
        residual[frequency_] = {times(x[at], reference_).imag(), x[frequency_].imag()};
        add(jacobian, frequency_, at, {reference_.imag(), reference_.real()});
        add(jacobian, frequency_, frequency_, {0, j});
    } else {
        residual[frequency_] = x[frequency_] - nominal_hz_;
        add(jacobian, frequency_, frequency_, Slope::of(1));
    }
}

double Generators::step_pu(std::span<const Complex> x, std::span<const Complex> step) const {
    // The whole of a feeder's power moves its voltage by a few hundredths.
    constexpr double weight = 0.01;
    double total = va_per_kva * va_per_kva;
    double moved = 0;
    for (std::size_t at = first_; at < first_ + size(); ++at) {
        total += squared(x[at]);
        moved += squared(step[at]);
    }
    return weight * std::sqrt(moved / total);
}

void Generators::silence_tripped(std::span<Complex> x, std::span<const Mode> modes) const {
    for (std::size_t unit = 0; unit < size(); ++unit) {
        if (modes[unit] == Mode::tripped) {
            x[first_ + unit] = 0;
        }
    }
}

bool Generators::apply_limits(std::span<const Complex> x, std::span<Mode> modes, bool release) const {
    bool moved = false;
    for (std::size_t unit = 0; unit < size(); ++unit) {
        const Unit& it = units_[unit];
        if (it.droop != nullptr || it.min_var >= it.max_var) {
            continue;
        }
        const Mode before = modes[unit];
        const double reactive_var = x[first_ + unit].imag();
        if (before == Mode::regulating && reactive_var > it.max_var) {
            modes[unit] = Mode::at_max_kvar;
        } else if (before == Mode::regulating && reactive_var < it.min_var) {
            modes[unit] = Mode::at_min_kvar;
        } else if (release && (mean_voltage_pu(it, x) > it.voltage_pu) == (before == Mode::at_max_kvar)) {
            modes[unit] = Mode::regulating;
        }
        moved = moved || modes[unit] != before;
    }
    return moved;
}

}  // namespace plugsim::power::solver
