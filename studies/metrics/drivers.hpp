// What one driver got.
#pragma once

#include <optional>

#include "agents/probes.hpp"
#include "scenarios/scenario.hpp"

namespace plugsim::studies {

struct DriverOutcome {
    double delivered_kwh;  ///< net, at the charger's meter
    double shortfall_kwh;
    double share;  ///< of the need that was met
    /// Unknown if the run ended while the car was still there and still in need.
    std::optional<bool> served;
};

DriverOutcome judge(const agents::SessionEnd& end, const scenarios::Limits& limits);

/// Whether charging flat out would deliver the energy within the stay.
bool can_fit(const scenarios::Trace& trace, const scenarios::Session& session);

}  // namespace plugsim::studies
