#include "studies/run/snapshot.hpp"

#include <fmt/core.h>

#include <numbers>

#include "networks/power/files/grid_file.hpp"
#include "networks/power/topology.hpp"
#include "scenarios/reading/text.hpp"
#include "scenarios/reading/values.hpp"

namespace plugsim::studies {
namespace {

void add_units(const power::Circuit& circuit, power::PowerFlow& flow, Snapshot& snapshot) {
    for (std::uint32_t source = 0; source < circuit.sources.size(); ++source) {
        auto& unit = snapshot.supplies.emplace_back(Snapshot::Unit{circuit.sources[source].name, 0, power::unrated});
        for (std::uint32_t conductor = 0; conductor < circuit.sources[source].nodes.size(); ++conductor) {
            unit.power_kva += flow.source_kva(source, conductor);
        }
    }
    for (std::uint32_t i = 0; i < circuit.droop_generators.size(); ++i) {
        snapshot.supplies.push_back(
            {circuit.droop_generators[i].name, flow.generator_kva(i), circuit.droop_generators[i].rating_kva});
    }
    for (const auto& transformer : power::find_topology(circuit).transformers) {
        const power::Branch& branch = circuit.branches[transformer.branch];
        auto& unit = snapshot.transformers.emplace_back(Snapshot::Unit{branch.name, 0, branch.rating_kva});
        power::for_each_output(circuit, transformer, [&](std::uint32_t conductor, power::NodeId /*node*/) {
            unit.power_kva -= flow.flow_kva(transformer.branch, conductor);
        });
    }
    for (std::uint32_t i = 0; i < circuit.regulators.size(); ++i) {
        snapshot.taps.emplace_back(circuit.regulators[i].name, flow.tap(i));
    }
}

Snapshot describe(const power::Circuit& circuit, power::PowerFlow& flow) {
    Snapshot snapshot{.frequency_hz = flow.frequency_hz(), .survey = flow.survey({}), .warnings = circuit.warnings};
    const auto voltages = flow.voltages();
    for (const power::Bus& bus : circuit.buses) {
        Snapshot::Bus& entry = snapshot.buses.emplace_back(Snapshot::Bus{.name = bus.name});
        for (std::size_t phase = 0; phase < 3; ++phase) {
            if (const power::NodeId node = bus.phases.at(phase); node != power::ground) {
                entry.phases.append(circuit.balanced ? 0 : 1, "abc"[phase]);
                entry.voltage_pu.push_back(std::abs(voltages[node]) / bus.base_v);
                entry.angle_deg.push_back(std::arg(voltages[node]) * 180 / std::numbers::pi);
            }
        }
    }
    add_units(circuit, flow, snapshot);
    return snapshot;
}

Time time_in(const scenarios::Trace& trace, const std::string& text) {
    std::optional<Time> time;
    if (text.empty()) {
        time = trace.period.from;
    } else if (const auto time_of_day = scenarios::parse_time_of_day(text)) {
        time = trace.clock.next(*time_of_day, trace.period.from);
    } else if (const auto dated = scenarios::parse_date_time(text)) {
        time = dated->on(trace.clock);
    }
    if (!time || *time < trace.period.from || *time >= trace.period.to) {
        throw scenarios::InputError{
            {},
            fmt::format("--at cannot be {}. Give a time of day, or a date and time, from {} and before {}.",
                        scenarios::in_quotes(text), trace.clock.format(trace.period.from),
                        trace.clock.format(trace.period.to))};
    }
    return *time;
}

}  // namespace

Snapshot solve_file(const std::filesystem::path& grid_file, std::optional<bool> three_phase) {
    auto circuit = std::make_shared<power::Circuit>(power::read_grid_file(grid_file, {.three_phase = three_phase}));
    circuit->nominal_hz = circuit->nominal_hz > 0 ? circuit->nominal_hz : scenarios::usual_hz;
    power::PowerFlow flow{circuit, {.tolerance_pu = 1e-9}};
    if (!flow.solve()) {
        throw engine::RunFailure{flow.failure()};
    }
    return describe(*circuit, flow);
}

Snapshot solve_scenario(const Study& study, const std::string& at) {
    const scenarios::Trace trace = study.trace(0);
    const Time time = time_in(trace, at);
    const auto grid = study.make_grid(trace);
    Time until;
    for (std::size_t input = 0; input < grid->inputs().size(); ++input) {
        grid->set_input(input, grid->inputs()[input].series.at(time, until));
    }
    grid->solve();
    Snapshot snapshot;
    if (grid->circuit() != nullptr) {
        snapshot = describe(*grid->circuit(), *grid->whole_flow());
    } else {
        const power::Loading& meter = grid->state().meters.front();
        snapshot = {.frequency_hz = grid->state().frequency_hz,
                    .buses = {{"transformer", "", {1}, {0}}},
                    .transformers = {{"transformer", meter.power_kva, meter.rating_kva}}};
    }
    if (trace.background.frequency_hz) {
        snapshot.frequency_hz = trace.background.frequency_hz->at(time, until);
    }
    snapshot.warnings = study.scenario().warnings;
    return snapshot;
}

}  // namespace plugsim::studies
