// The bound's row in a comparison, and each controller's distance from it.
#pragma once

#include "studies/compare/compare.hpp"

namespace plugsim::studies {

inline constexpr const char* bound_name = "bound";

class BoundTally {
public:
    /// Throws an InputError if one of the controllers has the bound's name.
    explicit BoundTally(const Case& about);

    void add(const ComparedRun& run);
    void report(Comparison& comparison) const;

private:
    static constexpr std::size_t metric_count = 4;
    using Values = std::array<double, metric_count>;
    using Tally = std::array<Moments, metric_count>;

    std::vector<std::optional<Values>> latest_;  // by controller
    std::vector<Tally> distances_;
    Tally bounds_;
    std::uint64_t overloads_ = 0;
    Notebook failures_{"", false};
};

}  // namespace plugsim::studies
