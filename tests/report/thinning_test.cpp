// What a report leaves out must never be a peak, a gap or a bus.
#include <gtest/gtest.h>

#include <algorithm>
#include <map>
#include <random>

#include "networks/power/model/circuit.hpp"
#include "studies/report/feeder_map.hpp"
#include "studies/statistics/curve.hpp"

namespace plugsim::studies {
namespace {

using namespace std::chrono_literals;

struct Grain {
    double lowest = HUGE_VAL;
    double highest = -HUGE_VAL;
    bool gap = false;
    Duration last{};
    bool operator==(const Grain&) const = default;
};

std::map<std::int64_t, Grain> by_grain(const std::vector<Curve::Point>& points, Duration length) {
    std::map<std::int64_t, Grain> grains;
    for (const auto& [at, value] : points) {
        Grain& grain = grains[at / length];
        grain = {std::fmin(grain.lowest, value), std::fmax(grain.highest, value), grain.gap || std::isnan(value), at};
    }
    return grains;
}

TEST(Curve, KeepsTheExtremesAndGapsOfEveryGrain) {
    for (std::uint64_t seed = 0; seed < 20; ++seed) {
        std::mt19937_64 random{seed};
        const std::size_t limit = 20 + 30 * seed;
        Curve curve{limit};
        std::vector<Curve::Point> all(20'000);
        Duration at{};
        for (Curve::Point& point : all) {
            at += Duration{1 + random() % (std::uint64_t{1000} << seed)};
            point = {at, random() % 500 == 0 ? NAN : std::cauchy_distribution{}(random)};
            curve.add(point.at, point.value);
            ASSERT_LE(curve.points().size(), 2 * limit);
        }
        curve.thin(limit / 2);
        EXPECT_LE(curve.points().size(), limit / 2);
        EXPECT_EQ(by_grain(curve.points(), curve.grain()), by_grain(all, curve.grain())) << seed;
    }
}

TEST(Curve, KeepsOnlyTheStepsThatLast) {
    Curve curve{100};
    for (const auto& [at, value] : {Curve::Point{0s, 1}, {1s, 1}, {2s, 9}, {2s, 1}, {3s, 9}, {3s, 4}}) {
        curve.step(at, value);
    }
    curve.thin(100);
    ASSERT_EQ(curve.points().size(), 2U);
    EXPECT_EQ(curve.points().back().at, 3s);
    EXPECT_EQ(curve.points().back().value, 4);
    EXPECT_EQ(curve.grain(), 0s);
}

TEST(FeederMap, StandsForEveryBusWithinItsLimit) {
    std::mt19937 random{1};
    for (const std::uint32_t reach : {1U, 5U, 5000U}) {  // from a chain to a bush
        power::Circuit circuit{.buses = std::vector<power::Bus>(5000), .sources = {{.nodes = {0}}}};
        circuit.add_node(0);
        for (std::uint32_t bus = 1; bus < circuit.buses.size(); ++bus) {
            const auto parent = static_cast<power::NodeId>(bus - 1 - random() % std::min(bus, reach));
            circuit.branches.push_back({.nodes = {parent, circuit.add_node(bus)}});
        }
        circuit.branches.push_back({.nodes = {4000, 4999}});
        const FeederMap map = map_feeder(circuit, 100);
        EXPECT_LE(map.nodes.size(), 101U);
        EXPECT_EQ(map.loops, 1U);
        for (std::int32_t node = 0; node < std::ssize(map.nodes); ++node) {
            EXPECT_LT(map.nodes[node].parent, node);
            EXPECT_EQ(map.nodes[node].buses, std::ranges::count(map.node_of_bus, node));
        }
        EXPECT_EQ(std::ranges::count(map.node_of_bus, FeederMap::nowhere), 0);
    }
}

}  // namespace
}  // namespace plugsim::studies
