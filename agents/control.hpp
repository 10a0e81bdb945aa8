// What steers the chargers in one run: a strategy and, if it is coordinated, perhaps a fallback.
#pragma once

#include "agents/site.hpp"
#include "plugins/host/instance.hpp"

namespace plugsim::agents {

struct Control {
    const host::Strategy* strategy = nullptr;  ///< null leaves the cars out
    const host::Strategy* fallback = nullptr;
    bool fallback_before_first_command = false;

    [[nodiscard]] bool coordinated() const {
        return strategy != nullptr && strategy->descriptor().coordinator != nullptr;
    }
};

/// What every agent knows: the local clock and the published tariff.
template <typename Services>
class PublicKnowledge : public Services {
public:
    explicit PublicKnowledge(const scenarios::Trace& trace)
        : clock_{trace.clock}, prices_{trace.background.price_per_kwh} {}

    [[nodiscard]] Time next_time_of_day(Duration time_of_day, Time from) const final {
        return clock_.next(time_of_day, from);
    }
    double price(Time time, Time& until) const final { return prices_.at(time, until); }

private:
    const scenarios::Clock& clock_;
    const scenarios::Series& prices_;
};

}  // namespace plugsim::agents
