#include "networks/power/solver/ordering.hpp"

#include <camd.h>

#include <algorithm>
#include <numeric>
#include <ranges>
#include <span>
#include <tuple>

namespace plugsim::power::solver {
namespace {

using Edges = std::vector<std::pair<int, int>>;

/// Sorted lists of neighbours, in the compressed form that CAMD reads.
struct Graph {
    Graph(std::size_t size, Edges edges) : starts(size + 1) {
        std::sort(edges.begin(), edges.end());
        edges.erase(std::unique(edges.begin(), edges.end()), edges.end());
        for (const auto& [a, b] : edges) {
            ++starts[a];
            ++starts[b];
        }
        std::partial_sum(starts.begin(), starts.end(), starts.begin());
        neighbours.resize(2 * edges.size() + 1);  // CAMD refuses a null pointer
        for (const auto& [a, b] : std::views::reverse(edges)) {
            neighbours[--starts[a]] = b;
            neighbours[--starts[b]] = a;
        }
    }

    [[nodiscard]] std::span<const int> around(std::size_t vertex) const {
        return {neighbours.data() + starts[vertex], neighbours.data() + starts[vertex + 1]};
    }

    std::vector<int> starts;
    std::vector<int> neighbours;
};

Edges couplings(const Circuit& circuit, const std::vector<Role>& roles) {
    Edges edges;
    const auto join = [&](NodeId a, NodeId b, Complex) {
        if (a != b && roles[a] < Role::held && roles[b] < Role::held) {
            edges.emplace_back(std::minmax(a, b));
        }
    };
    for (const Branch& branch : circuit.branches) {
        if (in_service(circuit, branch)) {
            for_each_entry(branch.nodes, branch.admittance, join);
        }
    }
    for (const Source& source : circuit.sources) {
        for_each_entry(source.nodes, source.admittance, join);
    }
    return edges;
}

/// 0 for dead ends with no injection, 1 for chains with none, 2 for other buses and 3 for those of the border.
std::vector<int> stages_of(const Graph& buses, const std::vector<Role>& roles) {
    std::vector<int> stages(roles.size());
    std::vector<std::size_t> degrees(roles.size());
    std::vector<int> ends;
    for (std::size_t bus = 0; bus < roles.size(); ++bus) {
        stages[bus] = roles[bus] == Role::border ? 3 : 2;
        degrees[bus] = buses.around(bus).size();
        if (roles[bus] == Role::passive && degrees[bus] <= 1) {
            ends.push_back(static_cast<int>(bus));
        }
    }
    while (!ends.empty()) {
        const int bus = ends.back();
        ends.pop_back();
        stages[bus] = 0;
        for (const int next : buses.around(bus)) {
            if (--degrees[next] == 1 && roles[next] == Role::passive) {
                ends.push_back(next);
            }
        }
    }
    for (std::size_t bus = 0; bus < roles.size(); ++bus) {
        if (roles[bus] == Role::passive && degrees[bus] == 2) {
            stages[bus] = 1;
        }
    }
    return stages;
}

std::vector<int> rank_buses(const Circuit& circuit, const std::vector<Role>& roles, const Edges& node_edges) {
    const std::size_t count = circuit.buses.size();
    Edges edges;
    for (const auto& [a, b] : node_edges) {
        const std::pair<int, int> edge = std::minmax(circuit.bus_of_node[a], circuit.bus_of_node[b]);
        if (edge.first != edge.second && (edges.empty() || edges.back() != edge)) {
            edges.push_back(edge);
        }
    }
    const Graph graph{count, std::move(edges)};
    std::vector<Role> bus_roles(count, Role::passive);
    for (std::size_t node = 0; node < roles.size(); ++node) {
        if (roles[node] < Role::held) {
            Role& role = bus_roles[circuit.bus_of_node[node]];
            role = std::max(role, roles[node]);
        }
    }
    const std::vector<int> stages = stages_of(graph, bus_roles);
    std::vector<int> order(count);
    std::iota(order.begin(), order.end(), 0);
    // CAMD needs more buses than stages.
    if (count > 3 && camd_order(static_cast<int>(count), graph.starts.data(), graph.neighbours.data(), order.data(),
                                nullptr, nullptr, stages.data()) == CAMD_OUT_OF_MEMORY) {
        throw std::bad_alloc{};
    }
    std::vector<int> ranks(count);
    for (std::size_t rank = 0; rank < count; ++rank) {
        ranks[order[rank]] = static_cast<int>(rank);
    }
    return ranks;
}

/// What eliminating a node does.
struct Column {
    std::vector<NodeId> later;  ///< the nodes that it is joined to by then
    Index height = 0;           ///< in the elimination tree
    bool active = false;
    Index subtree = 1;  ///< the number of nodes in it
    Index patch = 0;
};

/// Cuts the elimination tree, in postorder, into patches that fit the processor's cache.
void number_patches(std::vector<Column>& columns, const std::vector<NodeId>& order) {
    constexpr Index patch_nodes = 1024;
    std::vector<Index> unused(order.size());  // the first place in each subtree that no child has taken
    Index unused_by_roots = 0;
    for (const NodeId node : std::views::reverse(order)) {
        Column& column = columns[node];
        Index& next = column.later.empty() ? unused_by_roots : unused[column.later.front()];
        unused[node] = next;
        next += column.subtree;
        column.patch = next / patch_nodes;
    }
}

std::vector<Column> eliminate(const Graph& graph, const std::vector<NodeId>& order, const std::vector<Role>& roles) {
    std::vector<Index> ranks(order.size());
    for (Index rank = 0; rank < order.size(); ++rank) {
        ranks[order[rank]] = rank;
    }
    std::vector<Column> columns(order.size());
    for (const NodeId node : order) {
        Column& column = columns[node];
        std::vector<NodeId>& later = column.later;
        column.active = column.active || (roles[node] != Role::passive && roles[node] != Role::dead);
        if (roles[node] == Role::border) {
            later.clear();
            continue;
        }
        std::ranges::copy_if(graph.around(node), std::back_inserter(later),
                             [&](NodeId next) { return ranks[next] > ranks[node]; });
        std::sort(later.begin(), later.end(), [&](NodeId a, NodeId b) { return ranks[a] < ranks[b]; });
        later.erase(std::unique(later.begin(), later.end()), later.end());
        if (!later.empty()) {
            Column& parent = columns[later.front()];
            parent.later.insert(parent.later.end(), later.begin() + 1, later.end());
            parent.height = std::max(parent.height, column.height + 1);
            parent.active = parent.active || column.active;
            parent.subtree += column.subtree;
        }
    }
    number_patches(columns, order);
    return columns;
}

}  // namespace

bool in_service(const Circuit& circuit, const Branch& branch) {
    return std::ranges::all_of(branch.nodes, [&](NodeId node) {
        return node == ground || circuit.buses[circuit.bus_of_node[node]].in_service;
    });
}

Ordering::Ordering(const Circuit& circuit, const std::vector<Role>& roles) : nodes(roles.size()) {
    Edges edges = couplings(circuit, roles);
    const std::vector<int> bus_ranks = rank_buses(circuit, roles, edges);
    const auto sort_nodes = [&](auto key) {
        std::stable_sort(nodes.begin(), nodes.end(), [&](NodeId a, NodeId b) { return key(a) < key(b); });
    };
    std::iota(nodes.begin(), nodes.end(), 0);
    sort_nodes([&](NodeId node) {
        return std::tuple{roles[node] == Role::border, bus_ranks[circuit.bus_of_node[node]], roles[node]};
    });
    const std::vector<Column> columns = eliminate(Graph{roles.size(), std::move(edges)}, nodes, roles);

    // Any order that keeps a node before its parent gives the same factors. Nodes of one height do not wait for each
    // other, so the processor overlaps them, and columns of one length make its branches predictable.
    sort_nodes([&](NodeId node) {
        const Column& column = columns[node];
        return std::tuple{roles[node] == Role::border, column.active, column.patch, column.height, column.later.size()};
    });
    first_active = static_cast<Index>(std::ranges::count(columns, false, &Column::active));
    nodes.insert(nodes.begin() + first_active, ground);
    size = static_cast<Index>(nodes.size());
    first_border = size - static_cast<Index>(std::ranges::count(roles, Role::border));

    positions.resize(size);
    for (Index at = 0; at < size; ++at) {
        positions[nodes[at] + 1] = at;
    }
    starts.push_back(0);
    for (const NodeId node : nodes) {
        if (node != ground) {
            std::ranges::transform(columns[node].later, std::back_inserter(others),
                                   [&](NodeId later) { return position(later); });
            std::sort(others.begin() + starts.back(), others.end());
        }
        starts.push_back(static_cast<Index>(others.size()));
    }
    for (Index at = 0; at < first_border; ++at) {
        const Index width = starts[at + 1] - starts[at];
        if (at == first_active) {
            first_active_run = runs.size();
        }
        if (at == 0 || at == first_active || width != runs.back().width) {
            runs.push_back({at, at, starts[at], width});
        }
        ++runs.back().last;
    }
}

Index Ordering::entry(Index earlier, Index later) const {
    const auto found = std::lower_bound(others.begin() + starts[earlier], others.begin() + starts[earlier + 1], later);
    return static_cast<Index>(found - others.begin());
}

}  // namespace plugsim::power::solver
