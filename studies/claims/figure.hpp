// A simulated figure, and its ratio to or difference from another.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "studies/statistics/statistics.hpp"

namespace plugsim::studies {

struct Figure {
    std::string metric;
    /// By replication; NaN where the run failed. Empty for a figure that is no mean, such as a capacity.
    std::vector<double> values;
    Estimate estimate;
};

/// Figures with values are paired by replication, over those that both have. A single value pairs with each.
Estimate difference(const Figure& figure, const Figure& other);
/// Of the means, with an interval by the delta method. Nothing if the other is zero.
std::optional<Estimate> ratio(const Figure& figure, const Figure& other);

}  // namespace plugsim::studies
