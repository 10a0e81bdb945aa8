#include "networks/power/sites.hpp"

#include "networks/power/placement.hpp"
#include "networks/power/topology.hpp"

namespace plugsim::power {

scenarios::Sites describe_sites(const Circuit& circuit, const scenarios::Location& where) {
    Topology topology = find_topology(circuit);
    scenarios::Sites sites{std::vector<std::string>(topology.parent_of_site.size() - 1)};
    for (const auto& [branch, terminal, site] : topology.transformers) {
        if (site && sites.transformers[*site - 1].empty()) {
            sites.transformers[*site - 1] = circuit.branches[branch].name;
        }
    }
    Placer placer{circuit, topology, where};
    sites.of_chargers = [placer = std::move(placer), site_of_bus = std::move(topology.site_of_bus)](
                            std::span<const scenarios::ChargerSpec> chargers) {
        std::vector<std::uint32_t> numbers;
        numbers.reserve(chargers.size());
        for (const Place& place : placer.place_chargers(chargers)) {
            numbers.push_back(site_of_bus[place.bus]);
        }
        return numbers;
    };
    return sites;
}

}  // namespace plugsim::power
