#include "scenarios/distribution.hpp"

#include <algorithm>
#include <boost/math/distributions/gamma.hpp>
#include <boost/math/distributions/lognormal.hpp>
#include <boost/math/distributions/normal.hpp>

namespace plugsim::scenarios {
namespace {

using Family = Distribution::Family;
// Boost would otherwise work in long double, which is slower and differs between processors.
using Policy = boost::math::policies::policy<boost::math::policies::promote_double<false>>;

// Calls `action` with the uncut distribution of the distance from the origin.
template <typename Action>
double with_law(const Distribution::Shape& shape, Action action) {
    const double mean = shape.mean - shape.origin;
    if (shape.family == Family::normal) {
        return action(boost::math::normal_distribution<double, Policy>{mean, shape.sd});
    }
    const double relative_variance = (shape.sd / mean) * (shape.sd / mean);
    if (shape.family == Family::gamma) {
        return action(boost::math::gamma_distribution<double, Policy>{1 / relative_variance, mean * relative_variance});
    }
    const double log_variance = std::log1p(relative_variance);
    return action(boost::math::lognormal_distribution<double, Policy>{std::log(mean) - log_variance / 2,
                                                                      std::sqrt(log_variance)});
}

double probability_below(const Distribution::Shape& shape, double value) {
    if (std::isinf(value)) {
        return value > 0 ? 1 : 0;
    }
    if (shape.family != Family::normal && value <= shape.origin) {
        return 0;
    }
    return with_law(shape, [&](const auto& law) { return cdf(law, value - shape.origin); });
}

}  // namespace

Distribution::Distribution(const Shape& shape) : shape_{shape} {
    if (shape.family == Family::uniform || fixed()) {
        return;
    }
    if (shape.sd == 0) {
        shape_.family = Family::fixed;
        mass_ = shape.mean >= shape.min && shape.mean <= shape.max ? 1 : 0;
        return;
    }
    below_ = probability_below(shape, shape.min);
    mass_ = probability_below(shape, shape.max) - below_;
}

double Distribution::quantile(double probability) const {
    if (fixed()) {
        return shape_.mean;
    }
    if (shape_.family == Family::uniform) {
        return shape_.min + probability * (shape_.max - shape_.min);
    }
    const double uncut = std::clamp(below_ + probability * mass_, 0x1p-60, 1 - 0x1p-53);
    const double distance = with_law(shape_, [&](const auto& law) { return boost::math::quantile(law, uncut); });
    return std::clamp(shape_.origin + distance, shape_.min, shape_.max);
}

}  // namespace plugsim::scenarios
