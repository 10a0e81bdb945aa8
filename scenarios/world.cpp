#include "scenarios/world.hpp"

#include <algorithm>

#include "scenarios/draw_background.hpp"
#include "scenarios/draw_faults.hpp"
#include "scenarios/draw_fleet.hpp"
#include "scenarios/routes.hpp"

namespace plugsim::scenarios {
namespace {

// A zone has hundreds of shifts, and each new tzdata revises some. Those far from the run stay out of the trace's hash.
Clock clock_around(const Clock& clock, engine::Interval period) {
    constexpr std::chrono::days margin{366};
    std::vector<Clock::Shift> near;
    for (const Clock::Shift& shift : clock.shifts()) {
        if (near.empty() || shift.from <= period.from - margin) {
            near.assign({{period.from - margin, shift.offset}});
        } else if (shift.from < period.to + margin) {
            near.push_back(shift);
        }
    }
    return Clock{std::move(near)};
}

}  // namespace

std::pair<std::chrono::days, std::chrono::days> World::day_range() const {
    using std::chrono::days;
    const WallTime origin = clock.wall(start());
    return {std::chrono::floor<days>(clock.wall(period.from) - origin),
            std::max(days{1}, std::chrono::ceil<days>(clock.wall(period.to) - origin))};
}

Trace draw_trace(const World& world, const engine::Replication& replication) {
    Trace trace{.replication = replication,
                .period = world.period,
                .warm_up = world.warm_up,
                .clock = clock_around(world.clock, world.period),
                .background = draw_background(world, replication),
                .unmanaged = world.unmanaged};
    std::vector<std::string_view> groups;  // by charger
    for (const Group& group : world.fleet) {
        draw_group(world, group, trace);
        groups.resize(trace.chargers.size(), group.name);
    }
    groups.resize(groups.size() + world.storage.size());
    for (const auto& [charger, battery] : world.storage) {
        trace.sessions.push_back({trace.chargers.size(), world.period.from, world.period.to, 0, world.period.to, 0,
                                  charger.rating_kw, battery});
        trace.chargers.push_back(charger);
    }
    std::ranges::sort(trace.bookings, {}, [](const Booking& booking) {
        return std::tuple{booking.made, booking.arrival, booking.charger};
    });
    std::ranges::sort(trace.revisions, {}, [](const Revision& revision) {
        return std::pair{revision.time, revision.charger};
    });
    std::ranges::sort(trace.sessions, {}, [](const Session& session) {
        return std::pair{session.arrival, session.charger};
    });
    home_chargers(world, groups, trace);
    draw_faults(world, groups, trace);
    return trace;
}

}  // namespace plugsim::scenarios
