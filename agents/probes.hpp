// What the agents publish. Metrics, time series and the event log connect to these.
#pragma once

#include <string_view>

#include "agents/vehicle.hpp"
#include "engine/signal.hpp"
#include "networks/power/frequency.hpp"
#include "networks/power/grid.hpp"

namespace plugsim::agents {

/// Why a charger's power was worked out anew.
enum class Cause : std::uint8_t {
    plug_in,
    unplug,
    car_full,
    car_empty,
    taper,
    command,
    profile_step,
    command_expired,
    timer,
    threshold,
    message,
    link_lost,
    link_restored,
};

/// What keeps a charger's power from its set-point.
enum class Limit : std::uint8_t { none, rating, car, minimum_current, whole_amperes };

struct PowerChange {
    Time time;
    std::uint32_t charger;
    Cause cause;
    double power_kw;
    double set_point_kw;
    Limit limit;
    /// The plugin whose set-point it is. Empty if the charger is waiting for a command, or has no car.
    std::string_view source;
    bool in_fallback;
    const Vehicle* vehicle;  ///< null once the car has left
};

struct SessionEnd {
    Time time;
    const Vehicle& vehicle;
    bool cut_short;  ///< by the end of the run
};

/// One end of a link has changed its mind about the other.
struct LinkChange {
    Time time;
    std::uint32_t charger;
    bool at_coordinator;
    bool online;
};

/// Heartbeats are not reported.
struct MessageFate {
    bool lost;  ///< false when it is sent; a lost message is reported a second time
};

/// The grid has been in its present state for this long, which is never no time at all.
struct GridSpan {
    engine::Interval during;
    power::Grid& grid;
    double price_per_kwh;
    double ambient_c;
    const power::FrequencyModel* frequency;  ///< null if it is the state's

    [[nodiscard]] Duration length() const { return during.to - during.from; }
};

/// The grid's state is about to change.
struct Solving {};

struct Probes {
    engine::Signal<PowerChange> power;
    engine::Signal<SessionEnd> session_end;
    engine::Signal<LinkChange> link;
    engine::Signal<MessageFate> message;
    engine::Signal<GridSpan> span;
    engine::Signal<power::FrequencySpan> frequency;  ///< after each span
    engine::Signal<Solving> solving;
};

}  // namespace plugsim::agents
