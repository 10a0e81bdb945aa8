// The time ahead, cut into intervals within which nothing changes, and the load that cannot be steered in each.
#pragma once

#include <deque>

#include "plugins/common/slots.hpp"
#include "profile.hpp"

namespace plugsim::valley_fill {

/// The concentrator's forecast. It is read once, so that one plan after another sees the same steps.
class Forecast {
public:
    /// Steps that are shorter than `resolution` are averaged.
    explicit Forecast(Duration resolution) : resolution_{resolution} {}

    /// Steps that cover the time from now until `end`.
    const std::deque<Step>& until(const Coordinator& coordinator, Time end) {
        while (!steps_.empty() && steps_.front().until <= coordinator.now()) {
            steps_.pop_front();
        }
        while (steps_.empty() || steps_.back().until < end) {
            steps_.push_back(read(coordinator, steps_.empty() ? coordinator.now() : steps_.back().until));
        }
        return steps_;
    }

private:
    [[nodiscard]] Step read(const Coordinator& coordinator, Time from) const {
        const Time end = slot_start(from, resolution_) + resolution_;
        const Step step = coordinator.forecast_kw(from);
        return step.until >= end ? step : Step{mean_forecast_kw(coordinator, from, end), end};
    }

    Duration resolution_;
    std::deque<Step> steps_;
};

struct Outlook {
    /// `cuts` are further times at which an interval must end, and the last of them ends the outlook. `changes` are
    /// rises and falls of the load on top of the forecast, in any order.
    Outlook(Time now, std::vector<Time> cuts, const std::deque<Step>& forecast, std::vector<Period> changes) {
        std::ranges::sort(cuts);
        std::ranges::stable_sort(changes, {}, &Period::from);
        auto step = forecast.begin();
        auto change = changes.begin();
        double added_kw = 0;
        edges.push_back(now);
        for (const Time cut : cuts) {
            for (Time time = edges.back(); time < cut; time = edges.back()) {
                for (; change != changes.end() && to_time(change->from) <= time; ++change) {
                    added_kw += change->power_kw;
                }
                step += step->until <= time ? 1 : 0;
                edges.push_back(std::min({cut, step->until, change != changes.end() ? to_time(change->from) : never}));
                hours.push_back(Hours{edges.back() - time}.count());
                load_kw.push_back(step->value + added_kw);
            }
        }
    }

    [[nodiscard]] std::size_t intervals_until(Time cut) const {
        return static_cast<std::size_t>(std::ranges::lower_bound(edges, cut) - edges.begin());
    }

    std::vector<Time> edges;  ///< one more than there are intervals
    std::vector<double> hours;
    std::vector<double> load_kw;
};

}  // namespace plugsim::valley_fill
