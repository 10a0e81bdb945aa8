#include <gtest/gtest.h>

#include <numbers>
#include <numeric>
#include <random>

#include "maths/day_circle.hpp"
#include "maths/deconvolution.hpp"
#include "maths/latin_hypercube.hpp"
#include "maths/mixture_fit.hpp"
#include "scenarios/loading/model_file.hpp"
#include "tests/support/files.hpp"

namespace plugsim::maths {
namespace {

constexpr Matrix unit{{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
constexpr Matrix tilted{{{4, 1, 0.5}, {1, 1, 0.2}, {0.5, 0.2, 2}}};

struct Uniform {
    std::mt19937_64 bits{7};
    double operator()() { return (static_cast<double>(bits() >> 12) + 0.5) * 0x1p-52; }
};

Mixture two_clusters() { return *Mixture::of({{0.3, {0, 0, 0}, tilted}, {0.7, {12, 8, -9}, unit}}); }

std::vector<Point> draws(const Mixture& mixture, std::size_t count) {
    std::vector<Point> points(count);
    Uniform random;
    for (Point& point : points) {
        point = mixture.point_at({random(), random(), random(), random()});
    }
    return points;
}

TEST(Mixture, HasTheDensityOfTheFormula) {
    const auto mixture = Mixture::of({{1, {0, 0, 0}, unit}, {3, {2, 0, 0}, unit}});
    std::array<double, 2> shares{};
    EXPECT_NEAR(mixture->log_density({1, 1, 1}, shares), -1.5 - 1.5 * std::log(2 * std::numbers::pi), 1e-12);
    EXPECT_NEAR(shares[1], 0.75, 1e-12);
    EXPECT_NEAR(mixture->share_below(0, 2), 0.25 * 0.9772498681 + 0.75 * 0.5, 1e-9);
}

TEST(Mixture, RefusesWhatHasNoDensity) {
    EXPECT_FALSE(Mixture::of({}));
    EXPECT_FALSE(Mixture::of({{0, {}, unit}}));
    EXPECT_FALSE(Mixture::of({{1, {std::nan(""), 0, 0}, unit}}));
    EXPECT_FALSE(Mixture::of({{1, {}, {{{1, 1, 0}, {1, 1, 0}, {0, 0, 1}}}}}));
}

TEST(MixtureFit, RecoversTheMixtureThatMadeThePoints) {
    const auto fitted = fit_mixture(draws(two_clusters(), 4000), {});
    ASSERT_EQ(fitted->size(), 2);
    const Gaussian small = std::ranges::min(fitted->components(), {}, &Gaussian::weight);
    EXPECT_NEAR(small.weight, 0.3, 0.025);
    for (std::size_t row = 0; row < 3; ++row) {
        EXPECT_NEAR(small.mean[row], 0, 0.2);
        for (std::size_t column = 0; column < 3; ++column) {
            EXPECT_NEAR(small.covariance[row][column], tilted[row][column], 0.15 * (1 + tilted[row][column]));
        }
    }
}

// Unlike BIC, these two may keep a spare component however many points there are.
TEST(MixtureFit, TheOtherCriteriaForetellNewPointsAsWellAsTheTruth) {
    const std::vector<Point> points = draws(two_clusters(), 6000);
    const std::span fresh = std::span{points}.last(2000);
    for (const Criterion criterion : {Criterion::aic, Criterion::held_out}) {
        const auto fitted = fit_mixture(std::span{points}.first(4000), {.criterion = criterion});
        EXPECT_NEAR(fitted->mean_log_density(fresh), two_clusters().mean_log_density(fresh), 0.02);
    }
}

TEST(MixtureFit, NoStepLowersTheLikelihood) {
    const std::vector<Point> points = draws(two_clusters(), 300);
    Mixture mixture = *Mixture::of({{1, {4, 4, 0}, tilted}, {1, {5, 3, -4}, tilted}});
    for (int step = 0; step < 20; ++step) {
        const double before = mixture.mean_log_density(points);
        mixture = refine(mixture, points, {.variance_floor = 0, .max_steps = 1}).value();
        EXPECT_GE(mixture.mean_log_density(points), before - 1e-12);
    }
}

TEST(MixtureFit, DegenerateInputGivesASmallerMixtureOrNone) {
    const std::vector<Point> same(50, Point{19, 2, 14});
    const auto spot = fit_mixture(same, {});
    ASSERT_EQ(spot->size(), 1);
    EXPECT_EQ(spot->components()[0].mean, same[0]);
    EXPECT_FALSE(fit_mixture(same, {.min_components = 2}));
    EXPECT_FALSE(fit_mixture(draws(two_clusters(), fewest_points - 1), {}));
    EXPECT_TRUE(fit_mixture(draws(two_clusters(), fewest_points), {.criterion = Criterion::held_out}));
}

TEST(LatinHypercube, PutsOnePointInEachStratumOfEachAxis) {
    const auto points = latin_hypercube(200, Uniform{});
    double product = 0;
    for (std::size_t axis = 0; axis < 4; ++axis) {
        std::vector<int> counts(200);
        for (const Uniforms& point : points) {
            ++counts.at(static_cast<std::size_t>(point[axis] * 200));
            product += point[axis] * point[(axis + 1) % 4] / 800;
        }
        EXPECT_EQ(counts, std::vector<int>(200, 1));
    }
    EXPECT_NEAR(product, 0.25, 0.012);  // a third, if the axes were in step
}

TEST(DayCircle, KeepsAClusterAroundMidnightTogether) {
    std::vector<Point> points{{23, 0, 0}, {23.5, 0, 0}, {0.5, 0, 0}, {1, 0, 0}};
    EXPECT_NEAR(cut_at_quietest_hour(points), 12, 1);
    EXPECT_EQ(points[3][0] - points[0][0], 2);
}

TEST(DayCircle, SpreadsAChargeRoundMidnightAndOverDays) {
    std::vector<double> slots_kw(4);
    add_to_day(slots_kw, 21, 24 + 12, 2);
    EXPECT_EQ(slots_kw, (std::vector<double>{4, 3, 2, 3}));
}

// The problem is strictly convex, so the Karush-Kuhn-Tucker conditions single out its solution.
TEST(Deconvolution, MeetsTheConditionsOfOptimality) {
    Uniform random;
    for (int trial = 0; trial < 400; ++trial) {
        const std::size_t size = std::array<std::size_t, 5>{1, 2, 12, 37, 96}[trial % 5];
        const std::size_t width = 1 + static_cast<std::size_t>(random() * static_cast<double>(size));
        const double floor = 3 * random() - 1.2;
        std::vector<double> misfit(size);
        for (std::size_t slot = 0; slot < size; ++slot) {
            misfit[slot] = std::max(0.0, floor + std::sin(static_cast<double>(slot) / 15) + 0.3 * random());
        }
        const std::vector<double> p = deconvolve(misfit, width);
        for (std::size_t start = 0; start < size; ++start) {
            for (std::size_t ahead = 0; ahead < width; ++ahead) {
                misfit[(start + ahead) % size] -= p[start];
            }
        }
        for (std::size_t start = 0; start < size; ++start) {
            double descent = -deconvolution_ridge * static_cast<double>(width * width) * p[start];
            for (std::size_t ahead = 0; ahead < width; ++ahead) {
                descent += misfit[(start + ahead) % size];
            }
            ASSERT_GE(p[start], 0);
            ASSERT_LT(p[start] > 1e-7 ? std::abs(descent) : descent, 1e-6 * static_cast<double>(width)) << trial;
        }
    }
}

TEST(Behaviour, SurvivesItsFileAndCutsOffItsTails) {
    const scenarios::Behaviour saved{*Mixture::of({{1, {25, 2, 3}, tilted}}), 0.5, 30, 60, 11};
    const tests::Scratch scratch;
    const auto read = scenarios::read_behaviour(scratch.write("model.json", behaviour_to_json(saved)));
    EXPECT_EQ(read.stays_per_car_day, 0.5);
    EXPECT_NEAR(read.mixture.components()[0].covariance[2][0], 0.5, 1e-12);
    const auto usual = read.stay_at({0.5, 0.5, 0.5, 0.5});
    EXPECT_EQ(usual.time_of_day, std::chrono::hours{1});
    EXPECT_NEAR(engine::in_hours(usual.length), std::exp(2), 1e-9);
    EXPECT_NEAR(usual.energy_kwh, std::exp(3), 1e-9);
    EXPECT_EQ(read.stay_at({0.5, 0.5, 0.999, 0.999}).length, std::chrono::hours{30});
    EXPECT_EQ(read.stay_at({0.5, 0.5, 0.999, 0.999}).energy_kwh, 60);
    const auto brief = read.stay_at({0.5, 0.5, 0.001, 0.999});
    EXPECT_NEAR(brief.energy_kwh / engine::in_hours(brief.length), 11, 1e-9);
}

TEST(Behaviour, NamesTheLineOfAMistake) {
    const tests::Scratch scratch;
    const auto error_of = [&](const std::string& text) {
        return tests::message_of<scenarios::InputError>(
            [&] { scenarios::read_behaviour(scratch.write("m.yaml", text)); });
    };
    const std::string model =
        "kind: behaviour\nformat: 1\nstays_per_car_day: 1\nmax_stay_hours: 9\nmax_energy_kwh: 9\nmax_mean_power_kw: 9\n"
        "components:\n- weight: 1\n  arrival_hours: {mean: 1, sd: 1}\n  log_stay_hours: {mean: 1, sd: 1}\n"
        "  log_energy_kwh: {mean: 1, sd: 1}\n";
    EXPECT_EQ(error_of(model), "no error");
    EXPECT_NE(error_of(model + "  correlations: {arrival_stay: 0.9, arrival_energy: 0.9, stay_energy: -0.9}\n")
                  .find("m.yaml:12:3: no three quantities"),
              std::string::npos);
    EXPECT_NE(error_of("format: 1\n").find("not a model"), std::string::npos);
    EXPECT_NE(error_of("kind: behaviour\nformat: 2\n").find("m.yaml:2:1: this model has format 2"), std::string::npos);
}

}  // namespace
}  // namespace plugsim::maths
