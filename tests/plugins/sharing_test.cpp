// Properties of the sharing rules, on random car parks. A failure names the seed that replays it.
#include <gtest/gtest.h>

#include "engine/random.hpp"
#include "plugins/equal-share/max_min_share.hpp"

namespace plugsim::tests {
namespace {

constexpr double tolerance_kw = 1e-7;
constexpr std::uint64_t seeds = 10000;

/// Chargers are continuous, in whole amperes or mixed, by turns. Some have a minimum, and some cars are tapering.
struct CarPark {
    explicit CarPark(std::uint64_t seed) {
        engine::RandomStream random{{seed, 0}, 0, 0};
        statuses.resize(1 + static_cast<std::size_t>(12 * random.next()));
        for (Status& status : statuses) {
            const double ampere_kw = random.next() < 0.5 ? 0.23 : 0.69;
            status.step_kw = random.next() < static_cast<double>(seed % 3) / 2 ? ampere_kw : 0;
            status.min_power_kw = ampere_kw * std::array{0.0, 6.0, 6.5}.at(static_cast<std::size_t>(3 * random.next()));
            status.accepted_kw = ampere_kw * (random.next() < 0.5 ? 16 : 32 * random.next());
            status.arrival = static_cast<plugsim_time>(5 * random.next());
            status.stated_departure = static_cast<plugsim_time>(5 * random.next());
            claims.push_back({static_cast<std::uint32_t>(claims.size()), &status, status.accepted_kw});
            room_kw += status.accepted_kw;
        }
        room_kw *= seed % 50 == 0 ? 0 : 1.1 * random.next();
    }

    [[nodiscard]] double left_kw() const {
        double left = room_kw;
        for (const Claim& claim : claims) {
            left -= claim.power_kw;
        }
        return left;
    }

    std::vector<Status> statuses;
    std::vector<Claim> claims;
    double room_kw = 0;
};

/// The next power above its own that a car could be given; a milliwatt more counts for a continuous charger.
double next_power_kw(const Claim& claim) {
    const Status& status = *claim.status;
    if (claim.power_kw >= status.accepted_kw) {
        return unlimited;
    }
    double next_kw = std::max(claim.power_kw + 1e-6, status.min_power_kw);
    if (status.step_kw > 0) {
        next_kw = std::ceil(next_kw / status.step_kw - 1e-9) * status.step_kw;
    }
    return std::min(next_kw, status.accepted_kw);
}

void expect_feasible_and_thrifty(const CarPark& park) {
    EXPECT_GE(park.left_kw(), -tolerance_kw);
    std::vector<bool> seen(park.claims.size());
    for (const Claim& claim : park.claims) {
        const Status& status = *claim.status;
        seen.at(claim.charger) = &status == &park.statuses.at(claim.charger);
        EXPECT_LE(claim.power_kw, status.accepted_kw);
        if (claim.power_kw != 0 && claim.power_kw != status.accepted_kw) {
            EXPECT_GE(claim.power_kw, status.min_power_kw - tolerance_kw);
            EXPECT_NEAR(status.step_kw > 0 ? std::remainder(claim.power_kw, status.step_kw) : 0, 0, tolerance_kw);
        }
        EXPECT_GT(next_power_kw(claim) - claim.power_kw, park.left_kw()) << "wasted on charger " << claim.charger;
    }
    EXPECT_EQ(seen, std::vector(seen.size(), true));
}

/// No served car that wants more has less than one that could give some up, but for what steps force.
void expect_max_min_fair(const CarPark& park) {
    double steps_kw = 0;
    double largest_step_kw = 0;
    bool mixed = false;
    for (const Status& status : park.statuses) {
        steps_kw += status.step_kw;
        largest_step_kw = std::max(largest_step_kw, status.step_kw);
        mixed = mixed || status.step_kw != park.statuses.front().step_kw;
    }
    // A car lies at most a step below the common level. Among unlike chargers, a finer one can lie above it by all that
    // the coarser ones round away.
    const double slack_kw = largest_step_kw + (mixed ? steps_kw : 0) + tolerance_kw;
    for (const Claim& poor : park.claims) {
        for (const Claim& rich : park.claims) {
            if (poor.power_kw > 0 && poor.power_kw < poor.status->accepted_kw &&
                rich.power_kw > rich.least_kw() + tolerance_kw) {
                // A crumb too small for the poor car's step may go to a finer charger, or top a car up to its limit.
                const bool takes_crumbs = mixed || rich.power_kw == rich.status->accepted_kw;
                const double crumb_kw = takes_crumbs ? poor.status->step_kw : 0;
                EXPECT_LE(rich.power_kw, std::max(poor.power_kw + slack_kw, rich.least_kw()) + crumb_kw);
            }
        }
    }
}

TEST(ShareEqually, IsFeasibleThriftyAndFair) {
    for (std::uint64_t seed = 0; seed < seeds && !HasFailure(); ++seed) {
        SCOPED_TRACE(seed);
        CarPark park{seed};
        equal_share::share_equally(park.claims, park.room_kw);
        expect_feasible_and_thrifty(park);
        expect_max_min_fair(park);
    }
}

TEST(ShareEqually, GivesWorkedAnswers) {
    const auto shared = [](std::vector<Status> statuses, double room_kw) {
        std::vector<Claim> claims;
        claims.reserve(statuses.size());
        for (std::uint32_t charger = 0; charger < statuses.size(); ++charger) {
            claims.push_back({charger, &statuses[charger]});
        }
        equal_share::share_equally(claims, room_kw);
        std::vector<double> powers_kw(claims.size());
        for (const Claim& claim : claims) {
            powers_kw[claim.charger] = claim.power_kw;
        }
        return powers_kw;
    };
    const Status free{.accepted_kw = 11};
    const Status stepped{.step_kw = 1, .accepted_kw = 11};
    const Status early{.min_power_kw = 4, .step_kw = 1, .arrival = -1, .accepted_kw = 11};
    const Status late{.min_power_kw = 4, .arrival = 1, .accepted_kw = 11};
    EXPECT_EQ(shared({free, {.accepted_kw = 2}, free}, 12), (std::vector<double>{5, 2, 5}));
    EXPECT_EQ(shared({late, early, early}, 10), (std::vector<double>{0, 5, 5}));
    EXPECT_EQ(shared({early, stepped, stepped}, 9), (std::vector<double>{4, 3, 2}));
    EXPECT_EQ(shared({stepped, free}, 6.5), (std::vector<double>{3, 3.5}));
}

TEST(ServeInOrder, GivesEachCarAllThatTheEarlierOnesLeave) {
    for (std::uint64_t seed = 0; seed < seeds && !HasFailure(); ++seed) {
        SCOPED_TRACE(seed);
        CarPark park{seed};
        serve_in_order(park.claims, {park.room_kw},
                       [](const Claim& claim) { return static_cast<double>(claim.status->stated_departure); });
        expect_feasible_and_thrifty(park);

        std::ranges::sort(park.claims, {}, [](const Claim& claim) {
            return std::tuple{claim.status->stated_departure, claim.status->arrival, claim.charger};
        });
        double offer_kw = park.room_kw;
        for (const Claim& claim : park.claims) {
            EXPECT_GT(next_power_kw(claim), offer_kw);
            offer_kw -= claim.power_kw;
        }
    }
}

}  // namespace
}  // namespace plugsim::tests
