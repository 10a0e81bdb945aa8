// Checks where a group of cars or a load says that it is.
#pragma once

#include "scenarios/loading/context.hpp"

namespace plugsim::scenarios {

/// The buses are checked against the grid when that is built.
inline Placement check_placement(const schema::Placement& written, const Context& context) {
    if (!written.bus().empty() && !context.scenario.grid.network) {
        context.source.fail(
            written, "bus",
            "this grid is one transformer, and has no buses. Remove bus, or give the grid a file or a feeder.");
    }
    const auto phase =
        static_cast<std::uint32_t>(written.has_phase() ? 1 + std::string_view{"abc123"}.find(written.phase()) % 3 : 0);
    return {{written.bus().begin(), written.bus().end()}, phase};
}

}  // namespace plugsim::scenarios
