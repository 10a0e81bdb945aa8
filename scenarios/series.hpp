// A quantity that changes in steps. Copies share their data.
#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "engine/time.hpp"

namespace plugsim::scenarios {

class Series {
public:
    /// The most steps that a series may have within a run.
    static constexpr std::size_t max_steps = 50'000'000;

    struct Step {
        Time from;
        double value;
    };

    /// Zero throughout.
    Series();
    explicit Series(double constant) : Series{std::vector<Step>{{Time{}, constant}}} {}
    /// `steps` are in order of time; of several at one time the last counts. The first also holds before its time,
    /// and the last for ever.
    explicit Series(std::vector<Step> steps);

    /// From `start` on. Steps may be out of order where the clock skips an hour; the later wall time then counts.
    static Series from_wall_times(std::vector<Step> steps, Time start);

    /// Neighbours differ in value.
    [[nodiscard]] const std::vector<Step>& steps() const { return data_->steps; }
    /// The value at `time`. `until` receives the time of the next change.
    double at(Time time, Time& until) const;
    /// Equal for series that agree at all times.
    [[nodiscard]] std::uint64_t digest() const { return data_->digest; }

private:
    struct Data {
        std::vector<Step> steps;
        std::uint64_t digest;
    };
    std::shared_ptr<const Data> data_;
};

/// Walks through a series in order of time.
class SeriesCursor {
public:
    SeriesCursor(const Series& series, Time start) : steps_{series.steps()} { advance(start); }

    void advance(Time time) {
        while (next_change() <= time) {
            ++position_;
        }
    }
    [[nodiscard]] double value() const { return steps_[position_].value; }
    [[nodiscard]] Time next_change() const {
        return position_ + 1 < steps_.size() ? steps_[position_ + 1].from : engine::never;
    }

private:
    const std::vector<Series::Step>& steps_;
    std::size_t position_ = 0;
};

/// `operation` applied to two series at each time from `start` on.
template <typename Operation>
Series combine(const Series& left, const Series& right, Time start, Operation operation) {
    std::vector<Series::Step> steps;
    SeriesCursor first{left, start};
    SeriesCursor second{right, start};
    for (Time time = start; time < engine::never; time = std::min(first.next_change(), second.next_change())) {
        first.advance(time);
        second.advance(time);
        steps.push_back({time, operation(first.value(), second.value())});
    }
    return Series{std::move(steps)};
}

}  // namespace plugsim::scenarios
