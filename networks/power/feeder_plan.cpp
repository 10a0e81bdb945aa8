#include "networks/power/feeder_plan.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <deque>
#include <map>

#include "networks/power/placement.hpp"
#include "scenarios/reading/text.hpp"

namespace plugsim::power {
namespace {

using scenarios::in_quotes;
using scenarios::Series;
using Drive = FeederPlan::Drive;

std::uint32_t phases_of(const Circuit& circuit, const Load& load) {
    return circuit.balanced ? 7U : (1U << phase_of(circuit, load.from) | 1U << phase_of(circuit, load.to)) & 7U;
}

std::uint32_t add_load(Circuit& circuit, const Tap& tap) {
    circuit.loads.push_back({.from = tap.from, .to = tap.to, .nominal_v = tap.nominal_v});
    return static_cast<std::uint32_t>(circuit.loads.size() - 1);
}

void add_chargers(const Placer& placer, FeederPlan& plan) {
    Circuit& circuit = *plan.circuit;
    for (const Place& place : placer.place_chargers(plan.placed)) {
        FeederPlan::Charger charger{{.site = plan.topology.site_of_bus[place.bus],
                                     .impedance_ohm = std::abs(plan.topology.impedance_ohm[place.bus]),
                                     .bus = circuit.buses[place.bus].name},
                                    static_cast<std::uint32_t>(circuit.loads.size()),
                                    static_cast<std::uint32_t>(place.taps.size())};
        for (const Tap& tap : place.taps) {
            charger.attachment.phases |= phases_of(circuit, circuit.loads[add_load(circuit, tap)]);
        }
        plan.chargers.push_back(charger);
    }
}

std::vector<std::pair<Place, double>> places_of(const scenarios::Demand& demand, const Placer& placer,
                                                std::size_t& homes) {
    const auto& [buses, phase] = demand.placement;
    if (demand.count == 0 && buses.empty()) {
        return placer.everywhere(phase, demand.name);
    }
    const std::size_t parts = demand.count > 0 ? demand.count : buses.size();
    std::vector<std::pair<Place, double>> places;
    places.reserve(parts);
    for (std::size_t part = 0; part < parts; ++part) {
        const std::string_view bus = buses.empty() ? std::string_view{} : buses[part % buses.size()];
        const std::size_t turn = buses.empty() ? homes++ : part / buses.size() + part % buses.size();
        places.emplace_back(placer.place({bus, phase, demand.count > 0 || phase > 0 ? 1U : 3U, turn, demand.name}),
                            1 / static_cast<double>(parts));
    }
    return places;
}

Series lay_over_run(const LoadShape& shape, double LoadShape::Step::*part, const scenarios::Trace& trace,
                    const scenarios::Location& where) {
    using namespace std::chrono;
    const WallTime start = trace.clock.wall(trace.period.from);
    const local_days midnight = floor<days>(start);
    WallTime origin = shape.period > days{31} ? local_days{year_month_day{midnight}.year() / January / 1} : midnight;
    origin += (start - origin) / shape.period * shape.period;
    if (static_cast<double>((trace.period.to - trace.period.from) / shape.period) *
            static_cast<double>(shape.steps.size()) >
        Series::max_steps) {
        throw scenarios::InputError{
            where, fmt::format("load shape {} would take more than {} steps in the run. Shorten the run.",
                               in_quotes(shape.name), Series::max_steps)};
    }
    std::vector<Series::Step> steps;
    for (; trace.clock.instant(origin) <= trace.period.to; origin += shape.period) {
        for (const LoadShape::Step& step : shape.steps) {
            steps.push_back({trace.clock.instant(origin + step.from), step.*part});
        }
    }
    return Series::from_wall_times(std::move(steps), trace.period.from);
}

// The circuit's own loads: one input for those that are constant, and one or two for each shape.
void add_own_loads(const Circuit& bare, const scenarios::Trace& trace, const scenarios::Location& where,
                   FeederPlan& plan) {
    std::map<std::optional<std::uint32_t>, Drive> by_shape;
    for (std::uint32_t index = 0; index < bare.loads.size(); ++index) {
        const Load& load = bare.loads[index];
        Drive& drive = by_shape[load.shape];
        drive.loads.emplace_back(index, load.power_kva);
        (load.generation ? drive.generation_kw : drive.load_kw) += load.power_kva.real() * (load.generation ? -1 : 1);
    }
    for (const VoltageControl& generator : bare.voltage_controls) {
        by_shape[std::nullopt].generation_kw += generator.power_kw;
    }
    for (auto& [shape, drive] : by_shape) {
        const Series real =
            shape ? lay_over_run(bare.shapes[*shape], &LoadShape::Step::real, trace, where) : Series{1.0};
        const Series reactive =
            shape ? lay_over_run(bare.shapes[*shape], &LoadShape::Step::reactive, trace, where) : real;
        if (reactive.digest() != real.digest()) {
            plan.inputs.push_back({reactive});
            plan.drives.push_back({Drive::Part::reactive, drive.loads});
            drive.part = Drive::Part::real;
        }
        plan.inputs.push_back({real});
        plan.drives.push_back(std::move(drive));
    }
}

void add_trips(const scenarios::Trace& trace, const scenarios::Location& where, FeederPlan& plan) {
    std::vector<std::string> names;
    names.reserve(plan.circuit->droop_generators.size());
    for (const DroopGenerator& generator : plan.circuit->droop_generators) {
        names.push_back(generator.name);
    }
    for (const auto& [name, running] : trace.background.generators) {
        const auto found = std::ranges::find(names, name);
        if (found == names.end()) {
            throw scenarios::InputError{where, fmt::format("an event trips {}, but no generator has that name. {}",
                                                           in_quotes(name), scenarios::suggest(name, names))};
        }
        plan.inputs.push_back({running});
        plan.drives.push_back({.generator = static_cast<std::uint32_t>(found - names.begin())});
    }
}

// A load shows on its own site's meter and on those above it, where a transformer has mixed its phases.
std::vector<Input::Effect> effects_of(const Drive& drive, const FeederPlan& plan) {
    std::map<std::uint32_t, std::array<double, 3>> by_site;
    for (const auto& [index, power_kva] : drive.loads) {
        const Load& load = plan.circuit->loads[index];
        const std::uint32_t own_site =
            plan.topology.site_of_bus[plan.circuit->bus_of_node[std::max(load.from, load.to)]];
        std::uint32_t phases = phases_of(*plan.circuit, load);
        for (std::uint32_t site = own_site;; site = plan.topology.parent_of_site[site], phases = 7) {
            for (std::uint32_t phase = 0; phase < 3; ++phase) {
                by_site[site].at(phase) += (phases >> phase & 1U) != 0 ? power_kva.real() / std::popcount(phases) : 0;
            }
            if (site == 0) {
                break;
            }
        }
    }
    std::vector<Input::Effect> effects;
    effects.reserve(by_site.size());
    for (const auto& [site, phase_kw] : by_site) {
        effects.push_back({site, phase_kw});
    }
    return effects;
}

std::uint32_t find_head(const FeederPlan& plan) {
    const Topology& topology = plan.topology;
    const auto at_source = [&](const Load& load) {
        return topology.site_of_bus[plan.circuit->bus_of_node[std::max(load.from, load.to)]] == 0;
    };
    const bool one_child = std::ranges::count(topology.parent_of_site, 0U) == 2;
    return one_child && !plan.circuit->sources.empty() && std::ranges::none_of(plan.circuit->loads, at_source) ? 1 : 0;
}

std::vector<PowerFlow> make_flows(const Partition& partition) {
    // Copies follow each other, and differ at most in which of their nodes have loads.
    constexpr std::size_t kinds_tried = 16;
    std::vector<PowerFlow> flows;
    flows.reserve(partition.parts.size());
    std::deque<const PowerFlow*> kinds;
    for (const Partition::Part& part : partition.parts) {
        PowerFlow& flow = flows.emplace_back(part.circuit);
        if (std::ranges::none_of(kinds, [&](const PowerFlow* kind) { return flow.share_matrices_of(*kind); })) {
            kinds.push_front(&flow);
            kinds.resize(std::min(kinds.size(), kinds_tried));
        }
    }
    return flows;
}

}  // namespace

FeederPlan::FeederPlan(const Circuit& bare, const scenarios::GridSettings& settings, const scenarios::Trace& trace)
    : circuit{std::make_shared<Circuit>(bare)}, topology{find_topology(bare)}, placed{trace.chargers} {
    const Placer placer{bare, topology, settings.where};
    add_chargers(placer, *this);
    std::size_t homes = 0;
    for (const scenarios::Demand& demand : trace.background.demands) {
        Drive& drive = drives.emplace_back();
        (demand.generation ? drive.generation_kw : drive.load_kw) = 1;
        for (const auto& [place, share] : places_of(demand, placer, homes)) {
            for (const Tap& tap : place.taps) {
                drive.loads.emplace_back(
                    add_load(*circuit, tap),
                    Complex{1, demand.kvar_per_kw} * (demand.sign() * share / static_cast<double>(place.taps.size())));
            }
        }
        inputs.push_back({demand.power_kw});
    }
    add_own_loads(bare, trace, settings.where, *this);
    add_trips(trace, settings.events_at, *this);
    for (std::size_t i = 0; i < inputs.size(); ++i) {
        if (drives[i].part != Drive::Part::reactive) {
            inputs[i].effects = effects_of(drives[i], *this);
        }
    }
    head_site = find_head(*this);

    partition = partition_circuit(circuit);
    flows = make_flows(partition);
    transformers.resize(partition.parts.size());
    for (std::uint32_t i = 0; i < topology.transformers.size(); ++i) {
        transformers[partition.branches[topology.transformers[i].branch].part].push_back(i);
    }
    // An input then visits one part after another.
    for (Drive& drive : drives) {
        std::ranges::stable_sort(drive.loads, {},
                                 [this](const auto& load) { return partition.loads[load.first].part; });
    }
    for (Charger& charger : chargers) {
        charger.attachment.part = partition.loads[charger.first_load].part;
    }
}

bool FeederPlan::suits(const scenarios::Trace& trace) const {
    return std::ranges::equal(placed, trace.chargers, [](const auto& left, const auto& right) {
        return left.bus == right.bus && left.phase == right.phase && left.phase_count == right.phase_count;
    });
}

}  // namespace plugsim::power
