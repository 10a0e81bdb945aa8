// The grid section of a checked scenario.
#pragma once

#include <limits>
#include <optional>

#include "scenarios/frequency_settings.hpp"
#include "scenarios/network_settings.hpp"
#include "scenarios/thermal_settings.hpp"

namespace plugsim::scenarios {

inline constexpr double usual_hz = 50;

struct GridSettings {
    std::optional<double> transformer_kva;
    std::optional<double> phase_kva;
    std::optional<double> nominal_hz;
    /// Without one, the grid is a single transformer.
    std::optional<NetworkSettings> network;
    ThermalSettings thermal;

    std::optional<ReheatSettings> reheat;
    /// For a frequency that follows the trace.
    double stiffness_kw_per_hz = std::numeric_limits<double>::infinity();
    /// The charging that the system's generation already covers.
    double scheduled_kw = 0;
    /// The chargers measure the frequency that there would be without them.
    bool open_loop = false;

    Location where;
    Location events_at;
};

}  // namespace plugsim::scenarios
