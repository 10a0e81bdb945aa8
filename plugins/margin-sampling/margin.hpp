// The concentrator's daily reckoning (Yu et al., arXiv:2306.13154, eq. 3-11 and 19).
// Each series is a day's equal slots.
#pragma once

#include <functional>

#include "history.hpp"
#include "maths/mixture_fit.hpp"

namespace plugsim::margin_sampling {

struct Baseline {
    std::vector<double> power_kw;
    std::size_t components = 0;  ///< 0 if no mixture could be fitted
};

/// Algorithm 1: the expected load of the cars that take no commands. It fits a mixture to the N charges of X days,
/// draws N / X by Latin hypercube, and spreads each one's energy over its duration. Without a mixture, it is the mean
/// load of the charges themselves.
Baseline estimate_baseline(const Sample& charges, std::size_t slots, const maths::FitOptions& options,
                           const std::function<double()>& random);

/// ζ = limit − load, and no less than 0.
std::vector<double> margin_under(double limit_kw, std::span<const double> load_kw);

}  // namespace plugsim::margin_sampling
