// A transformer's hot-spot temperature and loss of life, by the differential equations of IEC 60076-7:
//
//     k11 To  oil' = ((1 + K^2 R) / (1 + R))^x oil_rise + ambient - oil
//     k22 Tw  h1'  = k21 K^y hot_spot_rise - h1
//     To / k22 h2' = (k21 - 1) K^y hot_spot_rise - h2           hot spot = oil + h1 - h2
//
// K is the load as a share of the rating. The temperatures are exact for a constant load. Their ageing rate is
// integrated by Simpson's rule, in steps that start at a quarter of the shortest time constant and then grow.
#pragma once

#include <array>

#include "scenarios/thermal_settings.hpp"

namespace plugsim::power {

class TransformerHeat {
public:
    /// It starts in the steady state of this load and ambient temperature.
    TransformerHeat(const scenarios::ThermalSettings& settings, double load, double ambient_c);

    void advance(double load, double ambient_c, Duration span);

    [[nodiscard]] double top_oil_c() const { return parts_[0]; }
    [[nodiscard]] double hot_spot_c() const { return parts_[0] + parts_[1] - parts_[2]; }
    /// Since the start.
    [[nodiscard]] double peak_hot_spot_c() const { return peak_c_; }
    /// The hours at the rated hot-spot temperature that age the insulation as much.
    [[nodiscard]] double life_lost_hours() const { return life_lost_hours_; }

private:
    using Parts = std::array<double, 3>;  // oil, h1 and h2

    [[nodiscard]] Parts steady(double load, double ambient_c) const;
    [[nodiscard]] double ageing_rate() const;

    scenarios::ThermalSettings settings_;
    Parts time_constants_h_;
    Parts parts_;
    double rate_;
    double peak_c_;
    double life_lost_hours_ = 0;
};

}  // namespace plugsim::power
