// Quantiles of any number of values in bounded memory.
//
// Values are counted in bins of their leading bits, as few bits being dropped as keep the bins within a limit. Up to
// that many distinct values are therefore kept exactly. An interval reaches to the far ends of the bins that hold its
// order statistics, so binning can only widen it.
#pragma once

#include <optional>
#include <vector>

#include "studies/statistics/statistics.hpp"

namespace plugsim::studies {

class Quantiles {
public:
    void add(double value) {
        pending_.push_back(value);
        if (pending_.size() == batch) {
            settle();
        }
    }
    /// Nothing if there are too few values for its interval: 6 for the median, 72 for 0.95 and 368 for 0.99.
    [[nodiscard]] std::optional<Estimate> estimate(double share);
    [[nodiscard]] std::uint64_t count() {
        settle();
        return count_;
    }
    /// The value of that rank, from 1 up to what `count` last gave.
    [[nodiscard]] double at_rank(std::uint64_t rank) const { return ranked(rank).mean; }

private:
    static constexpr std::size_t batch = 512;
    static constexpr std::size_t most_bins = 1024;
    struct Bin {
        double min;
        double max;
        std::uint64_t count;
    };

    void settle();
    void join_bins();
    /// The value of that rank, from 1, and the ends of its bin.
    [[nodiscard]] Estimate ranked(std::uint64_t rank) const;

    std::vector<double> pending_;
    std::vector<Bin> bins_;  // in order
    std::uint64_t count_ = 0;
    int dropped_bits_ = 0;
};

}  // namespace plugsim::studies
