// The bundled load managers on a stand-in concentrator. Cars take up to 10 kW.
#include <gtest/gtest.h>

#include "tests/plugins/stand_in.hpp"

namespace plugsim::tests {
namespace {

using Sent = StandInConcentrator::Sent;

/// Two cars on a 12 kVA transformer with no other load, which have settled at 6 kW each.
class TwoCars : public StandInConcentrator {
public:
    explicit TwoCars(const Settings& settings = {}, const Car& car = {.fallback_kw = 8})
        : StandInConcentrator{bundled("equal-share"), 12, settings} {
        read_meter(0, 0);
        plug_in(0, car);
        plug_in(1, car);
        EXPECT_EQ(sent(), (Sent{{0, 6}, {1, 6}}));
        acknowledge(0);
        acknowledge(1);
        EXPECT_EQ(sent(), Sent{});
    }
};

TEST(LoadManager, RanksCarsByItsRule) {
    const std::map<std::string, Sent> expected{{"equal-share", {{0, 4}, {1, 4}, {2, 4}}},
                                               {"first-come", {{0, 10}, {1, 2}}},
                                               {"earliest-deadline", {{1, 10}, {2, 2}}},
                                               {"least-laxity", {{2, 10}, {1, 2}}}};
    for (const auto& [plugin, powers] : expected) {
        StandInConcentrator site{bundled(plugin), 12};
        site.read_meter(1, 0);
        site.plug_in(0, {.arrival = 0, .departure = 12, .needed_kwh = 10});   // 10 h to spare
        site.plug_in(1, {.arrival = 0.5, .departure = 5, .needed_kwh = 10});  // 3 h
        site.plug_in(2, {.arrival = 1, .departure = 8, .needed_kwh = 60});    // 1 h
        EXPECT_EQ(site.sent(), powers) << plugin;
    }
}

TEST(LoadManager, ReckonsTheRoomFromTheMeter) {
    const auto granted = [](const Settings& settings, double other_kw, double reactive_kvar) {
        StandInConcentrator site{bundled("equal-share"), 13, settings};
        site.plug_in(0, {});
        EXPECT_EQ(site.sent(), Sent{}) << "before the first reading";
        site.read_meter(0, other_kw, reactive_kvar);
        return site.sent()[0];
    };
    EXPECT_EQ(granted({}, 1, 0), 10);
    EXPECT_EQ(granted({}, 7, 0), 6);
    EXPECT_EQ(granted({}, 7, 5), 5);  // a 5-12-13 triangle
    EXPECT_EQ(granted({}, 20, 0), 0);
    EXPECT_EQ(granted({{"margin_kw", "2"}}, 7, 0), 4);
    EXPECT_EQ(granted({{"limit_kva", "5"}}, -3, 0), 8);
}

TEST(LoadManager, RaisesOnlyOnceTheCutsAreAcknowledged) {
    TwoCars site;
    site.plug_in(2, {});
    EXPECT_EQ(site.sent(), (Sent{{0, 4}, {1, 4}}));
    site.acknowledge(0);
    EXPECT_EQ(site.sent(), Sent{});
    site.acknowledge(1);
    EXPECT_EQ(site.sent(), (Sent{{2, 4}}));
}

TEST(LoadManager, LeavesAnOverdueChargerAllThatItMayDraw) {
    TwoCars site;
    site.plug_in(2, {});
    site.sent();
    site.acknowledge(0);
    site.mark_overdue(1);
    EXPECT_EQ(site.sent(), (Sent{{0, 3}}));
    site.acknowledge(0);
    EXPECT_EQ(site.sent(), (Sent{{2, 3}}));
}

TEST(LoadManager, KeepsRoomForAnUnreachableChargerUntilItReturns) {
    TwoCars site;
    site.set_reachable(1, false);
    EXPECT_EQ(site.sent(), (Sent{{0, 4}}));
    site.acknowledge(0);
    site.read_meter(1, 8);
    EXPECT_EQ(site.sent(), Sent{}) << "what the meter shows of the reserve counts once";
    site.read_meter(1.25, 0);
    EXPECT_EQ(site.sent(), Sent{}) << "the reserve stands though the meter shows none of it";
    site.set_reachable(1, true);
    EXPECT_EQ(site.sent(), (Sent{{0, 6}}));
}

TEST(LoadManager, ReleasesTheReserveOnceTheCarCouldBeFullOrGone) {
    for (const Car& car : {Car{.needed_kwh = 16, .fallback_kw = 8}, Car{.departure = 2, .fallback_kw = 8}}) {
        TwoCars site{{}, car};
        site.set_reachable(1, false);
        site.read_meter(1.9, 0);
        EXPECT_EQ(site.sent(), (Sent{{0, 4}}));
        site.acknowledge(0);
        site.read_meter(2.1, 0);
        EXPECT_EQ(site.sent(), (Sent{{0, 10}}));
    }
}

TEST(LoadManager, ReservesAsItIsTold) {
    TwoCars trusting{{{"reserve", "none"}}};
    trusting.set_reachable(1, false);
    trusting.read_meter(0.25, 7);
    EXPECT_EQ(trusting.sent(), (Sent{{0, 5}}));

    const Car no_car{.needed_kwh = 0, .max_power_kw = 0, .fallback_kw = 4};
    for (const auto& [reserve, expected] : std::map<std::string, Sent>{{"all", {{0, 4}, {1, 4}}}, {"occupied", {}}}) {
        TwoCars site{{{"reserve", reserve}}};
        site.plug_in(2, no_car);
        site.set_reachable(2, false);
        EXPECT_EQ(site.sent(), expected) << reserve;
    }
}

TEST(LoadManager, CutsAheadOfAForecastRise) {
    for (const auto& [flag, expected] : std::map<std::string, Sent>{{"true", {{0, 4}, {1, 4}}}, {"false", {}}}) {
        TwoCars site{{{"look_ahead", flag}}};
        site.forecast[hour(1)] = 4;
        site.read_meter(0.5, 0);
        EXPECT_EQ(site.sent(), Sent{});
        site.read_meter(0.75, 0);
        EXPECT_EQ(site.sent(), expected) << flag;
    }
}

TEST(LoadManager, PassesOnFreedRoomAndRestsWhenTheCarsAreGone) {
    TwoCars site;
    site.unplug(0);
    EXPECT_EQ(site.sent(), (Sent{{1, 10}}));
    EXPECT_TRUE(site.watching);
    site.unplug(1);
    EXPECT_FALSE(site.watching);
}

}  // namespace
}  // namespace plugsim::tests
