#include "scenarios/reading/charging_log.hpp"

#include <gmock/gmock.h>
#include <simdjson.h>

#include "tests/reading/times.hpp"
#include "tests/support/files.hpp"

namespace plugsim::scenarios {
namespace {

using namespace std::chrono_literals;
using testing::Contains;
using testing::HasSubstr;
using tests::utc;

ChargingLog read(const std::string& text, const LogOptions& options = {}) {
    return read_charging_log(tests::Scratch{}.write("log.csv", text), options);
}

struct Spelling {
    std::string text;
    std::string charger;
};

// Each is one charge of 12.5 kWh on 13 January 2024, from 18:15 to 06:45.
TEST(ChargingLog, ReadsOneChargeInManySpellings) {
    const std::vector<Spelling> spellings{
        {"TransactionId,ChargePoint,Connector,UTCTransactionStart,UTCTransactionStop,StartCard,ConnectedTime,"
         "ChargeTime,TotalEnergy,MaxPower\n"
         "3261657,e62c,2,2024-01-13 18:15:00,2024-01-14 06:45:00,cd41,12.5,3.1,12.5,9.8",
         "e62c/2"},
        {"utctransactionstart,chargetime,connectedtimehrs,totalenergy\n2024-01-13 18:15,3.1,12.5,12.5"},
        {"Station Name,MAC Address,Start Date,End Date,Transaction Date (Pacific Time),Charging Time (hh:mm:ss),Energy "
         "(kWh),Port Type,Port Number,Plug Type,Ended By,User ID\n"
         "HAMILTON,00:0D,1/13/2024 6:15 PM,1/14/2024 6:45 AM,1/14/2024 6:46,1:54:03,12.5,Level 2,2,J1772,Plug Out,3284",
         "HAMILTON/2"},
        {"Borne;Date de d\xE9"
         "but;Date de fin;L'\xE9nergie (Wh);Prise\nP7;13/01/2024 18:15;14/01/2024 06:45;12500;1",
         "P7/1"},
        {"Startzeit;Endzeit;Ladepunkt;Anfangszählerstand (kWh);Endzählerstand (kWh);Energiemenge "
         "(kWh);Ladedauer;Preis/kWh\n"
         "13.01.2024 18:15;14.01.2024 06:45;Hof;1.000,5;1.013;12,5;3h2m0s;0,3",
         "Hof"},
        {"Created,Finished,Loadpoint,Vehicle,Energy (kWh),Solar (%),Price/kWh\n2024-01-13 18:15,2024-01-14 "
         "06:45,Yard,Zoe,12.5,3,0.3",
         "Yard"},
        {"carConnected,carDisconnected,kiloWattHours,chargerId\n2024-01-13T19:15:00+01:00,2024-01-14T06:45:00Z,12.5,"
         "EH1",
         "EH1"},
        {"chargeBoxId,connectorId,idTag,startTimestamp,stopTimestamp,meterStart,meterStop\nB,1,f0,1705169700,"
         "1705214700000,1000000,1012500",
         "B/1"},
        {"Start\tEnd\tkWh\n45304.7604166667\t45305.28125\t12.5"},
        {"Datum;Starttid;Sluttid;Förbrukning (kWh)\n2024-01-13;18:15;06:45;12,5"},
        {"Fecha inicio,Hora inicio,Duración (min),Energía\n13/01/2024,18:15,750,12.5 kWh"},
        {"Plug in,Total duration,Charging time,Energy\n13 Jan 2024 18:15,12h 30m,2h,\"12,500 Wh\"\n14 Jan 2024 "
         "18:15,1h,1h,0.0 Wh"},
        {"start,start time zone,end,end time zone,kwh\n2024-01-13 10:15,PST,2024-01-13 22:45,PST,12.5"},
        {"sep=;\nCharging "
         "report\nExported;2024-02-01\n\nStart;;End;;Energy\nDate;Time;Date;Time;kWh\n2024-01-13;18:15;2024-01-14;06:"
         "45;12,5\nTotal;;;;12,5"},
        {"```csv\nNo,Cost,Start,End,Energy\n,,,,Wh\n1,3,2024-01-13 18:15,2024-01-14 06:45,12500\n```"},
        {"Inicio;Fin;kWh\n13/01/2024 6:15:00 p. m.;14/01/2024 6:45:00 a. m.;12,5"},
        {"Início;Fim;kWh\n13 de janeiro de 2024 às 18:15;Sonntag, 14. Januar 2024 klo 6.45;12,5"},
        {"Début;Durée;kWh\nmar. 13 janv. 2024 à 18h15;12h30;12,5"},
        {"Start;Dauer;kWh\n2024-01-13 18:15;12 Std. 30 Min.;12,5"},
        {"Start;Dauer;kWh\n\u200E13/\u200E01/\u200E2024 18:15;12:30 h;12,5"},
        {"Start,Duration (min),kWh\n2024-01-13 18:15,750:00,12.5"},
        {"Start,Dauer (Stunden:Min),kWh\n2024-01-13 18:15,12:30,12.5"},
        {"Start,Varighet (t:min),kWh\n2024-01-13 18:15,12:30,12.5"},
        {"Dato;Starttid;Sluttid;kWh\n13.01.2024;18.15.00;06.45;12,5"},
        {"Date,Start,AM/PM,End,AM/PM,kWh\n2024-01-13,6:15,PM,6:45,AM,12.5"},
        {"Connected,Plug out,kWh\n45304.7604166667,45305.28125,12.5"},
        {"start,end,kWh\n\"2024-01-13 18:15,2024-01-14 06:45,\"\"12.5\"\"\";;"},
        {"start,end,kWh,charger\n=\"2024-01-13 18:15\",2024-01-14 06:45,12.5,=\"007\"", "007"},
        {"Koniec,Początek,kWh\n2024-01-14 06:45,2024-01-13 18:15,12.5"},
        {R"([{"connectionTime": "Sat, 13 Jan 2024 18:15:00 GMT", "doneChargingTime": "Sat, 13 Jan 2024 20:00:00 GMT",
              "disconnectTime": "Sun, 14 Jan 2024 06:45:00 GMT", "kWhDelivered": 12.5, "spaceID": "1", "stationID": "s"}, {"conn)",
         "s"},
        {"// export\n"
         R"({"start": "2024-01-13 18:15", "end": "2024-01-14 06:45", "energy": {"kwh": 12.5}})"},
    };
    for (const auto& [text, charger] : spellings) {
        SCOPED_TRACE(text);
        ChargingLog log;
        ASSERT_EQ(tests::message_of<InputError>([&, &content = text] { log = read(content); }), "no error");
        ASSERT_EQ(log.charges.size(), 1);
        EXPECT_EQ(log.charges[0].arrival, utc(2024, 1, 13, 18h + 15min));
        EXPECT_EQ(log.charges[0].departure, utc(2024, 1, 14, 6h + 45min));
        EXPECT_DOUBLE_EQ(log.charges[0].energy_kwh, 12.5);
        EXPECT_EQ(log.charges[0].charger, charger);
    }
}

TEST(ChargingLog, CountsSkippedRowsAndSortsTheRest) {
    const ChargingLog log = read(
        "start,end,kWh,bus,note\n"
        "2024-01-14 08:00,2024-01-14 09:00,1,b7,\"two\nlines\"\n"
        "2024-01-13 08:00,NA,2\n"
        "2024-01-13 08:00,2024-01-13 09:00,#DIV/0!\n"
        "2024-01-13 08:00,,4\n"
        "2024-01-13 08:00,2024-01-13 09:00,5,5,b7,x\n"
        "2024-01-13 08:00,2024-01-13 09:00,6\n");
    EXPECT_EQ(log.rows, 6);
    EXPECT_THAT(log.skipped, testing::ElementsAre(testing::FieldsAre("no departure", 2, 4),
                                                  testing::FieldsAre("unreadable energy", 1, 5),
                                                  testing::FieldsAre("more cells than the header has", 1, 7)));
    ASSERT_EQ(log.charges.size(), 2);
    EXPECT_EQ(log.charges[0].line, 8);
    EXPECT_EQ(log.charges[1].bus, "b7");
    EXPECT_EQ(log.last_arrival, "2024-01-14T08:00:00");
}

TEST(ChargingLog, WarnsOfARowThatWasExportedTwice) {
    const std::string row = "2024-01-13 08:00,2024-01-13 09:00,5,";
    const ChargingLog log = read("start,end,kWh,charger\n" + row + "A\n" + row + "B\n" + row + "A");
    EXPECT_EQ(log.charges.size(), 3);
    EXPECT_THAT(log.findings.warnings, testing::ElementsAre(HasSubstr(":4: 1 row with the charger, times and energy")));
}

TEST(ChargingLog, PlacesStaysInTheRepeatedHour) {
    const ChargingLog log = read(
        "start,end,duration (min),kWh\n2019-10-27 02:40,2019-10-27 02:10,,1\n2019-10-27 02:30,2019-10-27 04:00,90,2\n",
        {.table = {.time_zone = "Europe/Oslo"}});
    ASSERT_EQ(log.charges.size(), 2);
    EXPECT_EQ(log.charges[0].arrival, utc(2019, 10, 27, 40min));
    EXPECT_EQ(log.charges[0].departure, utc(2019, 10, 27, 70min));
    EXPECT_EQ(log.charges[1].arrival, utc(2019, 10, 27, 90min));
}

TEST(ChargingLog, FollowsOptions) {
    const ChargingLog log = read("a|b|c|d\n03/04/2019 08:00|30|1.500|7",
                                 {.table = {.decimal = ",", .date_order = "mdy"},
                                  .columns = {{"arrival", "a"}, {"duration", "B"}, {"energy", "3"}, {"charger", "d"}},
                                  .energy_unit = "Wh",
                                  .duration_unit = "min"});
    EXPECT_EQ(log.charges[0].departure, utc(2019, 3, 4, 8h + 30min));
    EXPECT_EQ(log.charges[0].energy_kwh, 1.5);
    EXPECT_EQ(log.charges[0].charger, "7");
}

TEST(ChargingLog, RefusesWhatItWouldHaveToGuess) {
    const std::string stay = "2024-01-13 08:00,2024-01-13 09:00,";
    const std::vector<std::pair<std::string, std::string>> refusals{
        {"start,end,kWh\n03/04/2019 08:00,03/04/2019 09:00,1",
         ":2: \"03/04/2019 08:00\" could be 3 April or 4 March, and no row settles it. Set date_order (--date-order) "
         "to dmy or mdy."},
        {"start,end,kWh\n13/04/2019 08:00,04/14/2019 09:00,1", "different orders"},
        {"start,end,kWh\n14/11/03 08:00,14/11/03 09:00,1\n14/11/28 08:00,14/11/28 09:00,1", "to dmy or ymd"},
        {"start,end,kWh A,kWh B\n" + stay + "1,2",
         "could be the energy. Name the right column with `--column energy=NAME`"},
        {"start,end,energy\n" + stay + "500", "could be Wh or kWh"},
        {"start,end,energy\n" + stay + "\"1,500\"", "decimals or thousands"},
        {"start,end,kWh\n" + stay + "lots\n" + stay + "more\n" + stay + "1", ":2: \"kWh\" should hold numbers"},
        {"start,duration,kWh\n2024-01-13 08:00,30,1", "duration_unit"},
        {"start,end,kWh\n2024-01-13,2024-01-14,1", "arrival_time"},
        {"start,end,kWh\n" + stay + "0", "no row is a charging session"},
        {"start,end,kWh\n" + stay + "\"1", ":2: a quote opens"},
        {"start,end,kWh\n1.70517E+12,1.70521E+12,1", "lost their last digits"},
        {"start,end,kWh\n", "no rows of data"},
        {"[\n{\"a\": 1},\n{\"a\": oops}]", ":3: the record that opens here"},
        {std::string(65, '['), "nested more than 64"},
        {std::string(10'001, ',') + "1", "10000 columns"},
    };
    for (const auto& refusal : refusals) {
        EXPECT_THAT(tests::message_of<InputError>([&] { read(refusal.first); }), HasSubstr(refusal.second));
    }
}

TEST(ChargingLog, SpellsRemediesForAScenario) {
    const auto refusal = [](LogOptions options) {
        options.table.named_at = {"s.yaml", 4};
        return tests::message_of<InputError>(
            [&] { read("start,end,amount\n2024-01-13 08:00,2024-01-13 09:00,1", options); });
    };
    EXPECT_THAT(refusal({}), HasSubstr("`columns: {energy: NAME}`"));
    EXPECT_THAT(refusal({.columns = {{"energy", "amont"}}}), HasSubstr("Did you mean \"amount\"?"));
    EXPECT_THAT(refusal({.table = {.time_zone = "Mars"}}),
                testing::StartsWith("s.yaml:4: time_zone cannot be \"Mars\""));
}

ChargingLog real_log(const std::string& name) {
    return read_charging_log(tests::shared_dir() / "data/sessions" / name);
}

TEST(RealLogs, MatchTheirExpectedFigures) {
    SKIP_WITHOUT_REAL_DATA();
    simdjson::dom::parser parser;
    std::size_t checked = 0;
    const simdjson::dom::object logs = parser.load(tests::shared_dir() / "data/sessions/expected.json");
    for (const auto [name, expected] : logs) {
        if (!expected.is_object()) {
            continue;
        }
        SCOPED_TRACE(name);
        const ChargingLog log = real_log(std::string{name});
        double energy_kwh = 0;
        for (const LoggedCharge& charge : log.charges) {
            energy_kwh += charge.energy_kwh;
        }
        EXPECT_EQ(log.rows, expected["rows"].get_uint64().value());
        EXPECT_EQ(log.charges.size(), expected["sessions"].get_uint64().value());
        EXPECT_NEAR(energy_kwh, expected["energy_kwh"].get_double().value(), 1e-5);
        EXPECT_EQ(log.first_arrival, expected["first_arrival"].get_string().value());
        EXPECT_EQ(log.last_arrival, expected["last_arrival"].get_string().value());
        ++checked;
    }
    EXPECT_GE(checked, 8);
}

TEST(RealLogs, ShowTheirQuirks) {
    SKIP_WITHOUT_REAL_DATA();
    EXPECT_THAT(real_log("dundee_2017-12_2018-03.csv").findings.warnings,
                Contains(HasSubstr("day and month are swapped")));
    EXPECT_THAT(real_log("gatech_workplace.csv").findings.warnings, Contains(HasSubstr("two-digit years")));
    const ChargingLog boulder = real_log("boulder_2018_2021.csv");
    EXPECT_EQ(boulder.clock.format(boulder.charges[0].arrival), "2018-01-01T17:49:00-07:00");
    const ChargingLog office = real_log("acn_office001.json");
    EXPECT_EQ(office.clock.format(office.charges[0].arrival), "2019-03-25T09:24:42-07:00");
    EXPECT_EQ(std::ranges::count_if(
                  office.charges,
                  [](const LoggedCharge& charge) { return charge.stated_departure && charge.stated_energy_kwh; }),
              1481 - 1096);
}

}  // namespace
}  // namespace plugsim::scenarios
