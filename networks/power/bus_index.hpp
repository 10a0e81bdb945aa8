// Finds a circuit's buses by the names that a user gives.
#pragma once

#include <unordered_map>

#include "networks/power/model/circuit.hpp"
#include "scenarios/network_settings.hpp"

namespace plugsim::power {

/// It knows the buses that the circuit has when it is made. Names are matched whatever their case.
class BusIndex {
public:
    explicit BusIndex(const Circuit& circuit);

    [[nodiscard]] std::optional<std::uint32_t> look_up(std::string_view name) const;
    /// A sentence that offers names in place of one that no bus has.
    [[nodiscard]] std::string suggest(std::string_view name) const;
    /// Refuses a name that no bus has, and a bus that is out of service.
    [[nodiscard]] std::uint32_t find(const scenarios::BusName& bus) const;

private:
    const Circuit& circuit_;
    std::unordered_map<std::string, std::uint32_t> buses_;
};

}  // namespace plugsim::power
