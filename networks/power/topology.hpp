// Divides a circuit into sites. A site is the buses that lines and regulators join, with the transformers that feed
// them from the source's side. Site 0 holds the source or, in an island, the first generator.
#pragma once

#include "networks/power/model/circuit.hpp"

namespace plugsim::power {

struct Topology {
    struct Transformer {
        std::uint32_t branch;
        std::uint32_t upstream_terminal;
        /// The site that it feeds; none if both of its sides are equally far from the source.
        std::optional<std::uint32_t> site;
    };
    std::vector<std::uint32_t> site_of_bus;
    std::vector<std::uint32_t> parent_of_site;  ///< site 0 is its own
    std::vector<Transformer> transformers;
    /// By bus: the series impedance, in positive sequence, of a path with the fewest lines to its site's supply.
    std::vector<Complex> impedance_ohm;
};

Topology find_topology(const Circuit& circuit);

/// For each site, whether current can return to its phases from the ground or a neutral.
std::vector<bool> grounded_sites(const Circuit& circuit, const Topology& topology);

/// Calls `visit(conductor, node)` for each conductor on a transformer's load side.
template <typename Visit>
void for_each_output(const Circuit& circuit, const Topology::Transformer& transformer, Visit visit) {
    const Branch& branch = circuit.branches[transformer.branch];
    const std::size_t width = branch.nodes.size() / branch.terminals;
    for (std::uint32_t conductor = 0; conductor < branch.nodes.size(); ++conductor) {
        if (conductor / width != transformer.upstream_terminal && branch.nodes[conductor] != ground) {
            visit(conductor, branch.nodes[conductor]);
        }
    }
}

/// The number from 0 of a node's phase, or 3 for any other conductor.
std::size_t phase_of(const Circuit& circuit, NodeId node);

}  // namespace plugsim::power
