// The flattest way to charge the cars that are plugged in. With w the intervals' lengths and b their other load:
//
//     minimise Σ_t w_t (b_t + Σ_i x_it)²,  where Σ_t w_t x_it = E_i,  0 ≤ x_it ≤ P_i,
//     and x_it = 0 once car i has left.
//
// One pass solves it exactly. In order of departure, each car fills the load so far up to the level L that gives it
// its energy: x_it = clamp(L − load_t, 0, P_i). All later cars are there throughout its stay, so they can use any of
// its intervals alike, and nothing suits them better than to find those as even as can be. The result also has the
// lowest peak and the highest valley of all plans.
#pragma once

#include <span>
#include <vector>

namespace plugsim::valley_fill {

struct Need {
    std::size_t intervals = 0;  ///< it stays for this many, from the first on
    double energy_kwh = 0;
    double max_kw = 0;
    /// Short of `max_kw`, the charger draws only multiples of a step, and nothing under its minimum.
    double min_kw = 0;
    double step_kw = 0;
};

/// Each car's power in each interval of its stay. `load_kw` holds the other load, and receives the sum.
///
/// A need that does not fit its stay gets full power throughout. A charger with steps or a minimum has its powers
/// rounded down, and then raised where the load is lowest until they suffice. That part is not exact.
std::vector<std::vector<double>> flattest_plan(std::span<const double> hours, std::span<double> load_kw,
                                               std::span<const Need> needs);

}  // namespace plugsim::valley_fill
