// How a charger's control went: its interruptions and its time under the fallback.
#pragma once

#include "agents/probes.hpp"

namespace plugsim::studies {

class ControlHistory {
public:
    void add(const agents::PowerChange& change) {
        close(change.time);
        in_fallback_ = change.in_fallback;
        const bool wanting = change.vehicle != nullptr && !change.vehicle->full();
        // Regulation swings through zero all the time, so the plan beneath it counts.
        charging_ = wanting && change.baseline_kw.value_or(change.power_kw) > 0;
        was_charging_ = was_charging_ && wanting;
    }
    /// Accounts for the time up to `time`. States that last no time count for nothing.
    void close(Time time) {
        if (time > since_) {
            fallback_ += in_fallback_ ? time - since_ : Duration{0};
            interruptions_ += was_charging_ && !charging_ ? 1 : 0;
            was_charging_ = charging_;
            since_ = time;
        }
    }

    /// Times that charging stopped before the car was full or gone.
    [[nodiscard]] int interruptions() const { return interruptions_; }
    [[nodiscard]] Duration fallback() const { return fallback_; }

private:
    Time since_ = Time::min();
    bool in_fallback_ = false;
    bool charging_ = false;
    bool was_charging_ = false;  // the same car, until `since_`
    int interruptions_ = 0;
    Duration fallback_{};
};

}  // namespace plugsim::studies
