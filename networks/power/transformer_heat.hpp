// A transformer's hot-spot temperature and loss of life.
#pragma once

#include "scenarios/thermal_settings.hpp"

namespace plugsim::power {

class TransformerHeat {
public:
    /// It starts in the steady state of this load, a share of its rating, and this ambient temperature.
    TransformerHeat(const scenarios::ThermalSettings& settings, double load, double ambient_c);

    void advance(double load, double ambient_c, Duration span);

    [[nodiscard]] double top_oil_c() const;
    [[nodiscard]] double hot_spot_c() const;
    /// Since the start.
    [[nodiscard]] double peak_hot_spot_c() const;
    /// The hours at the rated hot-spot temperature that age the insulation as much.
    [[nodiscard]] double life_lost_hours() const;
};

}  // namespace plugsim::power
