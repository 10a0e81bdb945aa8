#include "networks/power/model/reach.hpp"

#include <boost/pending/disjoint_sets.hpp>

namespace plugsim::power {

std::vector<bool> fed_buses(const Circuit& circuit) {
    const std::size_t supply = circuit.buses.size();
    boost::disjoint_sets_with_storage<> parts{supply + 1};
    const auto bus_of = [&](NodeId node) { return std::size_t{circuit.bus_of_node[node]}; };
    for (const Branch& branch : circuit.branches) {
        const std::size_t size = branch.nodes.size();
        for (std::size_t entry = 0; entry < branch.admittance.size(); ++entry) {
            const NodeId row = branch.nodes[entry / size];
            const NodeId column = branch.nodes[entry % size];
            if (row != ground && column != ground && branch.admittance[entry] != 0.0) {
                parts.union_set(bus_of(row), bus_of(column));
            }
        }
    }
    for (const Source& source : circuit.sources) {
        for (const NodeId node : source.nodes) {
            parts.union_set(supply, node == ground ? supply : bus_of(node));
        }
    }
    for (const DroopGenerator& generator : circuit.droop_generators) {
        parts.union_set(supply, std::size_t{generator.bus});
    }
    std::vector<bool> fed(supply);
    for (std::size_t bus = 0; bus < supply; ++bus) {
        fed[bus] = parts.find_set(bus) == parts.find_set(supply);
    }
    return fed;
}

}  // namespace plugsim::power
