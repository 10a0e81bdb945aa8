// What a simulation needs of a grid, whatever its model.
#pragma once

#include <cmath>
#include <cstdint>

namespace plugsim::power {

struct GridState {
    /// Through the transformer. Import is positive.
    double power_kw = 0;
    double reactive_kvar = 0;
    double rating_kva = 0;
    /// What the cars draw in all.
    double charging_kw = 0;
    double min_voltage_pu = 1;
    double frequency_hz = 0;

    [[nodiscard]] double apparent_kva() const { return std::sqrt(power_kw * power_kw + reactive_kvar * reactive_kvar); }
};

/// Setting an injection is cheap. Measurements are those of the last solution.
class Grid {
public:
    virtual ~Grid() = default;

    virtual void set_background(double load_kw, double load_kvar, double pv_kw) = 0;
    virtual void set_charger_kw(std::uint32_t charger, double power_kw) = 0;
    virtual void solve() = 0;

    [[nodiscard]] virtual const GridState& state() const = 0;
    [[nodiscard]] virtual double voltage_pu(std::uint32_t charger) const = 0;
    /// Between a charger and its transformer.
    [[nodiscard]] virtual double impedance_ohm(std::uint32_t charger) const = 0;
};

}  // namespace plugsim::power
