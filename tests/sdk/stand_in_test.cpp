// The SDK's stand-ins, used as a plugin's author would. They must keep to the contracts of abi.h as the host does.
#include <gtest/gtest.h>

#include <functional>
#include <plugsim/load_manager.hpp>
#include <plugsim/testing.hpp>

namespace {

using namespace std::chrono_literals;
using plugsim::Charger;
using plugsim::Parameter;
using plugsim::testing::Settings;
using plugsim::testing::StandInCharger;
using plugsim::testing::StandInCoordinator;

std::function<void(Charger&)> at_unplug;

struct Steady : plugsim::ChargerController {
    explicit Steady(const plugsim::Params& params) : power_kw{params.number("power_kw")} {}
    void on_plug_in(Charger& charger) override { charger.set_power_kw(power_kw); }
    void on_unplug(Charger& charger) override { at_unplug(charger); }
    double power_kw;
};

/// It shares by need, and so divides by zero if no car has any.
struct ByNeed : plugsim::LoadManager {
    using LoadManager::LoadManager;
    void share(std::span<plugsim::Claim> claims, const plugsim::Room& room, plugsim::Time now) override {
        double sum_kwh = 0;
        for (const plugsim::Claim& claim : claims) {
            sum_kwh += claim.needed_kwh(now);
        }
        for (plugsim::Claim& claim : claims) {
            claim.power_kw = room.total_kw * claim.needed_kwh(now) / sum_kwh;
        }
    }
};

}  // namespace

PLUGSIM_PLUGIN(plugsim::Plugin{"both", "For tests."}
                   .parameter({.name = "power_kw", .default_text = "", .min = 0, .max = 50})
                   .parameter({.name = "wait", .kind = Parameter::duration, .default_text = "1h30min", .min = 60})
                   .parameters(plugsim::LoadManager::parameters)
                   .charger<Steady>()
                   .concentrator<ByNeed>())

namespace {

TEST(StandIn, RefusesTheSettingsThatTheHostWould) {
    const std::vector<Settings> mistakes{{{"power_kw", 51}},    {{"power_kw", "much"}}, {{"wait", "10s"}},
                                         {{"wait", "2 weeks"}}, {{"look_ahead", "si"}}, {{"reserve", "some"}},
                                         {{"reserve", 1}},      {{"power_kwh", 1}}};
    for (const Settings& settings : mistakes) {
        EXPECT_THROW(StandInCharger(plugsim_entry(), settings), std::runtime_error) << settings.begin()->first;
    }
    EXPECT_NO_THROW(StandInCharger(plugsim_entry(), {{"power_kw", 50}, {"wait", 60.0}, {"reserve", "all"}}));
}

TEST(StandInCharger, KeepsToItsHardwareFromCarToCar) {
    at_unplug = [](Charger& /*charger*/) {};
    for (const auto& [set_point_kw, drawn_kw] : std::map<double, double>{{3.9, 0}, {7, 6}, {9, 9}, {50, 9}}) {
        StandInCharger charger{plugsim_entry(), {{"power_kw", set_point_kw}}};
        charger.status.min_power_kw = 4;
        charger.status.step_kw = 2;
        charger.plug_in();
        charger.unplug();
        charger.plug_in({.max_power_kw = 9});
        EXPECT_EQ(charger.power_kw(), drawn_kw) << set_point_kw;
    }
}

TEST(StandInCharger, ShowsTheTimeAndTheCarAsTheHostDoes) {
    StandInCharger charger{plugsim_entry(), {{"power_kw", 5}}};
    charger.nominal_hz = 60;
    charger.status.capacity_kwh = 50;
    charger.plug_in();
    charger.advance(2h);
    EXPECT_EQ(plugsim::to_time(charger.status.time), charger.now());
    EXPECT_DOUBLE_EQ(charger.status.state_of_charge, 0.2);

    std::vector<std::pair<std::uint32_t, double>> seen;
    at_unplug = [&](Charger& self) {
        seen.emplace_back(self.status().session, self.frequency_hz());
        self.set_power_kw(3);
    };
    charger.hand_over();
    EXPECT_EQ(charger.power_kw(), 0);
    EXPECT_EQ(charger.status.needed_kwh, 10);
    charger.take_over();
    charger.unplug();
    EXPECT_EQ(seen, (decltype(seen){{1, 60}, {0, 60}}));
}

TEST(StandInCharger, FailsASetPointThatIsNoNumber) {
    StandInCharger charger{plugsim_entry()};
    EXPECT_THROW(charger.plug_in(), std::runtime_error);
}

TEST(StandInCoordinator, RunsALoadManager) {
    StandInCoordinator site{plugsim_entry(), 2};
    site.rating_kva = 14;
    site.plug_in(0, {.needed_kwh = 10});
    site.plug_in(1, {.needed_kwh = 30});
    site.read_meter(2);
    EXPECT_EQ(site.commanded_kw(0), 3);
    EXPECT_EQ(site.commanded_kw(1), 9);
}

TEST(StandInCoordinator, FailsALoadManagerWhoseShareIsNoNumber) {
    StandInCoordinator site{plugsim_entry(), 1};
    site.rating_kva = 5;
    site.plug_in(0, {.needed_kwh = 0});
    EXPECT_THROW(site.read_meter(0), std::runtime_error);
}

}  // namespace
