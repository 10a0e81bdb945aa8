// The mathematics of vehicle-to-grid, as plain functions.
#include <gmock/gmock.h>

#include "maths/droop.hpp"

#include "agents/response.hpp"
#include "maths/perceptron.hpp"
#include "plugins/v2g-fleet/sharing.hpp"
#include "studies/metrics/battery.hpp"

namespace plugsim {
namespace {

using namespace std::chrono_literals;
using testing::DoubleNear;
using testing::Pointwise;

/// A 40 kWh car at a 10 kW charger that leaves at hour 10.
Status car(double soc, double target_soc) {
    return {.rating_kw = 10,
            .discharge_rating_kw = 10,
            .stated_departure = to_abi(Time{10h}),
            .needed_kwh = std::max(0.0, target_soc - soc) * 40 / 0.8,
            .max_power_kw = 10,
            .accepted_kw = 10,
            .max_discharge_kw = 10,
            .capacity_kwh = 40,
            .state_of_charge = soc,
            .arrival_soc = soc,
            .target_soc = target_soc,
            .min_soc = 0.3,
            .max_soc = 0.9,
            .usable_kwh = unlimited,
            .efficiency = 0.8,
            .discharge_efficiency = 0.5,
            .taper_soc = 1};
}

double hour_of(Time time) { return Hours{time.time_since_epoch()}.count(); }

TEST(Droop, HasADeadBandAStepAndALimit) {
    const Droop stepped{200, 0.01, 10};
    const Droop continuous{200, 0.01, 10, true};
    EXPECT_EQ(stepped.power_kw(60.01 - 60), 0);
    EXPECT_DOUBLE_EQ(stepped.power_kw(0.02), 4);
    EXPECT_DOUBLE_EQ(continuous.power_kw(-0.02), -2);
    EXPECT_EQ(stepped.power_kw(-0.2), -10);
}

TEST(BatteryPlan, TheWindowIsAsWideAsTheUsableEnergyAndStaysInTheBand) {
    const auto window = [](double soc, double target_soc, double usable_kwh) {
        Status status = car(soc, target_soc);
        status.usable_kwh = usable_kwh;
        const auto [low, high] = regulation_window(status);
        return std::vector{low, high};
    };
    EXPECT_THAT(window(0.5, 0.7, unlimited), Pointwise(DoubleNear(1e-12), {0.3, 0.9}));
    EXPECT_THAT(window(0.5, 0.7, 16), Pointwise(DoubleNear(1e-12), {0.4, 0.8}));
    EXPECT_THAT(window(0.9, 0.8, 16), Pointwise(DoubleNear(1e-12), {0.5, 0.9}));
    EXPECT_THAT(window(0.4, 0.9, 4), Pointwise(DoubleNear(1e-12), {0.4, 0.5}));
    EXPECT_THAT(window(0.1, 0.9, 4), Pointwise(DoubleNear(1e-12), {0.3, 0.4}));
}

TEST(BatteryPlan, HeadroomIsLimitedByPowerOrByEnergy) {
    const Headroom room = headroom(car(0.85, 0.8), Hours{0.5});
    EXPECT_NEAR(room.in_kw, 2 / 0.8 / 0.5, 1e-9);
    EXPECT_EQ(room.out_kw, 10);
}

TEST(BatteryPlan, TheReleaseLeavesJustTimeToGoUpOrDown) {
    EXPECT_NEAR(hour_of(latest_release(car(0.5, 0.9), {})), 8, 1e-9);
    EXPECT_NEAR(hour_of(latest_release(car(0.5, 0.9), {.power_kw = 5, .margin = 30min})), 5.5, 1e-9);
    EXPECT_NEAR(hour_of(latest_release(car(0.9, 0.4), {})), 9, 1e-9);
    EXPECT_NEAR(scheduled_kw(car(0.5, 0.9), Hours{10}), 2, 1e-12);
    EXPECT_NEAR(scheduled_kw(car(0.9, 0.4), Hours{10}), -1, 1e-12);
}

TEST(BatteryPlan, FeedingFlatOutForTheTimeToSpareUsesUpAllSlack) {
    const Hours spare = time_to_spare(car(0.8, 0.9), {}, Time{9h});
    const double soc = 0.8 - 10 * spare.count() / 0.5 / 40;
    EXPECT_NEAR(hour_of(latest_release(car(soc, 0.9), {})), 9 + spare.count(), 1e-8);
}

TEST(Sharing, FollowsTheHeadroomInEachDirection) {
    const auto shares = v2g_fleet::share_by_headroom(std::vector<Headroom>{{6, 0}, {2, 0}, {0, 0}}, 0.5);
    EXPECT_THAT(shares, testing::ElementsAre(testing::FieldsAre(0.375, 0), testing::FieldsAre(0.125, 0),
                                             testing::FieldsAre(0, 0)));
    EXPECT_THAT(v2g_fleet::around({10, 10}, 4), testing::FieldsAre(6, 14));
}

TEST(Sharing, TheSunOfThePresentGoesOnlyToWhatCannotWait) {
    const auto plan = [](const std::vector<v2g_fleet::SolarNeed>& needs) {
        return v2g_fleet::plan_solar_kw(needs, {5, 4, -3, 4}, Hours{1}, Hours{1});
    };
    EXPECT_THAT(plan({{8, 10, 4}}), testing::ElementsAre(0));
    EXPECT_THAT(plan({{8, 3, 4}}), testing::ElementsAre(2));
    EXPECT_THAT(plan({{6, 10, 2}, {4, 10, 4}}), testing::ElementsAre(2, 0));
    EXPECT_THAT(plan({{20, 10, 4}, {3, 10, 2}}), testing::ElementsAre(2, 3));
}

TEST(Response, StepsHaveTheEnergyOfTheDelayedRamp) {
    agents::Response response{{.rating_kw = 10, .response_delay = 3s, .ramp_kw_per_s = 0.7}};
    double energy_kws = 0;
    for (Time now{}; now < Time{60s};) {
        const double power_kw = response.follow(now < Time{10s} ? 10 : -2, now);
        const Time next = std::min(response.next_change(), Time{now < Time{10s} ? 10s : 60s});
        energy_kws += power_kw * engine::in_seconds(next - now);
        now = next;
    }
    // Up for 10 s to 7 kW, down by 9 kW, and level from then on.
    EXPECT_NEAR(energy_kws, 35 + 2.5 * 9 / 0.7 - 2 * (47 - 9 / 0.7), 1e-5);
    EXPECT_TRUE(response.settled());
}

TEST(Wear, CountsTheCyclesOfTheStandardsExample) {
    // ASTM E1049, figure 6: ranges of 3, 4, 6, 8 and 9 occur 0.5, 1.5, 0.5, 1 and 0.5 times.
    const scenarios::Scoring scoring{.full_cycles = 1000, .depth_exponent = 2};
    studies::BatteryHistory history;
    for (const double load : {-2, 0, 1, -3, 5, 5, -1, 3, -4, 4, -2}) {
        history.add(0.5 + load / 10, scoring);
    }
    EXPECT_NEAR(history.wear(scoring), (0.5 * 9 + 1.5 * 16 + 0.5 * 36 + 64 + 0.5 * 81) / 100 / 1000, 1e-15);
    EXPECT_NEAR(history.travelled(), 4.6, 1e-12);
}

TEST(Perceptron, ItsGradientIsThatOfFiniteDifferences) {
    const maths::Perceptron network{2, {0.3, -0.8, 0.1, 1.2, 0.9, 0.4, -0.5, -0.7, 0.2}};
    const std::array input{0.6, -0.4};
    std::vector<double> gradient(network.weights.size());
    const double output = network.output(input, gradient);
    EXPECT_NEAR(output, 1.2 * std::tanh(0.6) - 0.7 * std::tanh(-0.12) + 0.2, 1e-12);
    for (std::size_t i = 0; i < gradient.size(); ++i) {
        maths::Perceptron moved = network;
        moved.weights[i] += 1e-7;
        EXPECT_NEAR(gradient[i], (moved.output(input) - output) / 1e-7, 1e-6);
    }
}

TEST(Perceptron, TrainingFindsTheNoiseAndDoesNotFitIt) {
    const engine::RandomStream stream{{}, 0, 0};
    const auto train = [&](double amplitude) {
        std::vector<double> inputs(300);
        std::vector<double> targets(inputs.size());
        for (std::size_t i = 0; i < inputs.size(); ++i) {
            inputs[i] = 2 * stream.at(i) - 1;
            targets[i] = amplitude * std::sin(4 * inputs[i]) + 0.1 * engine::normal_score(stream.at(i, 1));
        }
        return maths::train_perceptron(inputs, targets, 20);
    };
    const maths::TrainedPerceptron wave = train(1);
    EXPECT_NEAR(wave.noise_sd, 0.1, 0.012);
    EXPECT_LT(wave.effective_weights, 15) << "of 61";
    for (int tenths = -9; tenths <= 9; ++tenths) {
        EXPECT_NEAR(wave.network.output(std::array{tenths / 10.0}), std::sin(0.4 * tenths), 0.05);
    }
    EXPECT_NEAR(train(0).network.output(std::array{0.5}), 0, 0.02);
}

}  // namespace
}  // namespace plugsim
