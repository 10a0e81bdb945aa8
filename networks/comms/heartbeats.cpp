#include "networks/comms/heartbeats.hpp"

#include <algorithm>

namespace plugsim::comms {
namespace {

using engine::never;

int crossings(Direction direction) { return direction == Direction::up ? 1 : 2; }

}  // namespace

Time Heartbeats::first_beat(LinkId link) const {
    return channel_.period().from + engine::from_seconds(channel_.phase(link) * engine::in_seconds(interval_));
}

Time Heartbeats::beat_by(Time first, Time time) const {
    return time < first ? first - interval_ : time - (time - first) % interval_;
}

Time Heartbeats::cross(LinkId link, Direction direction, Time sent) const {
    if (channel_.drops(link, direction, sent)) {
        return never;
    }
    const Time arrived = sent + delay_ + channel_.jitter(link, direction, sent);
    return channel_.cut(link, sent, arrived) ? never : arrived;
}

Time Heartbeats::arrival(LinkId link, Direction direction, Time sent) const {
    const Time heard = cross(link, Direction::up, sent);
    return direction == Direction::up || heard == never ? heard : cross(link, Direction::down, heard);
}

Time Heartbeats::last_before_silence(LinkId link, Direction direction, Time last_heard, Duration patience) const {
    const Time first = first_beat(link);
    const Duration quickest = crossings(direction) * delay_;
    const Duration slowest = quickest + crossings(direction) * channel_.settings().jitter;
    const bool steady = channel_.lossless() && interval_ + slowest - quickest <= patience;
    while (last_heard + patience < channel_.period().to) {
        // Any arrival within the patience moves the search on, and the latest moves it furthest.
        Time sent = beat_by(first, last_heard + patience - quickest);
        Time heard = never;
        for (; sent >= first && sent + slowest > last_heard; sent -= interval_) {
            if (const Time time = arrival(link, direction, sent); time > last_heard && time <= last_heard + patience) {
                heard = time;
                break;
            }
        }
        if (heard == never) {
            return last_heard;
        }
        last_heard = heard;
        if (steady) {
            const Time outage = channel_.next_outage(link, sent).from;
            if (outage >= channel_.period().to) {
                return never;
            }
            if (const Time last_safe = beat_by(first, outage - slowest - Duration{1}); last_safe > sent) {
                last_heard = std::max(last_heard, arrival(link, direction, last_safe));
            }
        }
    }
    return never;
}

Time Heartbeats::next_arrival(LinkId link, Direction direction, Time time) const {
    const Time first = first_beat(link);
    const Duration slowest = crossings(direction) * (delay_ + channel_.settings().jitter);
    Time best = never;
    for (Time sent = std::max(first, beat_by(first, time - slowest)); sent < std::min(best, channel_.period().to);
         sent += interval_) {
        if (const engine::Interval outage = channel_.next_outage(link, sent); outage.from <= sent) {
            sent = beat_by(first, outage.to - Duration{1});
        } else if (const Time heard = arrival(link, direction, sent); heard >= time) {
            best = std::min(best, heard);
        }
    }
    return best;
}

}  // namespace plugsim::comms
