#include "networks/power/secondaries.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <unordered_set>

#include "networks/power/model/elements.hpp"
#include "networks/power/written_grid.hpp"
#include "scenarios/reading/text.hpp"

namespace plugsim::power {
namespace {

using scenarios::in_quotes;
using scenarios::InputError;
using scenarios::Location;
using scenarios::SecondarySettings;

/// Where a secondary is fed.
struct Head {
    /// The bus of its source, or the one behind its own transformer if that is replaced.
    std::uint32_t fed_bus = 0;
    /// Its own transformer, which is the only thing on its source's bus. That bus is not copied.
    std::optional<std::uint32_t> transformer;
    std::optional<std::uint32_t> dropped_bus;
};

bool is_on(const Circuit& circuit, NodeId node, std::optional<std::uint32_t> bus) {
    return node != ground && circuit.bus_of_node[node] == bus;
}

Head find_secondary_head(const Circuit& secondary, const SecondarySettings& settings) {
    const Location& where = settings.layout.where;
    if (secondary.sources.size() != 1) {
        throw InputError{where, fmt::format("a secondary is fed at one place, and this has {} sources. Keep one.",
                                            secondary.sources.size())};
    }
    Head head{.fed_bus = secondary.bus_of_node[secondary.sources[0].nodes[0]]};
    const auto at_source = [&](NodeId node) { return is_on(secondary, node, head.fed_bus); };
    const auto touches = [&](const auto& element) { return std::ranges::any_of(element.nodes, at_source); };
    const auto first = std::ranges::find_if(secondary.branches, touches);
    if (std::ranges::count_if(secondary.branches, touches) == 1 && first->kind == Branch::Kind::transformer &&
        std::ranges::none_of(secondary.loads, at_source, &Load::from) &&
        std::ranges::none_of(secondary.voltage_controls, touches)) {
        head.transformer = static_cast<std::uint32_t>(first - secondary.branches.begin());
        head.dropped_bus = head.fed_bus;
        const auto behind =
            std::ranges::find_if(first->nodes, [&](NodeId node) { return node != ground && !at_source(node); });
        head.fed_bus = behind == first->nodes.end() ? head.fed_bus : secondary.bus_of_node[*behind];
    }
    if (!head.transformer && !settings.transformer) {
        throw InputError{where,
                         "this secondary does not begin with a transformer that is alone on its source's bus. Add "
                         "one, as in \"transformer: {kva: 400}\"."};
    }
    if (head.transformer && settings.transformer &&
        (head.fed_bus == head.dropped_bus || first->terminals != 2 ||
         std::ranges::count(secondary.regulators, *head.transformer, &Regulator::branch) > 0)) {
        throw InputError{settings.transformer->where,
                         "only a plain transformer with two windings can be replaced. Remove this, to use the "
                         "secondary's own."};
    }
    if (!settings.transformer && first->rating_kva == unrated) {
        throw InputError{where,
                         "this secondary's transformer has no rating. Give it one in its file, or replace it, "
                         "as in \"transformer: {kva: 400}\"."};
    }
    return head;
}

/// One copy of a secondary, as it is added to the circuit.
class Copy {
public:
    Copy(Circuit& circuit, const Circuit& secondary, const Head& head, std::uint32_t primary_bus, std::string name)
        : circuit_{circuit},
          secondary_{secondary},
          head_{head},
          primary_bus_{primary_bus},
          name_{std::move(name)},
          nodes_(secondary.bus_of_node.size(), ground) {}

    void add(const SecondarySettings& settings, const Location& where, std::uint32_t first_shape) {
        add_buses();
        if (settings.transformer) {
            add_transformer(circuit_, name_, primary_bus_, buses_[head_.fed_bus], *settings.transformer);
        } else {
            tie_to_primary(where);
        }
        std::vector<std::uint32_t> branches;
        for (std::uint32_t i = 0; i < secondary_.branches.size(); ++i) {
            branches.push_back(static_cast<std::uint32_t>(circuit_.branches.size()));
            if (i != head_.transformer) {
                circuit_.branches.push_back(copy_of(secondary_.branches[i]));
            } else if (!settings.transformer) {
                circuit_.branches.push_back(rewound(secondary_.branches[i]));
            }
        }
        for (Load load : secondary_.loads) {
            load.name = name_of(load.name);
            load.from = node_of(load.from);
            load.to = node_of(load.to);
            load.shape = load.shape ? std::optional{*load.shape + first_shape} : std::nullopt;
            circuit_.loads.push_back(std::move(load));
        }
        for (const VoltageControl& control : secondary_.voltage_controls) {
            circuit_.voltage_controls.push_back(copy_of(control));
        }
        for (Regulator regulator : secondary_.regulators) {
            if (is_on(secondary_, regulator.sensed_from, head_.dropped_bus)) {
                regulator.winding_v /= voltage_ratio();
                regulator.pt_ratio /= voltage_ratio();
            }
            regulator.name = name_of(regulator.name);
            regulator.branch = branches[regulator.branch];
            regulator.sensed_from = node_of(regulator.sensed_from);
            regulator.sensed_to = node_of(regulator.sensed_to);
            circuit_.regulators.push_back(std::move(regulator));
        }
    }

private:
    [[nodiscard]] std::string name_of(const std::string& name) const { return name_ + "/" + name; }
    [[nodiscard]] NodeId node_of(NodeId node) const { return node == ground ? ground : nodes_[node]; }
    [[nodiscard]] double voltage_ratio() const {
        return secondary_.buses[*head_.dropped_bus].base_v / circuit_.buses[primary_bus_].base_v;
    }

