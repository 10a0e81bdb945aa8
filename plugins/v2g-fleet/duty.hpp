// What the coordinator tells a charger in each round, and what both ends make of the plugin's parameters.
#pragma once

#include "plugins/common/regulator.hpp"

#include "sharing.hpp"

namespace plugsim::v2g_fleet {

inline constexpr const char* duty_topic = "v2g-fleet.duty";

struct Duty {
    plugsim_time sent = -PLUGSIM_NEVER;
    std::uint32_t session = 0;
    std::uint32_t revision = 0;
    std::uint64_t released = 0;
    Shares shares{};
    double baseline_kw = 0;
};

struct Services {
    bool primary;
    bool secondary;
};

/// Those that the scenario asks for and `choice` allows.
inline Services services_of(const Terms& terms, std::string_view choice) {
    return {terms.kw_per_hz > 0 && choice != "secondary", terms.secondary && choice != "primary"};
}

inline double part_kw(const Shares& shares, double site_kw) { return site_kw * (site_kw > 0 ? shares.in : shares.out); }

}  // namespace plugsim::v2g_fleet
