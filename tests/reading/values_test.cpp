#include "scenarios/reading/values.hpp"

#include <gtest/gtest.h>

#include "scenarios/reading/clock.hpp"
#include "tests/reading/times.hpp"

namespace plugsim::scenarios {
namespace {

using namespace std::chrono_literals;
using tests::utc;
using tests::wall;

TEST(Values, ReadsFiniteNumbersOnly) {
    EXPECT_EQ(parse_number(" +2 "), 2);
    EXPECT_EQ(parse_number("-1e3"), -1000);
    for (const char* text : {"", "nan", "inf", "1e999", "7,4", "7kW", "+-1", "0x10"}) {
        EXPECT_FALSE(parse_number(text)) << text;
    }
}

TEST(Values, ReadsAndWritesDurations) {
    const std::vector<std::pair<std::string, Duration>> shortest{
        {"200ms", 200ms}, {"90min", 90min}, {"7d", 168h}, {"-5s", -5s}, {"0", 0s}, {"100d1us", 2400h + 1us}};
    for (const auto& [text, span] : shortest) {
        EXPECT_EQ(parse_duration(text), span) << text;
        EXPECT_EQ(format_duration(span), text);
    }
    EXPECT_EQ(parse_duration("1.5 h"), 90min);
    EXPECT_EQ(parse_duration("1 hour 30 minutes"), 90min);
    for (const char* text : {"", "-", "5", "5m", "h", "1h30", "1h-5min", "80000d", "1e300s", "nans"}) {
        EXPECT_FALSE(parse_duration(text)) << text;
    }
}

TEST(Values, ReadsTimesOfDay) {
    EXPECT_EQ(parse_time_of_day("7:30:15"), 7h + 30min + 15s);
    EXPECT_EQ(parse_time_of_day("6:30 pm"), 18h + 30min);
    EXPECT_EQ(parse_time_of_day("6pm"), 18h);
    EXPECT_EQ(parse_time_of_day("12:05 a.m."), 5min);
    EXPECT_EQ(parse_time_of_day("24:00"), 24h);
    for (const char* text : {"", "18", "24:01", "7:60", "13:00 am", "-7:00", "18:00+01", "2024-01-31 18:00"}) {
        EXPECT_FALSE(parse_time_of_day(text)) << text;
    }
}

TEST(Values, ReadsDatesInManySpellings) {
    for (const char* text :
         {"2024-03-31T18:05", "2024/3/31 18:05:00.000", "31.03.2024 18.05", "3/31/2024 6:05 PM", "31 Mar 2024 18:05",
          "March 31st, 2024 at 6:05pm", "31. März 2024, 18:05 Uhr", "20240331T180500", "202403311805",
          "Sun Mar 31 18:05:00 2024", "18:05 31-03-2024", "31 mars 2024 à 18h05", "2024年3月31日 18:05"}) {
        const auto read = parse_date_time(text);
        ASSERT_TRUE(read) << text;
        EXPECT_EQ(read->wall, wall(2024, 3, 31, 18h + 5min)) << text;
        EXPECT_FALSE(read->offset) << text;
    }
    EXPECT_EQ(parse_date_time("03.04.2019").value().wall, wall(2019, 4, 3));
    for (const char* text : {"03/04/2019", "2023-02-29", "2024-13-01", "18:00", "0001-01-01", "2024-01-01 x"}) {
        EXPECT_FALSE(parse_date_time(text)) << text;
    }
}

TEST(Values, ReadsOffsets) {
    const std::vector<std::pair<std::string, Duration>> zones{
        {"Z", 0h},     {"+00", 0h},    {"-07:00", -7h},    {" +0530", 330min},
        {" PDT", -7h}, {" GMT+2", 2h}, {" +0100 CET", 1h}, {"+02:00[Europe/Oslo]", 2h}};
    for (const auto& [zone, offset] : zones) {
        EXPECT_EQ(parse_date_time("2024-06-01 12:00:00" + zone).value().offset, offset) << zone;
    }
}

TEST(Clock, FollowsDaylightSaving) {
    const Clock oslo = Clock::of_zone("Europe/Oslo").value();
    EXPECT_EQ(oslo.instant(wall(2019, 10, 27, 150min)), utc(2019, 10, 27, 30min));
    EXPECT_EQ(oslo.instant(wall(2019, 10, 27, 150min), true), utc(2019, 10, 27, 90min));
    EXPECT_EQ(oslo.instant(wall(2019, 3, 31, 150min)), utc(2019, 3, 31, 90min));
    EXPECT_EQ(oslo.next(150min, utc(2019, 10, 27, 1h)), utc(2019, 10, 27, 90min));
    EXPECT_EQ(oslo.next(18h, utc(2019, 10, 26, 17h)), utc(2019, 10, 27, 17h));
    EXPECT_EQ(oslo.format(utc(2019, 7, 1, 250ms)), "2019-07-01T02:00:00.250+02:00");
}

TEST(Clock, KeepsTheRulesAfter2037) {
    // 27 March 2050 is the last Sunday of the month.
    const Clock oslo = Clock::of_zone("Europe/Oslo").value();
    EXPECT_EQ(oslo.wall(utc(2050, 3, 27, 59min)), wall(2050, 3, 27, 1h + 59min));
    EXPECT_EQ(oslo.wall(utc(2050, 3, 27, 1h)), wall(2050, 3, 27, 3h));
}

TEST(Clock, KnowsFixedOffsetsAndNoZone) {
    EXPECT_EQ(Clock::of_zone("-03:30").value().format(utc(2024, 1, 1)), "2023-12-31T20:30:00-03:30");
    EXPECT_EQ(Clock::of_zone("UTC").value().instant(wall(1960, 1, 1)), utc(1960, 1, 1));
    EXPECT_EQ(Clock{}.format(utc(2024, 1, 1)), "2024-01-01T00:00:00");
    EXPECT_FALSE(Clock::of_zone("Europe/Atlantis"));
}

}  // namespace
}  // namespace plugsim::scenarios
