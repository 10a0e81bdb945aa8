// Many secondaries on one source: each is solved on its own, and has its own gateway.
#include <fmt/core.h>
#include <gmock/gmock.h>

#include "networks/power/feeder.hpp"
#include "studies/run/study.hpp"
#include "tests/support/files.hpp"

namespace plugsim::studies {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

class Town : public testing::Test {
protected:
    /// Three streets on the source's bus. `grid` has further lines of that section.
    const Study& town(std::string_view source, std::string_view grid, std::string_view rest) {
        const std::string text = fmt::format(R"(format: 1
start: 2026-01-15 12:00
duration: 24h
grid:
  source: {{bus: mv, kv: 20{}}}
  secondaries: [{{name: street, count: 3, buses: [mv], feeder: cigre-lv, transformer: {{kva: 100}}, load_scale: 0.2}}]
{}
{})",
                                             source, grid, rest);
        return studies_.emplace_back(scratch_.write("town.yaml", text));
    }

    static std::vector<std::uint64_t> solve_counts(const Study& study) {
        std::vector<std::uint64_t> counts;
        std::ignore = study.run(study.trace(0), study.controller(""), [&](const Controller&, const Observed& observed) {
            observed.probes.span.connect([&](const agents::GridSpan& span) {
                const auto so_far = dynamic_cast<const power::Feeder&>(span.grid).solve_counts();
                counts.assign(so_far.begin(), so_far.end());
            });
        });
        return counts;
    }

private:
    tests::Scratch scratch_;
    std::deque<Study> studies_;
};

constexpr std::string_view one_car_and_one_load = R"(
fleet: [{count: 1, bus: street-2/R15, charger_kw: 7, arrival: "18:00", stay: 10h, energy_kwh: 14}]
base_load: {bus: street-3/R16, daily_kw: [1, 2]}
controllers: [uncontrolled]
)";

constexpr std::string_view many_cars = R"(
fleet:
  - {count: 20, charger_kw: 7.4, arrival: {normal: {mean: "18:30", sd: 2h}}, stay: 9h, energy_kwh: {uniform: {min: 5, max: 30}}}
)";

TEST_F(Town, AnEventOnOneSecondaryLeavesTheOthersAlone) {
    // Each is solved at the start. Then the car starts and stops, and the load steps at midnight.
    EXPECT_THAT(solve_counts(town("", "", one_car_and_one_load)), ElementsAre(1, 3, 2));
}

TEST_F(Town, SecondariesThatShareAnImpedanceAreSolvedTogether) {
    EXPECT_THAT(solve_counts(town(", short_circuit_mva: 100", "", one_car_and_one_load)), ElementsAre(4));
}

// A source of all but no impedance makes the same town one circuit.
TEST_F(Town, GivesTheMetricsOfTheWholeCircuit) {
    const std::string rest = std::string{many_cars} + R"(
warm_up: 3h
homes: [{count: 18, daily_kw: [1, 2, 0.5, 3]}]
observe: {buses: [mv, street-1/R15, street-3/R18], from: "17:00", to: "23:00"}
limits: {min_voltage_pu: 1.0}
controllers: [uncontrolled, constant-rate, {plugin: equal-share, params: {limit_kva: 115}}]
)";
    for (const char* grid :
         {"", "  three_phase: true\n  transformer_kva: 330\n  loads: [{bus: mv, kw: 20}]",
          "  lines: [{from: mv, to: mill, r_ohm: 3, x_ohm: 2, ampacity_a: 2}]\n  loads: [{bus: mill, kw: 60}]"}) {
        const Study& parted = town(", voltage_pu: 1.06", grid, rest);
        const Study& whole = town(", voltage_pu: 1.06, short_circuit_mva: 1e9", grid, rest);
        const scenarios::Trace trace = whole.trace(0);
        ASSERT_EQ(whole.make_grid(trace)->parts().size(), 1);
        ASSERT_EQ(parted.make_grid(trace)->parts().size(), *grid == '\0' ? 3 : 4);
        for (const Controller& controller : parted.controllers()) {
            const Metrics expected = whole.run(trace, whole.controller(controller.name)).metrics;
            EXPECT_TRUE(controller.name != "uncontrolled" || value_of(expected, "overload_minutes") > 0);
            for (const auto& [name, value] : parted.run(trace, controller).metrics) {
                // Ageing is integrated in steps that begin anew at each solution. A load manager sends changes that are
                // smaller than the solver's tolerance.
                const bool rough = name == "loss_of_life_hours" || name == "max_hot_spot_c";
                const double share = name == "messages_sent" ? 1e-2 : rough ? 1e-3 : 1e-5;
                EXPECT_NEAR(value, value_of(expected, name), 1e-6 + share * std::abs(value))
                    << name << " under " << controller.name << " with " << grid;
            }
        }
    }
}

TEST_F(Town, PutsEachChargerBehindTheGatewayOfItsTransformer) {
    const Study& study = town("", "", std::string{many_cars} + R"(
  - {name: depot, count: 1, bus: mv, charger_kw: 50, arrival: "18:00", stay: 9h, energy_kwh: 100}
comms:
  gateways: [{name: modem, per: transformer, access: power-line}]
  faults: [{target: gateways, only: modem-street-2}]
controllers: [equal-share]
)");
    const scenarios::Trace trace = study.trace(0);
    const auto grid = study.make_grid(trace);
    std::vector<std::uint64_t> on_second;
    for (std::uint32_t charger = 0; charger < 20; ++charger) {
        const std::string_view bus = grid->attachment(charger).bus;
        EXPECT_EQ(trace.chargers[charger].gateway, fmt::format("modem-{}", bus.substr(0, bus.find('/'))));
        on_second.insert(on_second.end(), bus.starts_with("street-2/") ? 1 : 0, charger);
    }
    EXPECT_EQ(trace.chargers.back().gateway, "");
    std::vector<std::uint64_t> cut(trace.outages.size());
    std::ranges::transform(trace.outages, cut.begin(), &scenarios::Outage::charger);
    EXPECT_GE(cut.size(), 6);
    EXPECT_THAT(cut, testing::UnorderedElementsAreArray(on_second));
}

TEST_F(Town, NamesTheBusOfTheSecondaryThatCollapses) {
    const Study& study = town("", "", R"(
fleet: [{count: 1, bus: street-3/R15, charger_kw: 900, arrival: "18:00", stay: 1h, energy_kwh: 100}]
controllers: [uncontrolled]
)");
    EXPECT_THAT(tests::message_of<engine::RunFailure>([&] { solve_counts(study); }), HasSubstr("street-3/R15"));
}

TEST_F(Town, RefusesACountBesidePer) {
    const std::string rest =
        std::string{one_car_and_one_load} + "comms: {gateways: [{name: a, per: transformer, count: 2}]}";
    EXPECT_THAT(tests::message_of<scenarios::InputError>([&] { town("", "", rest); }), HasSubstr("beside per"));
}

}  // namespace
}  // namespace plugsim::studies
