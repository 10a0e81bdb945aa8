// Estimates with 95% intervals.
#pragma once

#include <cstdint>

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
    /// Student's t interval. One value has no spread to go by, and its interval is that value.
    [[nodiscard]] Estimate estimate() const;

private:
    std::uint64_t count_ = 0;
    double mean_ = 0;
    double squares_ = 0;
};

/// The exact interval of Clopper and Pearson (1934). `unknown` further trials have no outcome: the lower end counts
/// them as misses and the upper end as events.
Estimate probability(std::uint64_t events, std::uint64_t trials, std::uint64_t unknown = 0);

}  // namespace plugsim::studies
