// The constants of the reheat-turbine model of the system's frequency.
#pragma once

namespace plugsim::scenarios {

/// In per unit: df = dP R (1 + T s) / ((2 H s + D) R (1 + T s) + 1 + F T s).
struct ReheatSettings {
    double base_kva = 0;
    double inertia_s = 0;               ///< H
    double damping = 0;                 ///< D
    double droop = 0;                   ///< R
    double high_pressure_fraction = 0;  ///< F
    double reheat_time_s = 0;           ///< T
};

}  // namespace plugsim::scenarios
