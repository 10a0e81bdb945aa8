#include "networks/power/files/opendss/assembly.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "networks/power/files/opendss/shapes.hpp"
#include "scenarios/reading/text.hpp"

namespace plugsim::power::opendss {

Assembly::Assembly(const Model& model, Purpose purpose)
    : settings{model.settings}, purpose_{purpose}, supply_{trace_supply(model)} {
    circuit.balanced = false;
    circuit.nominal_hz = settings.frequency_hz;
    for (const auto& element : model.elements()) {
        // A control that is not supported may yet be switched off.
        if (element->enabled && (purpose == Purpose::result || element->type->properties.size() > 0)) {
            element->add_to(*this);
        }
    }
    if (purpose == Purpose::no_load) {
        return;
    }
    for (const auto& element : model.elements()) {
        if (element->enabled) {
            element->add_controls(*this);
        }
    }
    check_loads_are_fed();
    drop_false_neutrals();
    make_shapes();
}

std::uint32_t Assembly::bus(const Element& element, const std::string& name) {
    const auto [known, is_new] = bus_named.try_emplace(name, static_cast<std::uint32_t>(circuit.buses.size()));
    if (!is_new) {
        return known->second;
    }
    if (circuit.buses.size() >= max_buses) {
        element.refuse(fmt::format("brings the grid to more than {} buses. Split the grid.", max_buses));
    }
    const Supply supply = supply_[name];
    if (supply.rated_v == 0 && purpose_ == Purpose::result) {
        element.refuse(
            fmt::format("is on bus {}, which is not connected to any source. Check the bus's name, or add "
                        "the line that feeds it.",
                        scenarios::in_quotes(name)));
    }
    double base_v = supply.rated_v > 0 ? supply.rated_v : 1;
    if (const auto given = settings.bases_v.find(name); given != settings.bases_v.end()) {
        base_v = given->second;
    } else if (!settings.legal_bases_kv.empty()) {
        base_v = nearest_base_v(base_v, settings.legal_bases_kv);
    }
    circuit.buses.push_back({.name = name, .base_v = base_v, .in_service = supply.live, .where = element.where});
    nodes_of_bus.emplace_back();
    return known->second;
}

NodeId Assembly::node(const Element& element, std::size_t terminal, std::size_t conductor) {
    if (terminal >= element.terminals.size() || element.terminals[terminal].bus.empty()) {
        element.refuse(fmt::format("has no bus for terminal {}. Give it one.", terminal + 1));
    }
    const std::uint32_t index = bus(element, element.terminals[terminal].bus);
    const std::uint32_t number = element.terminals[terminal].number(conductor, element.phases);
    if (number == 0) {
        return ground;
    }
    Bus& owner = circuit.buses[index];
    auto& nodes = nodes_of_bus[index];
    auto found = std::ranges::find(nodes, number, &std::pair<std::uint32_t, NodeId>::first);
    if (found == nodes.end()) {
        found = nodes.emplace(nodes.end(), number, circuit.add_node(index));
        if (number <= 4) {
            (number == 4 ? owner.neutral : owner.phases[number - 1]) = found->second;
        }
    }
    return owner.in_service ? found->second : ground;
}

Branch* Assembly::add_branch(const Element& element, Branch::Kind kind, std::size_t terminals, Matrix admittance) {
    const std::size_t conductors = admittance.order() / terminals;
    std::vector<NodeId> nodes;
    for (std::size_t index = 0; index < admittance.order(); ++index) {
        nodes.push_back(node(element, index / conductors, index % conductors));
        if ((element.terminals[index / conductors].open_phases >> (index % conductors) & 1U) != 0) {
            admittance.eliminate(index);
            nodes.back() = ground;
        }
    }
    if (std::ranges::all_of(nodes, [](NodeId one) { return one == ground; })) {
        return nullptr;
    }
    if (!std::ranges::all_of(admittance.cells(), [](Complex cell) { return std::isfinite(std::abs(cell)); })) {
        element.refuse("has an admittance that is not finite. Check its ratings and impedances.");
    }
    if (kind == Branch::Kind::transformer || kind == Branch::Kind::regulator) {
        branch_of[&element] = static_cast<std::uint32_t>(circuit.branches.size());
    }
    return &circuit.branches.emplace_back(Branch{.name = element.name,
                                                 .kind = kind,
                                                 .terminals = static_cast<std::uint32_t>(terminals),
                                                 .nodes = std::move(nodes),
                                                 .admittance = admittance.cells(),
                                                 .where = element.where});
}

std::vector<std::pair<NodeId, NodeId>> Assembly::connect(const Element& element, bool delta) {
    std::vector<std::pair<NodeId, NodeId>> pairs;
    if (purpose_ == Purpose::no_load) {
        return pairs;
    }
    const std::size_t conductors = delta && element.phases > 2 ? element.phases : element.phases + 1;
    for (std::size_t phase = 0; phase < element.phases; ++phase) {
        const NodeId from = node(element, 0, phase);
        pairs.emplace_back(from, node(element, 0, delta ? (phase + 1) % conductors : element.phases));
    }
    const Terminal& terminal = element.terminals[0];
    if (!supply_[terminal.bus].live) {
        warn(element, "is on a bus that an open or disabled element cuts off, so it is left out.");
        return {};
    }
    if (terminal.open_phases == (1U << element.phases) - 1) {
        return {};
    }
    if (terminal.open_phases != 0) {
        element.refuse("is open on some of its phases, which is not supported. Define one for each phase.");
    }
    if (std::ranges::any_of(pairs, [](const auto& pair) { return pair.first == pair.second; })) {
        element.refuse("has both ends of a phase on one node. Check its phases and the nodes of its bus.");
    }
    return pairs;
}

void Assembly::add_load(const Element& element, std::span<const std::pair<NodeId, NodeId>> pairs, Load load) {
    load.name = element.name;
    load.power_kva /= static_cast<double>(element.phases);
    if (!std::isfinite(std::abs(load.power_kva))) {
        element.refuse("has a power that is not finite. Check its power factor.");
    }
    for (const auto& [from, to] : pairs) {
        load.from = from == ground ? to : from;
        load.to = from == ground ? ground : to;
        circuit.loads.push_back(load);
        owner_of_load_.push_back(&element);
    }
}

void Assembly::check_loads_are_fed() const {
    std::vector<bool> wired(circuit.bus_of_node.size() + 1);
    const auto mark = [&](const auto& elements) {
        for (const auto& element : elements) {
            for (const NodeId one : element.nodes) {
                wired[one + 1] = true;
            }
        }
    };
    mark(circuit.branches);
    mark(circuit.sources);
    for (std::size_t index = 0; index < circuit.loads.size(); ++index) {
        for (const NodeId end : {circuit.loads[index].from, circuit.loads[index].to}) {
            if (end != ground && !wired[end + 1]) {
                const std::uint32_t owner = circuit.bus_of_node[end];
                const auto found =
                    std::ranges::find(nodes_of_bus[owner], end, &std::pair<std::uint32_t, NodeId>::second);
                owner_of_load_[index]->refuse(
                    fmt::format("is on node {} of bus {}, which no line or transformer reaches. Check its phases.",
                                found->first, scenarios::in_quotes(circuit.buses[owner].name)));
            }
        }
    }
}

// A star point that only a capacitor or reactor has is no conductor for a load to return on.
void Assembly::drop_false_neutrals() {
    std::vector<bool> used(circuit.bus_of_node.size() + 1);
    for (const Branch& branch : circuit.branches) {
        for (const NodeId one : branch.nodes) {
            used[one + 1] = used[one + 1] || branch.kind != Branch::Kind::shunt;
        }
    }
    for (const Load& load : circuit.loads) {
        used[load.to + 1] = true;
    }
    for (Bus& one : circuit.buses) {
        one.neutral = used[one.neutral + 1] ? one.neutral : ground;
    }
}

std::uint32_t Assembly::keep_shape(LoadShape shape) {
    std::size_t hash = std::hash<std::string>{}(shape.name);
    for (const LoadShape::Step& step : shape.steps) {
        hash = hash * 31 + std::hash<double>{}(step.real + 2 * step.reactive);
    }
    const auto same = [](const LoadShape::Step& one, const LoadShape::Step& other) {
        return one.from == other.from && one.real == other.real && one.reactive == other.reactive;
    };
    for (auto [at, end] = shapes_by_hash_.equal_range(hash); at != end; ++at) {
        const LoadShape& kept = circuit.shapes[at->second];
        if (kept.name == shape.name && std::ranges::equal(kept.steps, shape.steps, same)) {
            return at->second;
        }
    }
    circuit.shapes.push_back(std::move(shape));
    return shapes_by_hash_.emplace(hash, static_cast<std::uint32_t>(circuit.shapes.size() - 1))->second;
}

std::uint32_t Assembly::add_shape(const Shape& shape) {
    const auto [known, is_new] = shared_shapes_.try_emplace(&shape);
    if (is_new) {
        known->second = add_shape(shape, shape, 0, nullptr);
    }
    return known->second;
}

std::uint32_t Assembly::add_shape(const Shape& shape, const Element& element, Complex snapshot_kva, Response response) {
    constexpr std::size_t most = 10 * max_points;
    steps_ += shape.most_steps();
    if (steps_ > most) {
        element.refuse(fmt::format("brings the shapes in use to more than {} steps. Use fewer shapes.", most));
    }
    uses_.push_back({&shape, &element, snapshot_kva, std::move(response)});
    return static_cast<std::uint32_t>(uses_.size() - 1);
}

void Assembly::make_shapes() {
    std::vector<std::uint32_t> kept;
    kept.reserve(uses_.size());
    for (const ShapeUse& use : uses_) {
        kept.push_back(keep_shape(use.response ? use.steps() : use.shape->steps()));
    }
    for (Load& load : circuit.loads) {
        if (load.shape) {
            load.shape = kept[*load.shape];
        }
    }
}

LoadShape Assembly::ShapeUse::steps() const {
    const auto share = [&](double part, double whole) {
        if (whole == 0 && part != 0) {
            element->refuse(
                "has no kW or no kvar in a snapshot, but has some under its shape. Give it a value that is "
                "not zero, after its shape.");
        }
        return whole == 0 ? 0 : part / whole;
    };
    LoadShape own = shape->steps();
    for (std::size_t index = 0; index < own.steps.size(); ++index) {
        LoadShape::Step& step = own.steps[index];
        const Duration end = index + 1 < own.steps.size() ? own.steps[index + 1].from : own.period;
        const Complex power_kva = response(engine::in_hours(end), step.real, step.reactive);
        step.real = share(power_kva.real(), snapshot_kva.real());
        step.reactive = share(power_kva.imag(), snapshot_kva.imag());
    }
    return own;
}

void Assembly::warn(const Element& element, std::string_view message) {
    circuit.warnings.push_back(
        element.where.say(fmt::format("{} {}", scenarios::printable(element.full_name()), message)));
}

}  // namespace plugsim::power::opendss
