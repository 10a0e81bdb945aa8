#include "studies/report/feeder_map.hpp"

#include <map>

#include "networks/power/model/circuit.hpp"

namespace plugsim::studies {
namespace {

using power::Circuit;

/// For each bus, its neighbours and whether a transformer leads there.
using Neighbours = std::vector<std::map<std::uint32_t, bool>>;

Neighbours neighbours_of(const Circuit& circuit) {
    Neighbours neighbours(circuit.buses.size());
    for (const power::Branch& branch : circuit.branches) {
        std::optional<std::uint32_t> first;
        for (const power::NodeId node : branch.nodes) {
            if (node == power::ground) {
                continue;
            }
            const std::uint32_t bus = circuit.bus_of_node[node];
            first = first.value_or(bus);
            if (bus != *first) {
                neighbours[*first][bus] = neighbours[bus][*first] = branch.kind != power::Branch::Kind::line;
            }
        }
    }
    return neighbours;
}

std::vector<std::uint32_t> supplies_of(const Circuit& circuit) {
    std::vector<std::uint32_t> buses;
    for (const power::Source& source : circuit.sources) {
        for (const power::NodeId node : source.nodes) {
            if (node != power::ground) {
                buses.push_back(circuit.bus_of_node[node]);
            }
        }
    }
    for (const power::DroopGenerator& generator : circuit.droop_generators) {
        buses.push_back(generator.bus);
    }
    return buses;
}

/// A node for every bus, breadth first from each supply in turn.
FeederMap whole_tree(const Circuit& circuit) {
    const Neighbours neighbours = neighbours_of(circuit);
    FeederMap tree{.node_of_bus = std::vector(circuit.buses.size(), FeederMap::nowhere)};
    const auto reach = [&](std::uint32_t bus, std::int32_t parent, bool transformer) {
        if (tree.node_of_bus[bus] == FeederMap::nowhere) {
            tree.node_of_bus[bus] = static_cast<std::int32_t>(tree.nodes.size());
            tree.nodes.push_back({bus, parent, 1, transformer});
        } else if (tree.node_of_bus[bus] > parent && parent != FeederMap::nowhere) {
            ++tree.loops;
        }
    };
    std::int32_t next = 0;
    for (const std::uint32_t supply : supplies_of(circuit)) {
        for (reach(supply, FeederMap::nowhere, false); next < std::ssize(tree.nodes); ++next) {
            for (const auto& [bus, transformer] : neighbours[tree.nodes[next].bus]) {
                reach(bus, next, transformer);
            }
        }
    }
    return tree;
}

}  // namespace

FeederMap map_feeder(const Circuit& circuit, std::size_t most_nodes) {
    FeederMap tree = whole_tree(circuit);
    // From the leaves inwards, a node that stands for too few buses joins its parent.
    const std::size_t least_buses = (tree.nodes.size() + most_nodes - 1) / most_nodes;
    const auto joins = [&](const FeederMap::Node& node) { return node.parent >= 0 && node.buses < least_buses; };
    for (std::size_t i = tree.nodes.size(); i-- > 0;) {
        if (joins(tree.nodes[i])) {
            tree.nodes[tree.nodes[i].parent].buses += tree.nodes[i].buses;
        }
    }
    FeederMap map{.node_of_bus = tree.node_of_bus, .loops = tree.loops};
    for (FeederMap::Node node : tree.nodes) {
        const std::int32_t parent = node.parent >= 0 ? map.node_of_bus[tree.nodes[node.parent].bus] : node.parent;
        map.node_of_bus[node.bus] = joins(node) ? parent : static_cast<std::int32_t>(map.nodes.size());
        if (!joins(node)) {
            node.parent = parent;
            map.nodes.push_back(node);
        }
    }
    return map;
}

}  // namespace plugsim::studies
