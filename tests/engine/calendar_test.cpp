#include "engine/calendar.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <deque>
#include <functional>

#include "engine/random.hpp"

namespace plugsim::engine {
namespace {

using namespace std::chrono_literals;

struct Action {
    Action(Calendar& calendar, Phase phase, std::function<void()> what)
        : body{std::move(what)}, alarm{calendar, phase, this, calls<&Action::ring>} {}
    void ring() const { body(); }
    std::function<void()> body;
    Alarm alarm;
};

TEST(Calendar, OrdersAnInstantByPhaseAndLetsAllSensorsReadBeforeAnyReaction) {
    Calendar calendar{Time{}};
    std::string order;
    Action reaction{calendar, Phase::agents, [&] { order += 'r'; }};
    Action first_sensor{calendar, Phase::sense, [&] {
                            order += '1';
                            reaction.alarm.set_after(0s);
                        }};
    Action second_sensor{calendar, Phase::sense, [&] { order += '2'; }};
    Action solve{calendar, Phase::solve, [&] { order += 's'; }};
    Action timer{calendar, Phase::agents, [&] { order += 't'; }};
    Action world{calendar, Phase::world, [&] { order += 'w'; }};
    for (Action* action : {&first_sensor, &second_sensor, &solve, &timer, &world}) {
        action->alarm.set_after(1s);
    }
    calendar.run_until(Time{1s});
    EXPECT_EQ(order, "");
    calendar.run_until(Time{2s});
    EXPECT_EQ(order, "wts12r");
}

TEST(Calendar, RingsMovedAndCancelledAlarmsAsASortedListWould) {
    Calendar calendar{Time{}};
    RandomStream random{{}, 0, 0};
    std::deque<Action> actions;
    std::vector<Time> rung;
    std::vector<Time> expected(300, never);
    for (std::size_t i = 0; i < expected.size(); ++i) {
        actions.emplace_back(calendar, Phase::agents, [&] { rung.push_back(calendar.now()); });
    }
    for (int change = 0; change < 2000; ++change) {
        const auto index = static_cast<std::size_t>(random.next() * 300);
        expected[index] = random.next() < 0.3 ? never : Time{from_seconds(random.next() * 100)};
        actions[index].alarm.set(expected[index]);
    }
    calendar.run_until(Time{1h});
    std::erase(expected, never);
    std::ranges::sort(expected);
    EXPECT_EQ(rung, expected);
}

TEST(Calendar, StopsAFeedbackLoopThatHoldsTimeStill) {
    Calendar calendar{Time{}};
    Action sensor{calendar, Phase::sense, {}};
    Action reaction{calendar, Phase::agents, [&] { sensor.alarm.set_after(0s); }};
    sensor.body = [&] { reaction.alarm.set_after(0s); };
    sensor.alarm.set_after(0s);
    EXPECT_THROW(calendar.run_until(Time{1s}), RunFailure);
}

TEST(RandomStream, DependsOnEveryPartOfItsKeyAndOnNothingElse) {
    const double draw = RandomStream{{1, 2}, 3, 4}.at(1);
    RandomStream again{{1, 2}, 3, 4};
    again.next();
    EXPECT_EQ(again.next(), draw);
    for (const RandomStream& other : {RandomStream{{9, 2}, 3, 4}, RandomStream{{1, 9}, 3, 4},
                                      RandomStream{{1, 2}, 9, 4}, RandomStream{{1, 2}, 3, 9}}) {
        EXPECT_NE(other.at(1), draw);
    }
}

TEST(RandomStream, IsUniformAcrossReplications) {
    constexpr int draws = 100'000;
    std::vector<double> counts(10);
    for (std::uint64_t number = 0; number < draws; ++number) {
        counts[static_cast<std::size_t>(RandomStream{{1, number}, 0, 0}.at(0) * 10)] += 1;
    }
    double chi_square = 0;
    for (const double count : counts) {
        chi_square += (count - 10'000) * (count - 10'000) / 10'000;
    }
    EXPECT_LT(chi_square, 27.88);  // the 99.9% point with nine degrees of freedom
}

}  // namespace
}  // namespace plugsim::engine
