#include "networks/power/build_circuit.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <unordered_set>

#include "networks/power/bundled_feeders.hpp"
#include "networks/power/files/grid_file.hpp"
#include "networks/power/secondaries.hpp"
#include "networks/power/written_grid.hpp"

namespace plugsim::power {
namespace {

using scenarios::LayoutSettings;
using scenarios::NetworkSettings;

constexpr double default_hz = 50;

void scale_loads(Circuit& circuit, double scale) {
    for (Load& load : circuit.loads) {
        load.power_kva *= load.generation ? 1 : scale;
    }
}

Circuit build_part(const LayoutSettings& layout, std::optional<bool> three_phase, std::optional<double> nominal_hz) {
    const double hz = nominal_hz.value_or(default_hz);
    Circuit circuit = layout.written         ? build_written_grid(*layout.written, three_phase, hz)
                      : !layout.file.empty() ? read_grid_file(layout.file, {three_phase, layout.where, nominal_hz})
                                             : bundled_feeder(layout.feeder, three_phase == true, hz, layout.where);
    if (circuit.nominal_hz != 0 && nominal_hz && circuit.nominal_hz != hz) {
        circuit.warnings.push_back(layout.where.say(
            fmt::format("this file is for {} Hz and the grid runs at {} Hz. Its reactances are used as they are.",
                        circuit.nominal_hz, hz)));
    }
    if (nominal_hz || circuit.nominal_hz == 0) {
        circuit.nominal_hz = hz;
    }
    return circuit;
}

/// The primary and then its secondaries. If one of them has three phases, they all have.
std::vector<Circuit> build_parts(const NetworkSettings& network, std::optional<double> nominal_hz) {
    std::vector<Circuit> parts;
    parts.push_back(build_part(network.layout, network.three_phase, nominal_hz));
    nominal_hz = parts[0].nominal_hz;
    for (const auto& secondary : network.secondaries) {
        parts.push_back(build_part(secondary.layout, network.three_phase, nominal_hz));
    }
    const bool all_balanced = std::ranges::all_of(parts, &Circuit::balanced);
    for (std::size_t i = 0; i < parts.size() && !all_balanced; ++i) {
        if (parts[i].balanced) {
            parts[i] = build_part(i == 0 ? network.layout : network.secondaries[i - 1].layout, true, nominal_hz);
        }
    }
    return parts;
}

/// A secondary with many branches or loads for its buses counts as one with more buses.
void check_size(const std::vector<Circuit>& parts, const NetworkSettings& network) {
    std::size_t buses = parts[0].buses.size();
    for (std::size_t i = 0; i < network.secondaries.size(); ++i) {
        const auto& secondary = network.secondaries[i];
        const Circuit& copy = parts[i + 1];
        buses += std::max({copy.buses.size(), copy.branches.size() / 4, copy.loads.size() / 4}) *
                 secondary.count.value_or(1) * secondary.buses.size();
        if (buses > max_buses) {
            throw scenarios::InputError{
                secondary.layout.where,
                fmt::format("these copies make a grid larger than {} buses. Hang fewer.", max_buses)};
        }
    }
}

void make_island(Circuit& circuit, const scenarios::IslandSettings& island) {
    const BusIndex index{circuit};
    const double base_kva = island.base_mva * 1000;
    circuit.sources.clear();
    circuit.enforce_generator_limits = island.enforce_limits;
    for (const auto& generator : island.generators) {
        circuit.droop_generators.push_back({.name = generator.name,
                                            .bus = index.find(generator.bus),
                                            .no_load_hz = generator.no_load_hz.value_or(circuit.nominal_hz),
                                            .hz_per_kw = generator.frequency_droop * circuit.nominal_hz / base_kva,
                                            .no_load_voltage_pu = generator.no_load_voltage_pu,
                                            .pu_per_kvar = generator.voltage_droop / base_kva,
                                            .rating_kva = generator.rating_kva.value_or(unrated)});
    }
}

}  // namespace

Circuit build_circuit(const NetworkSettings& network, std::optional<double> nominal_hz) {
    std::vector<Circuit> parts = build_parts(network, nominal_hz);
    check_size(parts, network);
    Circuit& circuit = parts[0];
    const BusIndex primary{circuit};
    std::unordered_set<std::string> names;
    for (std::size_t i = 0; i < network.secondaries.size(); ++i) {
        const auto& secondary = network.secondaries[i];
        scale_loads(parts[i + 1], secondary.layout.load_scale);
        hang_secondary(circuit, primary, parts[i + 1], secondary, names);
    }
    scale_loads(circuit, network.layout.load_scale);
    if (network.island) {
        make_island(circuit, *network.island);
    }
    check_circuit(circuit, network.layout.where);
    return std::move(circuit);
}

}  // namespace plugsim::power
