// The fate of a message, as a pure function of its link and the time at which it is sent. Every controller
// therefore meets the same channel, however many messages it sends.
//
// Bursts follow the Gilbert-Elliott model in continuous time. A two-state chain with rates a and b is the same as
// one that draws a fresh state, from its long-run distribution, at the points of a Poisson process of rate a + b.
// So the state at any time is the draw at the last such point, which is found by looking back a step or two.
#pragma once

#include <vector>

#include "engine/random.hpp"
#include "scenarios/comms_settings.hpp"
#include "scenarios/trace.hpp"

namespace plugsim::comms {

/// A charger's link has the charger's number.
using LinkId = std::uint32_t;

enum class Direction : std::uint8_t { up, down };  // to the coordinator, and from it

class Channel {
public:
    Channel(const scenarios::LinkSettings& settings, const scenarios::Trace& trace);

    [[nodiscard]] const scenarios::LinkSettings& settings() const { return settings_; }
    [[nodiscard]] const engine::Interval& period() const { return period_; }
    [[nodiscard]] std::size_t link_count() const { return links_.size(); }
    /// Whether only outages lose messages.
    [[nodiscard]] bool lossless() const { return settings_.loss == 0 && !settings_.bursts; }

    [[nodiscard]] bool drops(LinkId link, Direction direction, Time sent) const;
    [[nodiscard]] Duration jitter(LinkId link, Direction direction, Time sent) const;
    /// The time that a message takes when it has the medium to itself, without jitter.
    [[nodiscard]] Duration lone_delay(std::size_t payload_bytes) const;
    /// A share from 0 to 1 that is fixed for the link, to spread periodic traffic.
    [[nodiscard]] double phase(LinkId link) const;

    /// Of the outages of the link or the coordinator that end after `time`, the one that begins first.
    [[nodiscard]] engine::Interval next_outage(LinkId link, Time time) const;
    [[nodiscard]] bool cut(LinkId link, Time sent, Time arrived) const {
        return next_outage(link, sent).from <= arrived;
    }

private:
    struct Link {
        engine::RandomStream stream;
        std::vector<engine::Interval> outages;
    };
    [[nodiscard]] bool in_burst(const engine::RandomStream& stream, Time time) const;

    scenarios::LinkSettings settings_;
    engine::Interval period_;
    std::vector<Link> links_;
    engine::RandomStream medium_stream_;
    std::vector<engine::Interval> coordinator_outages_;
};

}  // namespace plugsim::comms
