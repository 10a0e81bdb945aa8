#include "networks/power/bus_index.hpp"

#include <fmt/core.h>

#include "scenarios/reading/text.hpp"

namespace plugsim::power {

using scenarios::in_quotes;

BusIndex::BusIndex(const Circuit& circuit) : circuit_{circuit} {
    for (std::uint32_t bus = 0; bus < circuit.buses.size(); ++bus) {
        buses_.emplace(scenarios::lower(circuit.buses[bus].name), bus);
    }
}

std::optional<std::uint32_t> BusIndex::look_up(std::string_view name) const {
    const auto found = buses_.find(scenarios::lower(name));
    return found != buses_.end() ? std::optional{found->second} : std::nullopt;
}

std::string BusIndex::suggest(std::string_view name) const {
    std::vector<std::string> names(buses_.size());
    for (std::size_t i = 0; i < names.size(); ++i) {
        names[i] = circuit_.buses[i].name;
    }
    return scenarios::suggest(name, names);
}

std::uint32_t BusIndex::find(const scenarios::BusName& bus) const {
    const std::optional<std::uint32_t> found = look_up(bus.name);
    if (!found) {
        throw scenarios::InputError{bus.where,
                                    fmt::format("the grid has no bus {}. {}", in_quotes(bus.name), suggest(bus.name))};
    }
    if (!circuit_.buses[*found].in_service) {
        throw scenarios::InputError{bus.where,
                                    fmt::format("bus {} is out of service. Name another.", in_quotes(bus.name))};
    }
    return *found;
}

}  // namespace plugsim::power
