#include "scenarios/reading/series_file.hpp"

#include <gmock/gmock.h>

#include <numeric>

#include "tests/reading/times.hpp"
#include "tests/support/files.hpp"

namespace plugsim::scenarios {
namespace {

using namespace std::chrono_literals;
using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;
using tests::utc;
using Anchor = SeriesFile::Anchor;

SeriesFile series_in(const std::string& text, const SeriesOptions& options = {}) {
    return read_series_file(tests::Scratch{}.write("series.csv", text), options);
}

struct SeriesSpelling {
    std::string text;
    SeriesOptions options;
    Anchor anchor = Anchor::dated;
};

// Each holds 1.5 for half an hour and then 3 for half an hour, from midnight on 13 January 2024 if it has dates.
TEST(SeriesFile, ReadsOneSeriesInManySpellings) {
    const std::vector<SeriesSpelling> spellings{
        {"time,load_kw\n2024-01-13 00:30,3\n2024-01-13 00:00,1.5"},
        {"Datum;von;bis;Verbrauch (Wh)\n13.01.2024;00:00;00:30;750\n13.01.2024;00:30;01:00;1500"},
        {"time,power,temperature\nUTC,MW,C\n1705104000,0.0015,4\n1705105800,0.003,5"},
        {"time,meter (kWh)\n2024-01-13 00:00,100\n2024-01-13 00:30,100.75\n2024-01-13 01:00,102.25"},
        {"Year,Month,Day,Hour,Minute,kW\n2024,1,13,0,0,1.5\n2024,1,13,0,30,3"},
        {"Interval ending,kWh\n2024-01-13 00:30,0.75\n2024-01-13 01:00,1.5"},
        {"Date,End time,kW\n2024-01-13,00:30,1.5\n2024-01-13,01:00,3"},
        {"Date,Hour ending,kW\n2024-01-13,00:00 - 00:30,1.5\n2024-01-13,00:30 - 01:00,3"},
        {"Date,Hour ending,kW\n2024-01-13,00:00-00:30,1.5\n2024-01-13,00:30-01:00,3"},
        {"Date,Hour,Minute,kW\n2024-01-13,0,30,1.5\n2024-01-13,0,60,3"},
        {"Date;Time;kW\n2024-01-13;0.00;1,5\n2024-01-13;0.30;3"},
        {"time,kWh\n2024-01-13 00:00,100\n2024-01-13 00:30,100.75\n2024-01-13 01:00,102.25", {.cumulative = true}},
        {"time,Substation F (°C)\n2024-01-13 00:00,1.5\n2024-01-13 00:30,3", {.quantity = Quantity::temperature}},
        {"time,Temp (℉)\n2024-01-13 00:00,34.7\n2024-01-13 00:30,37.4", {.quantity = Quantity::temperature}},
        {"time,Temp\n2024-01-13 00:00,34.7 °F\n2024-01-13 00:30,37.4 °F", {.quantity = Quantity::temperature}},
        {"aika;Hinta (snt/kWh)\n2024-01-13 00:00;150\n2024-01-13 00:30;300", {.quantity = Quantity::price}},
        {"Year,Month,Day,t (s),kW\n2024,1,13,0,1.5\n2024,1,13,1800,3", {}, Anchor::elapsed},
        {"last_changed,kW\n2024-01-13 00:00,1.5\n2024-01-13 00:30,3"},
        {"time,humidity,Temp (°F)\n2024-01-13 00:00,70,34.7\n2024-01-13 00:30,71,37.4",
         {.quantity = Quantity::temperature}},
        {"MTU (UTC+1),Price [ct/kWh]\n13.01.2024 01:00 - 13.01.2024 01:30,150\n13.01.2024 01:30 - 13.01.2024 02:00,300",
         {.quantity = Quantity::price}},
        {"2024-01-13T00:00Z;1500\n2024-01-13T00:30Z;3000", {.quantity = Quantity::price, .unit = "per MWh"}},
        {"time,price\n00:00-00:30,1.5\n00:30-01:00,3", {.quantity = Quantity::price}, Anchor::daily},
        {"Source,Meter export\nUnits,SI\nseconds,power_w\n0,1500\n1800,3000", {}, Anchor::elapsed},
        {"# Exported: 2020-03-06\nseconds,W\n0,1500\n1800,3000", {}, Anchor::elapsed},
        {"0 1.5\n0.5 3", {.unit = "kW", .time_unit = "h"}, Anchor::elapsed},
        {"kW\n1,5\n3", {.step = "30min"}, Anchor::elapsed},
    };
    for (const SeriesSpelling& spelling : spellings) {
        SCOPED_TRACE(spelling.text);
        SeriesFile series;
        ASSERT_EQ(tests::message_of<InputError>([&] { series = series_in(spelling.text, spelling.options); }),
                  "no error");
        const Time start = spelling.anchor == Anchor::dated ? utc(2024, 1, 13) : Time{};
        EXPECT_EQ(series.anchor, spelling.anchor);
        EXPECT_THAT(series.times, ElementsAre(start, start + 30min));
        EXPECT_THAT(series.values, ElementsAre(testing::DoubleNear(1.5, 1e-12), testing::DoubleNear(3, 1e-12)));
        EXPECT_EQ(series.end, start + 1h);
    }
}

TEST(SeriesFile, HoldsValuesThroughGapsAndBlanks) {
    const SeriesFile series = series_in("h,kWh\n0,1\n1,\n2,3\n6,2\n7,5");
    EXPECT_THAT(series.values, ElementsAre(1, 3, 2, 5));
    EXPECT_THAT(series.findings.warnings, ElementsAre(HasSubstr(":5: 1 gap"), HasSubstr(":3: 1 value missing")));
    EXPECT_EQ(series_in("time,kW\n00:00,1\n07:00,2\n22:00,1").end, Time{24h});
}

TEST(SeriesFile, LaysADaysHoursFromMidnight) {
    for (const auto& [first, minutes] : {std::pair{0, ""}, std::pair{1, ""}, std::pair{1, ":00"}}) {
        std::string text = "Hour,kW\n";
        for (int row = 0; row < 24; ++row) {
            text += std::to_string(first + row) + minutes + ',' + std::to_string(row + 5) + '\n';
        }
        const SeriesFile series = series_in(text);
        EXPECT_EQ(series.anchor, Anchor::daily);
        EXPECT_EQ(series.times.front(), Time{});
        EXPECT_EQ(series.values.front(), 5);
        EXPECT_EQ(series.end, Time{24h});
    }
}

TEST(SeriesFile, CountsElapsedHoursFromTheStartEvenIfTheyAre24) {
    std::string text = "Elapsed time (hr),kW\n";
    for (int row = 0; row < 24; ++row) {
        text += std::to_string(row) + ",1\n";
    }
    EXPECT_EQ(series_in(text).anchor, Anchor::elapsed);
}

TEST(SeriesFile, TakesNoMinimumForMinutesAndNoDecimalsForATime) {
    EXPECT_THAT(series_in("Date,Hour,Min,Max,kW\n2024-01-13,0,40,70,1\n2024-01-13,1,45,71,2").times,
                ElementsAre(utc(2024, 1, 13), utc(2024, 1, 13, 1h)));
    EXPECT_THAT(series_in("Date\tHour\tkW\n2024-01-13\t0.00\t1.5\n2024-01-13\t0.50\t2.5").times,
                ElementsAre(utc(2024, 1, 13), utc(2024, 1, 13, 30min)));
    EXPECT_THAT(tests::message_of<InputError>(
                    [] { series_in("Date\tTime\tkW\n2024-01-13\t8.00\t1.5\n2024-01-13\t8.50\t2.5"); }),
                HasSubstr("with another value"));
}

// Each file has four hours in a row, of which the first begins at that time in UTC.
TEST(SeriesFile, PlacesEndsAcrossMidnightAndChangesOfTheClock) {
    const std::vector<std::pair<std::array<std::string, 4>, Time>> files{
        {{"2024-01-13,22:00", "2024-01-13,23:00", "2024-01-13,00:00", "2024-01-14,01:00"}, utc(2024, 1, 14, 3h)},
        {{"2024-01-13,22:00", "2024-01-13,23:00", "2024-01-14,00:00", "2024-01-14,01:00"}, utc(2024, 1, 14, 3h)},
        {{"2024-03-10,01:00", "2024-03-10,02:00", "2024-03-10,04:00", "2024-03-10,05:00"}, utc(2024, 3, 10, 6h)},
        {{"2024-03-10,01:00", "2024-03-10,03:00", "2024-03-10,04:00", "2024-03-10,05:00"}, utc(2024, 3, 10, 6h)},
        {{"2024-11-03,01:00", "2024-11-03,02:00", "2024-11-03,02:00", "2024-11-03,03:00"}, utc(2024, 11, 3, 5h)},
        {{"2024-11-03,01:00", "2024-11-03,01:00", "2024-11-03,02:00", "2024-11-03,03:00"}, utc(2024, 11, 3, 5h)},
    };
    for (const auto& [ends, first] : files) {
        std::string text = "Date,Hour ending,kW\n";
        for (std::size_t row = 0; row < ends.size(); ++row) {
            text += ends.at(row) + ',' + std::to_string(row + 1) + '\n';
        }
        SCOPED_TRACE(text);
        const SeriesFile series = series_in(text, {.table = {.time_zone = "America/Chicago"}});
        EXPECT_THAT(series.times, ElementsAre(first, first + 1h, first + 2h, first + 3h));
        EXPECT_THAT(series.values, ElementsAre(1, 2, 3, 4));
        EXPECT_THAT(series.findings.warnings, ElementsAre());
    }
}

TEST(SeriesFile, SaysWhenAMetersColumnCouldBeReadTwoWays) {
    const std::string idle = "h,meter (kWh)\n0,5000\n1,5000\n2,5000";
    EXPECT_THAT(series_in(idle).values, ElementsAre(0, 0));
    EXPECT_THAT(series_in(idle).findings.warnings, ElementsAre(HasSubstr("was read as readings")));
    EXPECT_THAT(series_in(idle, {.cumulative = false}).values, ElementsAre(5000, 5000, 5000));
    EXPECT_THAT(series_in(idle, {.cumulative = false}).findings.warnings, ElementsAre());
    EXPECT_THAT(series_in("h,meter (kWh)\n0,100\n1,101\n2,0\n3,1\n4,2").findings.warnings,
                ElementsAre(HasSubstr("was read as energy per row")));
}

TEST(SeriesFile, TellsNegativeValuesFromPlaceholders) {
    EXPECT_THAT(series_in("h,kW\n0,(1.5)\n1,2-\n2,-9999\n3,4").values, ElementsAre(-1.5, -2, 4));
    EXPECT_THAT(series_in("h,W\n0,-999\n1,-2000").values, ElementsAre(-0.999, -2));
}

TEST(SeriesFile, DoubtsAHighPriceWithoutAUnit) {
    const SeriesOptions price{.quantity = Quantity::price};
    EXPECT_THAT(series_in("h,price\n0,80\n1,90", price).findings.warnings, ElementsAre(HasSubstr("per MWh")));
    EXPECT_THAT(series_in("h,price\n0,0.3\n1,0.2", price).findings.warnings, ElementsAre());
}

TEST(SeriesFile, KeepsTheRepeatedHourOnlyWithAZone) {
    const std::string text = "time,kW\n2022-10-30 01:00,1\n2022-10-30 02:00,2\n2022-10-30 02:00,3\n2022-10-30 03:00,4";
    const SeriesFile zoned = series_in(text, {.table = {.time_zone = "Europe/Warsaw"}});
    EXPECT_THAT(zoned.values, ElementsAre(1, 2, 3, 4));
    EXPECT_EQ(zoned.times[2], utc(2022, 10, 30, 1h));
    EXPECT_THAT(series_in(text).values, ElementsAre(1, 2, 4));
    EXPECT_THAT(series_in(text).findings.warnings, Contains(HasSubstr("an hour is repeated")));
}

TEST(SeriesFile, SettlesTheDateOrderByEvenSpacing) {
    const SeriesFile series = series_in("time,kW\n03/04/2019 22:00,1\n03/04/2019 23:00,2\n03/05/2019 00:00,3");
    EXPECT_EQ(series.times[2], utc(2019, 3, 5));
    EXPECT_THAT(series.findings.warnings, Contains(HasSubstr("read as mdy")));
}

TEST(SeriesFile, RefusesWhatItWouldHaveToGuess) {
    const std::vector<std::pair<std::string, std::string>> refusals{
        {"time,kW\n03/04/2019 22:00,1\n03/04/2019 23:00,2", "could be 3 April or 4 March"},
        {"time,a,b\n00:00,1,2\n01:00,1,2", R"(each of "a", "b" could hold the power)"},
        {"time,load\n00:00,1\n01:00,2", "gives no unit. Set unit"},
        {"time,EUR/MWh\n00:00,1\n01:00,2", "no unit of power"},
        {"time,kW\n00:00,1", "give step"},
        {"time,kW\n0,1\n1,2", "time_unit"},
        {"s,kW\n0,1\n0,2\n1,2", ":3: the time \"0\" is that of line 2 too"},
        {"h,meter (kWh)\n0,100\n1,101\n2,103\n3,0\n4,4\n5,9", ":5: the meter's reading falls"},
        {"h,meter (kWh)\n0,50\n1,50\n2,50\n3,51\n4,0\n5,0\n6,1", ":6: the meter's reading falls"},
        {"s;W\n0;900\n1;1.500", "decimals or thousands"},
    };
    for (const auto& refusal : refusals) {
        EXPECT_THAT(tests::message_of<InputError>([&] { series_in(refusal.first); }), HasSubstr(refusal.second));
    }
}

struct RealSeries {
    std::string file;
    SeriesOptions options;
    std::size_t count;
    double sum;
    Time first;
    Time end;
};

// The counts and the sums of the raw columns are from Python's csv module.
TEST(RealSeries, MatchTheirColumns) {
    SKIP_WITHOUT_REAL_DATA();
    const std::vector<RealSeries> profiles{
        {"freq_60hz_gmlc_1s_1day.csv",
         {.quantity = Quantity::frequency, .column = "2", .unit = "pu", .step = "1s"},
         86400,
         86399.94397,
         Time{},
         Time{24h}},
        {"load_household_belgium_10min_2016.csv",
         {.column = "Appliances", .unit = "Wh"},
         19735,
         1928010.0 * 6 / 1000,
         utc(2016, 1, 11, 17h),
         utc(2016, 5, 27, 18h + 10min)},
        {"load_tetouan_3zones_10min_2017.csv",
         {.column = "Zone 2 Power Consumption", .unit = "kW"},
         52416,
         1102964156.058982,
         utc(2017, 1, 1),
         utc(2017, 12, 31)},
        {"price_entsoe_dayahead_PL_2022.csv",
         {.quantity = Quantity::price},
         8760,
         1460464.27 / 1000,
         utc(2021, 12, 31, 23h),
         utc(2022, 12, 31, 23h)},
        {"pv_serf_east_15min_ac_power.csv",
         {.unit = "W"},
         10000,
         11753423.31259 / 1000,
         utc(2016, 7, 1, 7h),
         utc(2016, 10, 13, 11h)},
        {"pv_serf_east_15min_psm3_weather.csv",
         {.quantity = Quantity::plain, .column = "ghi"},
         10000,
         2387800,
         utc(2016, 7, 1, 7h),
         utc(2016, 10, 13, 11h)},
        {"reg_pjm_regd_2s_2days_converted.csv", {.quantity = Quantity::plain}, 86400, -1511.1189317, Time{}, Time{48h}},
        {"wind_turbine_scada_10min_2018.csv",
         {.column = "LV ActivePower"},
         8000,
         11272478.989358,
         utc(2018, 1, 1),
         utc(2018, 3, 2, 70min)},
    };
    for (const RealSeries& profile : profiles) {
        SCOPED_TRACE(profile.file);
        const SeriesFile series =
            read_series_file(tests::shared_dir() / "data/profiles" / profile.file, profile.options);
        EXPECT_EQ(series.values.size(), profile.count);
        EXPECT_NEAR(std::accumulate(series.values.begin(), series.values.end(), 0.0), profile.sum, 1e-4);
        EXPECT_EQ(series.times.front(), profile.first);
        EXPECT_EQ(series.end, profile.end);
        EXPECT_EQ(series.per_unit, profile.options.unit == "pu");
    }
}

}  // namespace
}  // namespace plugsim::scenarios
