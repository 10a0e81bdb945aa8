#include "studies/statistics.hpp"

#include <gtest/gtest.h>

#include <cmath>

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

}  // namespace
}  // namespace plugsim::studies
