// What a charger's minimum, steps and phases make of a power. A step of 0 means that it has no steps.
#pragma once

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>

namespace plugsim::detail {

inline constexpr double rounding = 1e-9;

/// The least power from `power_kw` up that the charger can draw.
inline double level_above_kw(double power_kw, double min_kw, double step_kw) {
    const double least_kw = std::max(power_kw, min_kw);
    return step_kw > 0 ? std::ceil(least_kw / step_kw - rounding) * step_kw : least_kw;
}

/// The most power up to `power_kw` that the charger can draw, which may be none.
inline double level_below_kw(double power_kw, double min_kw, double step_kw) {
    const double stepped_kw = step_kw > 0 ? std::floor(power_kw / step_kw + rounding) * step_kw : power_kw;
    return stepped_kw + rounding >= min_kw && stepped_kw > rounding ? stepped_kw : 0;
}

/// What one phase, numbered from 0, carries of a power that is drawn in equal parts from the set bits of `phases`.
inline double phase_part_kw(std::uint32_t phases, std::uint32_t phase, double power_kw) {
    return (phases >> phase & 1U) != 0 ? power_kw / std::popcount(phases) : 0;
}

}  // namespace plugsim::detail