    template <typename Element>
    [[nodiscard]] Element copy_of(Element element) const {
        element.name = name_of(element.name);
        for (NodeId& node : element.nodes) {
            node = node_of(node);
        }
        return element;
    }

    void add_buses() {
        auto next = static_cast<std::uint32_t>(circuit_.buses.size());
        for (std::uint32_t bus = 0; bus < secondary_.buses.size(); ++bus) {
            buses_.push_back(bus == head_.dropped_bus ? primary_bus_ : next++);
        }
        for (std::size_t node = 0; node < nodes_.size(); ++node) {
            if (const std::uint32_t bus = secondary_.bus_of_node[node]; bus != head_.dropped_bus) {
                nodes_[node] = circuit_.add_node(buses_[bus]);
            }
        }
        for (std::uint32_t i = 0; i < secondary_.buses.size(); ++i) {
            if (i != head_.dropped_bus) {
                Bus& bus = circuit_.buses.emplace_back(secondary_.buses[i]);
                bus.name = name_of(bus.name);
                bus.neutral = node_of(bus.neutral);
                std::ranges::transform(bus.phases, bus.phases.begin(), [&](NodeId node) { return node_of(node); });
            }
        }
    }

    // The transformer keeps its phases if the primary's bus has them, and else takes the first that it has.
    void tie_to_primary(const Location& where) {
        const Bus& own = secondary_.buses[*head_.dropped_bus];
        const std::vector<NodeId>& used = secondary_.branches[*head_.transformer].nodes;
        Phases phases;
        for (std::size_t phase = 0; phase < 3; ++phase) {
            phases[phase] = own.phases[phase] != ground && std::ranges::count(used, own.phases[phase]) > 0;
        }
        std::vector<NodeId> offered = nodes_of(circuit_, {primary_bus_}, phases);
        if (offered.size() < phases.count()) {
            offered = nodes_of(circuit_, {primary_bus_});
        }
        if (offered.size() < phases.count()) {
            throw InputError{where,
                             fmt::format("the secondary's transformer needs {} phases, and bus {} has {}. "
                                         "Name another bus.",
                                         phases.count(), in_quotes(circuit_.buses[primary_bus_].name), offered.size())};
        }
        std::size_t taken = 0;
        for (const NodeId node : nodes_of(secondary_, {*head_.dropped_bus}, phases)) {
            nodes_[node] = offered[taken++];
        }
        for (const NodeId node : used) {
            if (node != ground && nodes_[node] == ground) {
                nodes_[node] = circuit_.add_node(primary_bus_);  // a star point that floats
            }
        }
    }

    // Its first winding gets the turns that suit the primary, so that it is the same transformer in per unit.
    [[nodiscard]] Branch rewound(const Branch& original) const {
        Branch branch = copy_of(original);
        branch.name = name_;
        const std::size_t size = original.nodes.size();
        for (std::size_t i = 0; i < size; ++i) {
            const double scale = is_on(secondary_, original.nodes[i], head_.dropped_bus) ? voltage_ratio() : 1;
            for (std::size_t other = 0; other < size; ++other) {
                branch.admittance[i * size + other] *= scale;
                branch.admittance[other * size + i] *= scale;
            }
        }
        return branch;
    }

    Circuit& circuit_;
    const Circuit& secondary_;
    Head head_;
    std::uint32_t primary_bus_;
    std::string name_;
    // The circuit's, for each of the secondary's.
    std::vector<NodeId> nodes_;
    std::vector<std::uint32_t> buses_;
};

void claim_name(const std::string& name, const SecondarySettings& settings, const scenarios::BusName& bus,
                std::unordered_set<std::string>& taken) {
    if (taken.insert(scenarios::lower(name)).second) {
        return;
    }
    throw InputError{
        bus.where,
        settings.name.empty()
            ? fmt::format("bus {} has a secondary already. Name each bus once, or give this secondary a name.",
                          in_quotes(bus.name))
            : fmt::format("two secondaries are called {}. Give this one another name.", in_quotes(name))};
}

}  // namespace

void hang_secondary(Circuit& circuit, const BusIndex& primary, const Circuit& secondary,
                    const SecondarySettings& settings, std::unordered_set<std::string>& taken) {
    const Head head = find_secondary_head(secondary, settings);
    const std::size_t count = settings.count.value_or(1);
    const auto first_shape = static_cast<std::uint32_t>(circuit.shapes.size());
    circuit.shapes.insert(circuit.shapes.end(), secondary.shapes.begin(), secondary.shapes.end());
    circuit.warnings.insert(circuit.warnings.end(), secondary.warnings.begin(), secondary.warnings.end());
    std::unordered_set<std::uint32_t> hosts;
    const bool named = !settings.name.empty();
    const bool numbered = settings.count || (named && settings.buses.size() > 1);
    std::size_t made = 0;
    for (const scenarios::BusName& bus : settings.buses) {
        const std::uint32_t host = primary.find(bus);
        hosts.insert(host);
        const std::string stem = named ? settings.name : circuit.buses[host].name;
        for (std::size_t copy = 1; copy <= count; ++copy) {
            const std::string name = numbered ? fmt::format("{}-{}", stem, named ? ++made : copy) : stem;
            claim_name(name, settings, bus, taken);
            Copy{circuit, secondary, head, host, name}.add(settings, bus.where, first_shape);
        }
    }
    if (settings.replace_loads) {
        std::erase_if(circuit.loads, [&](const Load& load) {
            return !load.generation && load.from != ground && hosts.contains(circuit.bus_of_node[load.from]);
        });
    }
}

}  // namespace plugsim::power
