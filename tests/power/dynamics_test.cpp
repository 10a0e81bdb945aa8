#include <gtest/gtest.h>

#include <algorithm>

#include "networks/power/frequency.hpp"
#include "networks/power/transformer_heat.hpp"
#include "scenarios/wander.hpp"

namespace plugsim::power {
namespace {

using namespace std::chrono_literals;
using scenarios::ReheatSettings;

// The same system from its block diagram, stepped by the midpoint rule.
struct SteppedSystem {
    ReheatSettings settings;
    double deviation = 0;
    double reheat = 0;

    void step(double imbalance_kw, double seconds) {
        const auto slopes = [&](double x, double z) {
            const double governor = -x / settings.droop;
            const double fraction = settings.high_pressure_fraction;
            return std::pair{(fraction * governor + z - imbalance_kw / settings.base_kva - settings.damping * x) /
                                 (2 * settings.inertia_s),
                             ((1 - fraction) * governor - z) / settings.reheat_time_s};
        };
        const auto [x1, z1] = slopes(deviation, reheat);
        const auto [x2, z2] = slopes(deviation + x1 * seconds / 2, reheat + z1 * seconds / 2);
        deviation += x2 * seconds;
        reheat += z2 * seconds;
    }
    [[nodiscard]] double hz() const { return 50 * (1 + deviation); }
};

TEST(ReheatFrequency, AgreesWithNumericalIntegrationWhateverItsDamping) {
    constexpr FrequencyBand band{49.8, 50.05};
    for (const ReheatSettings& settings :
         {ReheatSettings{1000, 3.5, 1, 0.05, 0.3, 8}, ReheatSettings{1000, 2, 1, 0.05, 0.7, 8},
          ReheatSettings{500, 6, 0, 0.04, 0, 4}}) {
        const auto model = reheat_frequency(settings, 50, Time{});
        SteppedSystem stepped{settings};
        Time time{};
        for (const auto& [imbalance_kw, length] : {std::pair{100.0, 7s}, {-60.0, 3s}, {40.0, 50s}}) {
            model->set_imbalance_kw(imbalance_kw);
            const Time end = time + length;
            const Time crossing = model->first_outside(band, time, end);
            FrequencySpan expected{stepped.hz(), stepped.hz(), 0};
            Time expected_crossing = engine::never;
            for (; time < end; time += 1ms) {
                expected_crossing = std::min(expected_crossing, band.excludes(stepped.hz()) ? time : engine::never);
                const double before_hz = stepped.hz();
                stepped.step(imbalance_kw, 1e-3);
                expected = {std::min(expected.min_hz, stepped.hz()), std::max(expected.max_hz, stepped.hz()),
                            expected.outside_hz_hours + band.distance_hz((before_hz + stepped.hz()) / 2) * 1e-3 / 3600};
            }
            const FrequencySpan span = model->advance(end, band);
            EXPECT_NEAR(model->at(end), stepped.hz(), 1e-5);
            EXPECT_NEAR(span.min_hz, expected.min_hz, 1e-5);
            EXPECT_NEAR(span.max_hz, expected.max_hz, 1e-5);
            EXPECT_NEAR(span.outside_hz_hours, expected.outside_hz_hours, 1e-7);
            EXPECT_NEAR(engine::in_seconds(crossing - expected_crossing), 0, 1.1e-3);
        }
    }
}

TEST(GeneratedFrequency, HasItsMeanSpreadAndMemory) {
    const auto steps = scenarios::draw_wander({60.005, 0.0153, 10s, 1s}, {Time{}, Time{48h}}, Time{}, {}, 0,
                                              engine::key_of("frequency"));
    double sum = 0;
    double squares = 0;
    double products = 0;
    for (std::size_t i = 10; i < steps.size(); ++i) {
        sum += steps[i].value - 60.005;
        squares += std::pow(steps[i].value - 60.005, 2);
        products += (steps[i].value - 60.005) * (steps[i - 10].value - 60.005);
    }
    const auto count = static_cast<double>(steps.size());
    EXPECT_NEAR(sum / count, 0, 7e-4);
    EXPECT_NEAR(std::sqrt(squares / count), 0.0153, 4e-4);
    EXPECT_NEAR(products / squares, std::exp(-1), 0.03);
}

TEST(TransformerHeat, AgesAnHourAnHourAtItsRating) {
    TransformerHeat heat{{}, 1, 20};
    heat.advance(1, 20, 24h);
    EXPECT_NEAR(heat.hot_spot_c(), 98, 1e-9);
    EXPECT_NEAR(heat.life_lost_hours(), 24, 1e-9);
}

// The standard's example, as the tests of Alliander's transformer-thermal-model give it, with their tolerance.
TEST(TransformerHeat, FollowsTheWorkedExample) {
    const scenarios::ThermalSettings onaf{0.8, 1.3, 0.5, 2, 2, 150min, 7min, 38.3, 20.3, 1000};
    TransformerHeat heat{onaf, 0, 25.6 + 12.7 - 38.3 * std::pow(1 / 1001.0, 0.8)};
    int minute = 0;
    for (const auto& [until, load, oil_c, hot_spot_c] : {std::tuple{190, 1.0, 61.9, 83.8},
                                                         {365, 0.6, 44.4, 54.0},
                                                         {500, 1.5, 89.2, 127.0},
                                                         {705, 0.3, 35.0, 37.54},
                                                         {730, 2.1, 67.9, 138.6},
                                                         {745, 0.0, 60.3, 75.3}}) {
        heat.advance(load, 25.6, std::chrono::minutes{until - minute});
        minute = until;
        EXPECT_NEAR(heat.top_oil_c(), oil_c, 1.5);
        EXPECT_NEAR(heat.hot_spot_c(), hot_spot_c, 1.5);
    }
}

TEST(TransformerHeat, IntegratesAgeingOverALongStep) {
    TransformerHeat heat{{}, 0.5, 20};
    heat.advance(1.5, 20, 10h);
    const double oil_from = 55 * std::pow(2.25 / 6, 0.8);
    const double oil_to = 55 * std::pow(12.25 / 6, 0.8);
    double hours = 0;
    for (int second = 0; second < 36'000; ++second) {
        const double t = second + 0.5;
        const double hot_c = 20 + oil_to + (oil_from - oil_to) * std::exp(-t / 10'800) + 23 * std::pow(1.5, 1.6) +
                             23 * (std::pow(0.5, 1.6) - std::pow(1.5, 1.6)) * std::exp(-t / 480);
        hours += std::exp2((hot_c - 98) / 6) / 3600;
    }
    EXPECT_NEAR(heat.life_lost_hours() / hours, 1, 1e-3);
}

}  // namespace
}  // namespace plugsim::power
