#include "networks/power/topology.hpp"

#include <algorithm>
#include <deque>

namespace plugsim::power {
namespace {

constexpr std::uint32_t unvisited = std::numeric_limits<std::uint32_t>::max();

std::size_t width_of(const Branch& branch) { return branch.nodes.size() / branch.terminals; }

// A terminal whose conductors are all grounded has none.
std::optional<std::uint32_t> bus_at(const Circuit& circuit, const Branch& branch, std::uint32_t terminal) {
    for (std::size_t i = 0; i < width_of(branch); ++i) {
        if (const NodeId node = branch.nodes[terminal * width_of(branch) + i]; node != ground) {
            return circuit.bus_of_node[node];
        }
    }
    return std::nullopt;
}

Complex series_impedance(const Branch& branch) {
    if (branch.kind != Branch::Kind::line || branch.terminals != 2) {
        return 0;
    }
    const std::size_t width = width_of(branch);
    const std::size_t phases = std::min<std::size_t>(width, 3);
    Complex admittance;  // the mean own admittance less the mean mutual one
    for (std::size_t row = 0; row < phases; ++row) {
        for (std::size_t column = 0; column < phases; ++column) {
            const Complex entry = -branch.admittance[row * 2 * width + width + column] / static_cast<double>(phases);
            admittance += row == column ? entry : -entry / static_cast<double>(phases - 1);
        }
    }
    return admittance == Complex{} ? 0.0 : 1.0 / admittance;
}

/// Whether a terminal draws current when all its phases have one voltage, as a delta does not.
bool passes_zero_sequence(const Circuit& circuit, const Branch& branch, std::uint32_t terminal) {
    // Well above the leaks that give a floating winding its voltage.
    constexpr double least_share = 1e-5;
    const std::size_t first = terminal * width_of(branch);
    Complex sum;
    double size = 0;
    for (std::size_t row = first; row < first + width_of(branch); ++row) {
        for (std::size_t column = first; column < first + width_of(branch); ++column) {
            if (phase_of(circuit, branch.nodes[row]) < 3 && phase_of(circuit, branch.nodes[column]) < 3) {
                const Complex entry = branch.admittance[row * branch.nodes.size() + column];
                sum += entry;
                size += std::abs(entry);
            }
        }
    }
    return std::abs(sum) > least_share * size;
}

class Explorer {
public:
    explicit Explorer(const Circuit& circuit)
        : circuit_{circuit}, branches_at_(circuit.buses.size()), crossed_(circuit.branches.size()) {
        found_.site_of_bus.assign(circuit.buses.size(), unvisited);
        found_.impedance_ohm.resize(circuit.buses.size());
        for (std::uint32_t index = 0; index < circuit.branches.size(); ++index) {
            for (std::uint32_t terminal = 0; terminal < circuit.branches[index].terminals; ++terminal) {
                if (const auto bus = bus_at(circuit, circuit.branches[index], terminal)) {
                    branches_at_[*bus].push_back({index, terminal});
                }
            }
        }
    }

    Topology explore() {
        open_site(0);
        for (const Source& source : circuit_.sources) {
            flood(circuit_.bus_of_node[source.nodes.front()], 0);
        }
        cross_transformers();
        for (const DroopGenerator& generator : circuit_.droop_generators) {
            flood(generator.bus, 0);
            cross_transformers();
        }
        std::ranges::replace(found_.site_of_bus, unvisited, 0U);
        return std::move(found_);
    }

private:
    struct End {
        std::uint32_t branch;
        std::uint32_t terminal;
    };

    std::uint32_t open_site(std::uint32_t parent) {
        depths_.push_back(depths_.empty() ? 0 : depths_[parent] + 1);
        found_.parent_of_site.push_back(parent);
        return static_cast<std::uint32_t>(depths_.size() - 1);
    }

    void flood(std::uint32_t first, std::uint32_t site) {
        if (found_.site_of_bus[first] != unvisited) {
            return;
        }
        found_.site_of_bus[first] = site;
        for (std::deque<std::uint32_t> open{first}; !open.empty(); open.pop_front()) {
            for (const End& end : branches_at_[open.front()]) {
                const Branch& branch = circuit_.branches[end.branch];
                if (branch.kind == Branch::Kind::transformer) {
                    border_.push_back(end);
                    continue;
                }
                for (std::uint32_t terminal = 0; terminal < branch.terminals; ++terminal) {
                    if (const auto bus = bus_at(circuit_, branch, terminal);
                        bus && found_.site_of_bus[*bus] == unvisited) {
                        found_.site_of_bus[*bus] = site;
                        found_.impedance_ohm[*bus] = found_.impedance_ohm[open.front()] + series_impedance(branch);
                        open.push_back(*bus);
                    }
                }
            }
        }
    }

    void cross_transformers() {
        for (; !border_.empty(); border_.pop_front()) {
            const End end = border_.front();
            if (crossed_[end.branch]) {
                continue;
            }
            crossed_[end.branch] = true;
            const Branch& branch = circuit_.branches[end.branch];
            const std::uint32_t upstream = found_.site_of_bus[*bus_at(circuit_, branch, end.terminal)];
            std::optional<std::uint32_t> fed;
            for (std::uint32_t terminal = 0; terminal < branch.terminals; ++terminal) {
                const auto bus = bus_at(circuit_, branch, terminal);
                if (bus && found_.site_of_bus[*bus] == unvisited) {
                    flood(*bus, fed ? *fed : open_site(upstream));
                }
                if (bus && !fed && depths_[found_.site_of_bus[*bus]] > depths_[upstream]) {
                    fed = found_.site_of_bus[*bus];
                }
            }
            found_.transformers.push_back({end.branch, end.terminal, fed});
        }
    }

    const Circuit& circuit_;
    std::vector<std::vector<End>> branches_at_;
    std::vector<bool> crossed_;
    std::deque<End> border_;
    std::vector<std::uint32_t> depths_;
    Topology found_;
};

}  // namespace

Topology find_topology(const Circuit& circuit) { return Explorer{circuit}.explore(); }

std::vector<bool> grounded_sites(const Circuit& circuit, const Topology& topology) {
    std::vector<bool> grounded(topology.parent_of_site.size(), circuit.balanced);
    grounded[0] = true;
    for (const DroopGenerator& generator : circuit.droop_generators) {
        grounded[topology.site_of_bus[generator.bus]] = true;
    }
    for (const Topology::Transformer& transformer : topology.transformers) {
        const Branch& branch = circuit.branches[transformer.branch];
        for (std::uint32_t terminal = 0; terminal < branch.terminals; ++terminal) {
            if (const auto bus = bus_at(circuit, branch, terminal);
                bus && passes_zero_sequence(circuit, branch, terminal)) {
                grounded[topology.site_of_bus[*bus]] = true;
            }
        }
    }
    return grounded;
}

std::size_t phase_of(const Circuit& circuit, NodeId node) {
    if (node == ground) {
        return 3;
    }
    const auto& phases = circuit.buses[circuit.bus_of_node[node]].phases;
    return std::ranges::find(phases, node) - phases.begin();
}

}  // namespace plugsim::power
