// Max-min fair sharing under a limit on each phase, by progressive filling: all cars rise together until a limit is
// reached, those that draw on it stay there, and the rest rise on.
#pragma once

#include "max_min_share.hpp"

namespace plugsim::equal_share {

/// The highest common level that the room allows, each car being held between what it has and what it accepts.
inline double highest_level_kw(std::span<const Claim> rising, const Room& room) {
    double low_kw = 0;
    double high_kw =
        std::ranges::max(rising, {}, [](const auto& claim) { return claim.status->accepted_kw; }).status->accepted_kw;
    const double floor_kw = std::min(0.0, room.least_kw());
    for (int halving = 0; halving < 48; ++halving) {
        const double level_kw = (low_kw + high_kw) / 2;
        Room left = room;
        for (const Claim& claim : rising) {
            left.take(*claim.status, std::max(0.0, std::min(level_kw, claim.status->accepted_kw) - claim.power_kw));
        }
        (left.least_kw() >= floor_kw ? low_kw : high_kw) = level_kw;
    }
    return low_kw;
}

inline void share_over_phases(std::span<Claim> claims, Room room) {
    const auto raise = [&](Claim& claim, double power_kw) {
        room.take(*claim.status, power_kw - claim.power_kw);
        claim.power_kw = power_kw;
    };
    std::ranges::sort(claims, {}, [](const Claim& claim) { return std::pair{claim.status->arrival, claim.charger}; });
    std::size_t admitted = 0;
    for (Claim& claim : claims) {
        claim.power_kw = 0;
        if (claim.least_kw() <= room.available_kw(*claim.status) + rounding_kw) {
            raise(claim, claim.least_kw());
            std::swap(claim, claims[admitted++]);
        }
    }
    const auto served = claims.first(admitted);
    // Each round uses up one of the four limits at least.
    std::span<Claim> rising = served;
    for (int round = 0; round < 4 && !rising.empty(); ++round) {
        const double level_kw = highest_level_kw(rising, room);
        for (Claim& claim : rising) {
            raise(claim, std::max(claim.power_kw, std::min(level_kw, claim.status->accepted_kw)));
        }
        rising =
            std::ranges::partition(rising, [&](const Claim& claim) { return room.available_kw(*claim.status) < 1e-6; });
    }
    // Round down to the chargers' steps, and hand out what that frees, a step each, to the cars with least.
    for (Claim& claim : served) {
        raise(claim, claim.usable_kw(claim.power_kw));
    }
    std::ranges::sort(served, {}, [](const Claim& claim) { return std::pair{claim.power_kw, claim.charger}; });
    for (Claim& claim : served) {
        const double more_kw = std::clamp(room.available_kw(*claim.status), 0.0, claim.status->step_kw);
        raise(claim, claim.usable_kw(claim.power_kw + more_kw));
    }
}

}  // namespace plugsim::equal_share
