// Estimates with 95% intervals.
#pragma once

#include <cstdint>
#include <utility>

namespace plugsim::studies {

struct Estimate {
    double mean = 0;
    double low = 0;
    double high = 0;
};

/// A running mean and variance (Welford, 1962).
class Moments {
public:
    void add(double value) {
        ++count_;
        const double step = value - mean_;
        mean_ += step / static_cast<double>(count_);
        squares_ += step * (value - mean_);
    }
    [[nodiscard]] std::uint64_t count() const { return count_; }
    [[nodiscard]] double mean() const { return mean_; }
    /// Of the mean.
    [[nodiscard]] double standard_error() const;
    /// Student's t interval. One value has no spread to go by, and its interval is that value.
    [[nodiscard]] Estimate estimate() const;

private:
    std::uint64_t count_ = 0;
    double mean_ = 0;
    double squares_ = 0;
};

/// The share of studies whose interval misses on one given side.
inline constexpr double usual_tail = 0.025;

/// The exact interval of Clopper and Pearson (1934). `unknown` further trials have no outcome: the lower end counts
/// them as misses and the upper end as events.
Estimate probability(std::uint64_t events, std::uint64_t trials, std::uint64_t unknown = 0, double tail = usual_tail);

/// The same for trials that were stopped at a number of events fixed beforehand, so that the last was an event. The
/// estimate is the unbiased one (Haldane, 1945), and the interval is exact for that rule.
Estimate probability_at_event(std::uint64_t events, std::uint64_t trials);
/// The number of events at which that interval's half-width is at most `precision` times its estimate, whatever the
/// probability.
std::uint64_t events_needed(double precision);

/// For the mean of values that are mostly zero and never negative. It is skewed like that of a weighted sum of
/// Poisson counts (Fay and Feuer, 1997). `next` is the value that one more event would be likely to add.
Estimate sparse_mean(const Moments& values, double next);

/// The ranks, from 1, of the two values in a sample of `count` that enclose a quantile. Either lies outside the sample
/// if that is too small.
std::pair<std::int64_t, std::int64_t> enclosing_ranks(std::uint64_t count, double share);

/// Student's t interval around `mean`.
Estimate around(double mean, double standard_error, std::uint64_t count);

}  // namespace plugsim::studies
