// The links between chargers and their coordinator, and the protocol that runs over them.
#pragma once

#include <optional>

#include "engine/time.hpp"

namespace plugsim::scenarios {

/// A process that is alternately quiet and active, each for an exponentially distributed time.
struct OnOff {
    Duration mean_gap;
    Duration mean_duration;

    [[nodiscard]] double active_share() const {
        return engine::in_seconds(mean_duration) / engine::in_seconds(mean_gap + mean_duration);
    }
};

struct LinkSettings {
    Duration latency{};
    Duration jitter{};  ///< a further delay, uniform from zero to this
    std::optional<double> bandwidth_kbps;
    bool shared = false;  ///< one medium for all chargers and both directions
    std::uint32_t overhead_bytes = 64;
    double loss = 0;
    std::optional<OnOff> bursts;
    double burst_loss = 1;
};

struct ProtocolSettings {
    Duration heartbeat = std::chrono::seconds{60};
    Duration offline_after = std::chrono::seconds{120};
    bool send_heartbeats = false;  ///< carry each one over the network, in place of computing its fate
    std::uint32_t attempts = 5;
    Duration retry_wait = std::chrono::seconds{10};  ///< times the attempts so far
    std::optional<Duration> command_lifetime;
};

}  // namespace plugsim::scenarios
