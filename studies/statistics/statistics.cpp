#include "studies/statistics/statistics.hpp"

#include <boost/math/distributions/binomial.hpp>
#include <boost/math/distributions/students_t.hpp>
#include <boost/math/special_functions/beta.hpp>
#include <boost/math/special_functions/gamma.hpp>

namespace plugsim::studies {
namespace {

using Policy = boost::math::policies::policy<boost::math::policies::promote_double<false>>;

// Of the gamma distribution with that mean and variance.
double gamma_quantile(double mean, double variance, double share) {
    if (variance <= mean * mean * 1e-9) {
        return mean;
    }
    return mean > 0 ? boost::math::gamma_p_inv(mean * mean / variance, share, Policy{}) * variance / mean : 0;
}

}  // namespace

double Moments::standard_error() const {
    const auto count = static_cast<double>(count_);
    return count_ > 1 && squares_ > 0 ? std::sqrt(squares_ / (count - 1) / count) : 0;
}

Estimate Moments::estimate() const { return around(mean_, standard_error(), count_); }

Estimate around(double mean, double standard_error, std::uint64_t count) {
    if (count < 2 || standard_error == 0) {
        return {mean, mean, mean};
    }
    const boost::math::students_t_distribution<double, Policy> spread{static_cast<double>(count - 1)};
    const double half_width = quantile(spread, 1 - usual_tail) * standard_error;
    return {mean, mean - half_width, mean + half_width};
}

Estimate probability(std::uint64_t events, std::uint64_t trials, std::uint64_t unknown, double tail) {
    const auto all = static_cast<double>(trials + unknown);
    const auto fewest = static_cast<double>(events);
    const auto most = static_cast<double>(events + unknown);
    return {trials > 0 ? fewest / static_cast<double>(trials) : 0,
            fewest > 0 ? boost::math::ibeta_inv(fewest, all - fewest + 1, tail, Policy{}) : 0,
            most < all ? boost::math::ibeta_inv(most + 1, all - most, 1 - tail, Policy{}) : 1};
}

Estimate probability_at_event(std::uint64_t events, std::uint64_t trials) {
    const Estimate before_the_last = probability(events - 1, trials - 1);
    return {before_the_last.mean, probability(events, trials).low, before_the_last.high};
}

std::uint64_t events_needed(double precision) {
    // The interval is widest for a rare event, whose waiting time has a gamma distribution.
    const auto enough = [&](double events) {
        const double width =
            gamma_quantile(events, events, 1 - usual_tail) - gamma_quantile(events, events, usual_tail);
        return width / 2 <= precision * (events - 1);
    };
    double events = std::max(3.0, std::floor(std::pow(1.9599 / precision, 2)));
    while (!enough(events)) {
        ++events;
    }
    return static_cast<std::uint64_t>(events);
}

Estimate sparse_mean(const Moments& values, double next) {
    const double mean = values.mean();
    const double variance = std::pow(values.standard_error(), 2);
    const double step = next / std::max(1.0, static_cast<double>(values.count()));
    return {mean, gamma_quantile(mean, variance, usual_tail),
            gamma_quantile(mean + step, variance + step * step, 1 - usual_tail)};
}

std::pair<std::int64_t, std::int64_t> enclosing_ranks(std::uint64_t count, double share) {
    // The number of values below the quantile is binomial.
    const boost::math::binomial_distribution<double, Policy> below{static_cast<double>(count), share};
    const auto first_reaching = [&](double chance) {
        auto number = static_cast<std::int64_t>(std::max(0.0, mean(below) - 3 * standard_deviation(below) - 2));
        while (cdf(below, static_cast<double>(number)) < chance) {
            ++number;
        }
        return number;
    };
    return {first_reaching(usual_tail), first_reaching(1 - usual_tail) + 1};
}

}  // namespace plugsim::studies
