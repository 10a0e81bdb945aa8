// Time cut into equal slots, and the forecast within one.
#pragma once

#include <plugsim/agents.hpp>

namespace plugsim {

/// The last multiple of `slot` up to `time`.
inline Time slot_start(Time time, Duration slot) { return time - (time.time_since_epoch() % slot + slot) % slot; }

inline double mean_forecast_kw(const Coordinator& coordinator, Time from, Time to) {
    double sum_kwh = 0;
    for (Time time = from; time < to;) {
        const Step step = coordinator.forecast_kw(time);
        sum_kwh += step.value * Hours{std::min(to, step.until) - time}.count();
        time = step.until;
    }
    return sum_kwh / Hours{to - from}.count();
}

}  // namespace plugsim
