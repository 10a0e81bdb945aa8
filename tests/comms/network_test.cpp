#include "networks/comms/network.hpp"

#include <gmock/gmock.h>

#include "networks/comms/heartbeats.hpp"

namespace plugsim::comms {
namespace {

using namespace std::chrono_literals;
using scenarios::LinkSettings;
using testing::ElementsAre;

constexpr Duration lost{-1};

scenarios::Trace two_chargers(std::vector<scenarios::Outage> outages = {}, std::uint64_t seed = 1) {
    return {.replication = {seed},
            .period = {Time{}, Time{24h}},
            .chargers = {{"a"}, {"b"}},
            .outages = std::move(outages)};
}

struct Sending {
    Duration time;
    LinkId link;
    Direction direction;
    std::size_t bytes;
};

// When each message arrives, or `lost`.
std::vector<Duration> arrivals(LinkSettings settings, const std::vector<Sending>& messages,
                               const scenarios::Trace& trace = two_chargers()) {
    struct Log final : Recipient {
        void on_arrival(std::uint32_t ticket, LinkId /*link*/, Direction /*direction*/, bool was_lost) override {
            times.at(message_of.at(ticket)) = was_lost ? lost : calendar.now().time_since_epoch();
        }
        engine::Calendar calendar{Time{}};
        std::map<std::uint32_t, std::size_t> message_of;
        std::vector<Duration> times;
    } log;
    settings.overhead_bytes = 0;
    const Channel channel{settings, trace};
    Network network{log.calendar, channel, log};
    for (const Sending& message : messages) {
        log.calendar.run_until(Time{message.time});
        log.message_of[network.send(message.link, message.direction, message.bytes)] = log.times.size();
        log.times.emplace_back();
    }
    log.calendar.run_until(trace.period.to);
    return log.times;
}

// 8 kbit/s is a byte a millisecond.
constexpr LinkSettings slow{.latency = 200ms, .bandwidth_kbps = 8};

TEST(Network, TakesLatencyPlusSizeOverBandwidthOnEachDedicatedLinkAndDirection) {
    EXPECT_THAT(arrivals(slow, {{0s, 0, Direction::up, 100},
                                {0s, 0, Direction::down, 300},
                                {0s, 1, Direction::up, 50},
                                {23h, 1, Direction::down, 1}}),
                ElementsAre(300ms, 500ms, 250ms, 23h + 201ms));
}

TEST(Network, SendsOneSendersMessagesInOrder) {
    EXPECT_THAT(arrivals(slow, {{0s, 0, Direction::up, 100}, {0s, 0, Direction::up, 10}, {50ms, 0, Direction::up, 20}}),
                ElementsAre(300ms, 310ms, 330ms));
}

TEST(Network, SharesAMediumFairly) {
    LinkSettings shared = slow;
    shared.shared = true;
    // Both move at half speed until the shorter is done.
    EXPECT_THAT(arrivals(shared, {{0s, 0, Direction::up, 100}, {0s, 1, Direction::down, 300}}),
                ElementsAre(400ms, 600ms));
    // The first has 200 bytes left when the second joins it.
    EXPECT_THAT(arrivals(shared, {{0s, 0, Direction::up, 300}, {100ms, 1, Direction::up, 50}}),
                ElementsAre(550ms, 400ms));
}

TEST(Network, LosesWhatAnOutageTouches) {
    const auto trace =
        two_chargers({{0, {Time{10s}, Time{20s}}}, {scenarios::Outage::coordinator, {Time{30s}, Time{40s}}}});
    EXPECT_THAT(arrivals(slow,
                         {{9s, 0, Direction::up, 100},
                          {9900ms, 0, Direction::up, 100},
                          {15s, 0, Direction::down, 100},
                          {15s, 1, Direction::up, 100},
                          {20s, 0, Direction::up, 100},
                          {35s, 1, Direction::up, 100}},
                         trace),
                ElementsAre(9300ms, lost, lost, 15300ms, 20300ms, lost));
}

TEST(Network, DropsWhatOverflowsTheSendersQueue) {
    const auto times = arrivals(slow, std::vector<Sending>(Network::queue_length + 3, {0s, 0, Direction::up, 10}));
    EXPECT_EQ(std::ranges::count(times, lost), 3);
}

TEST(Network, GivesAMessageTheSameFateWhateverWasSentBefore) {
    const LinkSettings noisy{.latency = 10ms, .jitter = 50ms, .loss = 0.5};
    std::vector<Sending> all;
    std::vector<Sending> odd;
    for (int i = 0; i < 200; ++i) {
        all.push_back({i * 1s, 0, Direction::up, 10});
        if (i % 2 == 1) {
            odd.push_back(all.back());
        }
    }
    const auto all_times = arrivals(noisy, all);
    const auto odd_times = arrivals(noisy, odd);
    for (std::size_t i = 0; i < odd.size(); ++i) {
        EXPECT_EQ(odd_times[i], all_times[2 * i + 1]);
        EXPECT_TRUE(odd_times[i] == lost || (odd_times[i] >= odd[i].time + 10ms && odd_times[i] <= odd[i].time + 60ms));
    }
    EXPECT_NEAR(static_cast<double>(std::ranges::count(all_times, lost)), 100, 28);  // four standard deviations
}

TEST(Channel, BurstsFollowTheTwoStateChain) {
    const Channel channel{{.bursts = {{40s, 10s}}}, two_chargers()};
    constexpr int samples = 200'000;
    double bad = 0;
    double still_bad = 0;
    for (int i = 0; i < samples; ++i) {
        if (channel.drops(0, Direction::up, Time{i * 61s})) {
            bad += 1;
            still_bad += channel.drops(0, Direction::down, Time{i * 61s + 8s}) ? 1 : 0;
        }
    }
    EXPECT_NEAR(bad / samples, 0.2, 0.004);
    EXPECT_NEAR(still_bad / bad, 0.2 + 0.8 * std::exp(-8 * (1 / 40.0 + 1 / 10.0)), 0.01);
}

TEST(Heartbeats, FindTheSilenceThatAnOutageCauses) {
    const Channel channel{{.latency = 1s}, two_chargers({{0, {Time{1h}, Time{2h}}}})};
    const Heartbeats beats{channel, 60s, 0};
    const Duration offset = beats.first_beat(0).time_since_epoch();
    ASSERT_LT(offset, 58s);
    EXPECT_EQ(beats.last_before_silence(0, Direction::up, Time{}, 120s), Time{59min + offset + 1s});
    EXPECT_EQ(beats.last_before_silence(0, Direction::down, Time{}, 120s), Time{59min + offset + 2s});
    EXPECT_EQ(beats.next_arrival(0, Direction::down, Time{70min}), Time{2h + offset + 2s});
    EXPECT_EQ(beats.last_before_silence(1, Direction::down, Time{}, 120s), engine::never);
}

}  // namespace
}  // namespace plugsim::comms
