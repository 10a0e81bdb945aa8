#include "studies/statistics/statistics.hpp"

#include <gtest/gtest.h>

#include <cmath>
#include <random>

#include "studies/claims/figure.hpp"
#include "studies/risk/capacity.hpp"
#include "studies/statistics/quantiles.hpp"

namespace plugsim::studies {
namespace {

TEST(Moments, GiveStudentsInterval) {
    Moments moments;
    for (const double value : {1, 2, 3, 4, 5}) {
        moments.add(value);
    }
    // The 97.5% point of t with four degrees of freedom is 2.776445.
    EXPECT_DOUBLE_EQ(moments.estimate().mean, 3);
    EXPECT_NEAR(moments.estimate().high, 3 + 2.776445 * std::sqrt(2.5 / 5), 1e-6);
}

TEST(Probability, StaysRightAtTheEndsAndWidensForUnknownOutcomes) {
    EXPECT_EQ(probability(0, 100).low, 0);
    EXPECT_NEAR(probability(0, 100).high, 1 - std::pow(0.025, 0.01), 1e-12);
    EXPECT_NEAR(probability(100, 100).low, std::pow(0.025, 0.01), 1e-12);
    EXPECT_EQ(probability(0, 90, 10).low, 0);
    EXPECT_EQ(probability(0, 90, 10).high, probability(10, 100).high);
}

TEST(Probability, StoppingAtAnEventKeepsItUnbiasedAndCovered) {
    constexpr int studies = 4000;
    const std::uint64_t needed = events_needed(0.5);
    std::mt19937_64 random{1};
    for (const double truth : {0.6, 0.01}) {
        Moments estimates;
        int covered = 0;
        for (int study = 0; study < studies; ++study) {
            const std::uint64_t misses = std::negative_binomial_distribution<std::uint64_t>{needed, truth}(random);
            const Estimate estimate = probability_at_event(needed, needed + misses);
            estimates.add(estimate.mean);
            covered += estimate.low <= truth && truth <= estimate.high ? 1 : 0;
            ASSERT_LE(estimate.high - estimate.low, estimate.mean);
        }
        EXPECT_NEAR(estimates.mean(), truth, 4 * estimates.standard_error());
        EXPECT_GT(covered, 0.94 * studies);
    }
}

TEST(Quantiles, LieBetweenTheTabulatedOrderStatistics) {
    Quantiles quantiles;
    for (int value = 100; value > 0; --value) {
        quantiles.add(value);
    }
    // Of a hundred values, the 40th and the 61st enclose the median with a probability of 96.5%.
    const Estimate median = quantiles.estimate(0.5).value_or(Estimate{});
    EXPECT_EQ(median.low, 40);
    EXPECT_EQ(median.high, 61);
    EXPECT_FALSE(quantiles.estimate(0.99));
}

TEST(Quantiles, StayNearTheTruthOnceValuesAreBinned) {
    Quantiles quantiles;
    for (int step = 0; step < 200'000; ++step) {
        quantiles.add(step * 7 % 200'000 / 1000.0 - 50);
    }
    for (const double share : {0.05, 0.5, 0.99}) {
        const Estimate estimate = quantiles.estimate(share).value_or(Estimate{});
        EXPECT_LE(estimate.low, 200 * share - 50);
        EXPECT_GE(estimate.high, 200 * share - 50);
        EXPECT_LT(estimate.high - estimate.low, 10);
    }
}

TEST(Apportion, KeepsProportionsAndNeverTakesACarAway) {
    const std::vector<double> weights{6, 3, 1, 0};
    EXPECT_EQ(apportion(20, weights), (std::vector<std::uint64_t>{12, 6, 2, 0}));
    for (std::uint64_t cars = 0; cars < 50; ++cars) {
        EXPECT_TRUE(std::ranges::equal(apportion(cars, weights), apportion(cars + 1, weights), std::less_equal{}));
    }
}

TEST(Figure, IsPairedByReplication) {
    const Figure half{.values = {1, 5, std::nan(""), 9}};
    const Figure whole{.values = {2, 10, 1000, 18}};
    const Estimate share = ratio(half, whole).value_or(Estimate{});
    EXPECT_DOUBLE_EQ(share.low, 0.5);
    EXPECT_DOUBLE_EQ(share.high, 0.5);
    EXPECT_DOUBLE_EQ(difference(half, {.values = {1}}).mean, 4);
    EXPECT_FALSE(ratio(half, {.values = {0}}));
}

}  // namespace
}  // namespace plugsim::studies
