// The bundled local strategies. Unless a case says otherwise, the car stays from 0 h to 10 h and needs 20 kWh at 10 kW.
#include <gtest/gtest.h>

#include "tests/plugins/stand_in.hpp"

namespace plugsim::tests {
namespace {

struct Case {
    const char* what;
    Settings settings;
    Car car;
    Changes expected;
    std::optional<double> taken_over_at;
};

void check(const std::string& plugin, double until, const std::vector<Case>& cases) {
    for (const Case& one : cases) {
        StandInCharger charger{bundled(plugin), one.settings};
        if (one.taken_over_at) {
            charger.take_over(one.car, *one.taken_over_at);
        } else {
            charger.plug_in(one.car);
        }
        EXPECT_EQ(charger.changes_until(until), one.expected) << plugin << ": " << one.what;
    }
}

/// The hours at which 400 replications start charging should fill the quarters of [from, to] evenly.
void expect_uniform_starts(const std::string& plugin, const Settings& settings, double from, double to) {
    const host::Library library = bundled(plugin);
    std::map<double, int> quarters;
    for (std::uint64_t replication = 0; replication < 400; ++replication) {
        StandInCharger charger{library, settings, replication};
        charger.plug_in({.arrival = 18});
        ++quarters[std::floor(4 * (charger.changes_until(24).at(0).hours - from) / (to - from))];
    }
    EXPECT_EQ(quarters.size(), 4U);
    for (const double quarter : {0, 1, 2, 3}) {
        EXPECT_NEAR(quarters[quarter], 100, 35);  // four standard deviations of Binomial(400, 1/4)
    }
}

TEST(Uncontrolled, DrawsFullPower) {
    check("uncontrolled", 10,
          {{"from plug-in", {}, {.arrival = 1}, {{1, 10}}}, {"as a fallback", {}, {}, {{3, 10}}, 3}});
}

TEST(FixedLimit, StaysWithinItsLimit) {
    check("fixed-limit", 10,
          {{"by default", {}, {}, {{0, 4.2}}},
           {"as a fallback", {{"power_kw", "3"}}, {.command_kw = 9}, {{2, 3}}, 2},
           {"with a slower car", {}, {.max_power_kw = 3.6}, {{0, 3.6}}},
           {"below the minimum", {{"power_kw", "1"}}, {.min_power_kw = 1.38}, {}}});
}

TEST(FixedLimit, ReportsItsLimitUpToTheRating) {
    EXPECT_EQ(StandInCharger{bundled("fixed-limit")}.instance().ceiling_kw(Car{}.status()), 4.2);
    EXPECT_EQ(StandInCharger(bundled("fixed-limit"), {{"power_kw", "50"}}).instance().ceiling_kw(Car{}.status()), 11);
}

TEST(HoldLast, KeepsTheLastCommand) {
    check("hold-last", 10,
          {{"of 7 kW", {{"uncommanded_kw", "2"}}, {.command_kw = 7}, {{2, 7}}, 2},
           {"of nothing", {{"uncommanded_kw", "2"}}, {.command_kw = 0}, {}, 2},
           {"with none", {}, {}, {}},
           {"with none, and a power for that", {{"uncommanded_kw", "2"}}, {}, {{0, 2}}}});
}

TEST(HoldLast, ReportsWhatItWouldHold) {
    StandInCharger charger{bundled("hold-last"), {{"uncommanded_kw", "2"}}};
    EXPECT_EQ(charger.instance().ceiling_kw(charger.state), 2);
    EXPECT_EQ(charger.instance().ceiling_kw(Car{.command_kw = 7}.status()), 7);
    EXPECT_EQ(charger.instance().ceiling_kw(Car{.command_kw = 0}.status()), 0);
}

TEST(HoldLast, ObeysAStopThatFollowsAnUncommandedStart) {
    StandInCharger charger{bundled("hold-last"), {{"uncommanded_kw", "2"}}};
    charger.plug_in({});
    charger.relieve(PLUGSIM_HAND_OVER, 1);
    charger.take_over({.command_kw = 0}, 2);
    EXPECT_EQ(charger.changes_until(10), (Changes{{0, 2}, {1, 0}}));
}

TEST(RandomDelay, StartsAtAUniformTime) {
    expect_uniform_starts("random-delay", {}, 18, 18 + 1.0 / 6);
    expect_uniform_starts("random-delay", {{"longest", "2h"}}, 18, 20);
    check("random-delay", 10, {{"with no delay", {{"longest", "0s"}}, {}, {{2, 10}}, 2}});
}

TEST(OffPeakTimer, ChargesInItsWindow) {
    const Settings carry_on{{"carry_on", "true"}};
    check("off-peak-timer", 60,
          {{"night after night", {}, {.arrival = 18}, {{22, 10}, {30, 0}, {46, 10}, {54, 0}}},
           {"arriving in it", {}, {.arrival = 49}, {{49, 10}, {54, 0}}},
           {"arriving as it opens", {}, {.arrival = 46}, {{46, 10}, {54, 0}}},
           {"arriving as it closes", {}, {.arrival = 30}, {{46, 10}, {54, 0}}},
           {"by day", {{"from", "10:00"}, {"to", "15:30"}}, {.arrival = 20}, {{34, 10}, {39.5, 0}, {58, 10}}},
           {"up to midnight", {{"to", "24:00"}}, {.arrival = 30}, {{46, 10}, {48, 0}}},
           {"all day", {{"from", "00:00"}, {"to", "24:00"}}, {.arrival = 5}, {{5, 10}}},
           {"all day from 22:00", {{"to", "22:00"}}, {.arrival = 5}, {{5, 10}}},
           {"carrying on", carry_on, {.arrival = 18}, {{22, 10}}},
           {"taking over after it", {}, {.arrival = 18}, {{46, 10}, {54, 0}}, 31},
           {"taking over to carry on", carry_on, {.arrival = 18}, {{31, 10}}, 31},
           {"taking over before it", carry_on, {.arrival = 18}, {{22, 10}}, 20}});
}

TEST(OffPeakTimer, DelaysTheStartButNotTheEnd) {
    expect_uniform_starts("off-peak-timer", {{"random_delay", "30min"}}, 22, 22.5);

    // This car arrives 3.6 ms before the end, so its delay runs past it.
    StandInCharger charger{bundled("off-peak-timer"), {{"random_delay", "30min"}}};
    charger.plug_in({.arrival = 6 - 1e-6});
    const Changes& changes = charger.changes_until(40);
    ASSERT_EQ(changes.size(), 2U);
    EXPECT_NEAR(changes[0].hours, 22.25, 0.25);
    EXPECT_EQ(changes[1], (Change{30, 0}));
}

TEST(OffPeakTimer, RefusesADelayLongerThanItsWindow) {
    EXPECT_THROW(StandInCharger(bundled("off-peak-timer"), {{"random_delay", "9h"}}), scenarios::InputError);
}

TEST(LatestStart, StartsJustInTimeAndKeepsGoing) {
    const Settings exact{{"finish_early", "0s"}};
    const Car to_90_percent{.capacity_kwh = 50, .state_of_charge = 0.5};
    const Car to_full{.capacity_kwh = 50, .state_of_charge = 0.6};
    check("latest-start", 20,
          {{"with its margin", {}, {}, {{8 - 1.0 / 6, 10}}},
           {"with no margin", exact, {}, {{8, 10}}},
           {"too late already", {}, {.arrival = 9}, {{9, 10}}},
           {"taking over", exact, {.needed_kwh = 5}, {{9.5, 10}}, 4},
           {"taking over after the departure", {}, {}, {{12, 10}}, 12},
           {"with a car's rating between two steps", exact, {.step_kw = 4}, {{8, 10}}},
           {"with no stated need", exact, {.needed_kwh = 0}, {{10, 10}}},
           {"with no power", {}, {.max_power_kw = 0}, {}},
           // 15 kWh at 10 kW, and then the power halves with a time constant of 10 kWh / 10 kW.
           {"tapering", exact, to_90_percent, {{10 - 1.5 - std::log(2), 10}}},
           // 10 kWh at 10 kW, a fall to a twentieth, and the last 0.5 kWh at 0.5 kW.
           {"tapering to full", exact, to_full, {{10 - 1 - std::log(20) - 1, 10}}},
           {"with an ideal battery", exact, {.capacity_kwh = 50, .state_of_charge = 0.6, .taper_soc = 1}, {{8, 10}}},
           {"told of no taper", {{"finish_early", "0s"}, {"taper_from", "1"}}, to_full, {{8, 10}}}});
}

TEST(ConstantRate, SpreadsTheNeedOverTheStay) {
    check("constant-rate", 9.9,
          {{"plainly", {}, {}, {{0, 2}}},
           {"taking over", {}, {.needed_kwh = 18}, {{4, 3}}, 4},
           {"at the minimum", {}, {.min_power_kw = 4.14}, {{0, 4.14}}},
           {"in whole amperes", {}, {.min_power_kw = 1.38, .step_kw = 0.23}, {{0, 9 * 0.23}}},
           {"right on a step", {}, {.needed_kwh = 23, .step_kw = 0.23}, {{0, 2.3}}},
           {"with too little time", {}, {.arrival = 9}, {{9, 10}}},
           {"with no stated need", {}, {.needed_kwh = 0, .min_power_kw = 1.38}, {}},
           {"with no power", {}, {.max_power_kw = 0}, {}}});
}

TEST(ConstantRate, GivesFullPowerToACarThatIsOverdue) {
    check("constant-rate", 20,
          {{"at the departure", {}, {}, {{0, 2}, {10, 10}}},
           {"at the margin", {{"finish_early", "2h"}}, {}, {{0, 2.5}, {8, 10}}},
           {"arriving at the departure", {}, {.arrival = 10}, {{10, 10}}},
           {"taking over", {}, {}, {{12, 10}}, 12}});
}

TEST(ConstantRate, LetsACarFinishItsLastSecondsAtTheSameRate) {
    StandInCharger charger{bundled("constant-rate")};
    charger.plug_in({});
    charger.state.needed_kwh = 0.001;
    EXPECT_EQ(charger.changes_until(20), (Changes{{0, 2}, {10 + 1.0 / 60, 10}}));
}

TEST(ConstantRate, FillsATaperingBatteryRightOnTime) {
    StandInCharger charger{bundled("constant-rate")};
    charger.plug_in({.capacity_kwh = 50, .state_of_charge = 0.6});
    const double rate_kw = charger.changes_until(1).at(0).power_kw;

    double hours = 0;
    for (int watt_hours = 0; watt_hours < 20'000; ++watt_hours) {
        const double state_of_charge = 0.6 + (watt_hours + 0.5) / 50'000;
        hours += 0.001 / std::min(rate_kw, std::max(0.5, 10 * (1 - state_of_charge) / 0.2));
    }
    EXPECT_NEAR(hours, 10, 1e-4);
}

}  // namespace
}  // namespace plugsim::tests
