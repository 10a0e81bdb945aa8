#include "studies/statistics.hpp"

#include <boost/math/distributions/students_t.hpp>
#include <boost/math/special_functions/beta.hpp>

namespace plugsim::studies {
namespace {

constexpr double tail = 0.025;
using Policy = boost::math::policies::policy<boost::math::policies::promote_double<false>>;

}  // namespace

Estimate Moments::estimate() const {
    if (count_ < 2 || squares_ <= 0) {
        return {mean_, mean_, mean_};
    }
    const auto count = static_cast<double>(count_);
    const double t = quantile(boost::math::students_t_distribution<double, Policy>{count - 1}, 1 - tail);
    const double half_width = t * std::sqrt(squares_ / (count - 1) / count);
    return {mean_, mean_ - half_width, mean_ + half_width};
}

Estimate probability(std::uint64_t events, std::uint64_t trials, std::uint64_t unknown) {
    const auto all = static_cast<double>(trials + unknown);
    const auto fewest = static_cast<double>(events);
    const auto most = static_cast<double>(events + unknown);
    return {trials > 0 ? fewest / static_cast<double>(trials) : 0,
            fewest > 0 ? boost::math::ibeta_inv(fewest, all - fewest + 1, tail, Policy{}) : 0,
            most < all ? boost::math::ibeta_inv(most + 1, all - most, 1 - tail, Policy{}) : 1};
}

}  // namespace plugsim::studies
