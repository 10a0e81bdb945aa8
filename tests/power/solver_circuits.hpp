// Small circuits for the solver's tests, and a check of a solution that shares no code with the solver.
#pragma once

#include <numbers>

#include "networks/power/solver/power_flow.hpp"

namespace plugsim::tests {

using power::Complex;

inline Complex at_degrees(double size, double degrees) { return std::polar(size, degrees * std::numbers::pi / 180); }

/// Phase p of bus b is node b * phases + p.
struct TestCircuit : power::Circuit {
    TestCircuit(int bus_count, double base_v, int phase_count = 1) : phases{phase_count} {
        balanced = phases == 1;
        for (int bus = 0; bus < bus_count; ++bus) {
            buses.push_back({.name = "b" + std::to_string(bus), .base_v = base_v});
            for (int phase = 0; phase < phases; ++phase) {
                buses.back().phases[phase] = add_node(bus);
            }
        }
    }

    /// With no impedance it is ideal.
    void add_source(int bus, double voltage_pu = 1, Complex ohms = 0) {
        power::Source& source = sources.emplace_back();
        source.admittance.resize(ohms == 0.0 ? 0 : phases * phases);
        for (int phase = 0; phase < phases; ++phase) {
            source.nodes.push_back(bus * phases + phase);
            source.voltage_v.push_back(at_degrees(voltage_pu * buses[bus].base_v, -120 * phase));
            if (ohms != 0.0) {
                source.admittance[phase * phases + phase] = 1.0 / ohms;
            }
        }
    }

    /// Three phases are coupled, with three times `ohms` in zero sequence. `ratio` is a transformer's, at `from`.
    power::Branch& add_line(int from, int to, Complex ohms, Complex ratio = 1) {
        power::Branch& line = branches.emplace_back();
        for (int row = 0; row < 2 * phases; ++row) {
            line.nodes.push_back((row < phases ? from : to) * phases + row % phases);
            for (int column = 0; column < 2 * phases; ++column) {
                const double share = (row % phases == column % phases ? 1 : 0) - (balanced ? 0 : 2.0 / 9);
                line.admittance.push_back(share / ohms * (row < phases ? 1.0 / std::conj(ratio) : -1) *
                                          (column < phases ? 1.0 / ratio : -1));
            }
        }
        return line;
    }

    power::Load& add_load(power::NodeId from, Complex power_kva, power::NodeId to = power::ground) {
        loads.push_back({.from = from, .to = to, .power_kva = power_kva, .nominal_v = buses[bus_of_node[from]].base_v});
        return loads.back();
    }

    [[nodiscard]] power::PowerFlow flow(double tolerance_pu = 1e-11) const {
        return {std::make_shared<power::Circuit>(*this), {.tolerance_pu = tolerance_pu}};
    }

    /// What each node's branches and constant-power loads take from it.
    [[nodiscard]] std::vector<Complex> taken_kva(std::span<const Complex> v) const {
        std::vector<Complex> taken(v.size());
        for (const power::Branch& branch : branches) {
            const Complex* y = branch.admittance.data();
            for (const power::NodeId row : branch.nodes) {
                for (const power::NodeId column : branch.nodes) {
                    taken[row] += v[row] * std::conj(*y++ * v[column]) / 1000.0;
                }
            }
        }
        for (const power::Load& load : loads) {
            const Complex to_v = load.to == power::ground ? 0 : v[load.to];
            const Complex share = v[load.from] / (v[load.from] - to_v);
            taken[load.from] += load.power_kva * share;
            if (load.to != power::ground) {
                taken[load.to] += load.power_kva * (1.0 - share);
            }
        }
        return taken;
    }

    int phases;
};

/// A tree of 400 V cable with `loops` more lines, unequal loads on every third bus, and nothing that feeds it.
inline TestCircuit street(int buses, int phases, int loops = 0) {
    TestCircuit circuit{buses, phases == 1 ? 400.0 : 230.0, phases};
    for (int bus = 1; bus < buses; ++bus) {
        circuit.add_line(std::max(0, bus - 1 - bus * 7 % 5), bus, {0.01, 0.004}).ampacity_a = 100 + bus * 37 % 200;
        if (bus % 3 == 0) {
            circuit.add_load(bus * phases + bus / 3 % phases, {2.0 + bus % 4, 1});
        }
    }
    for (int loop = 1; loop <= loops; ++loop) {
        circuit.add_line(loop * 2, buses - loop * 3, {0.05, 0.03});
    }
    return circuit;
}

}  // namespace plugsim::tests
