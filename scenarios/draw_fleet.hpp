// Draws a group's chargers and sessions.
#pragma once

#include "scenarios/world.hpp"

namespace plugsim::scenarios {

/// Appends to the trace's chargers and sessions, leaving the sessions unsorted.
void draw_group(const World& world, const Group& group, Trace& trace);

}  // namespace plugsim::scenarios
