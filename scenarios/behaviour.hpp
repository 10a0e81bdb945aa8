// Drivers' behaviour as fitted to a charging log, and drawing stays from it.
#pragma once

#include "engine/random.hpp"
#include "engine/time.hpp"
#include "maths/mixture.hpp"

namespace plugsim::scenarios {

struct Behaviour {
    static constexpr std::size_t max_components = 100;
    static constexpr double max_stays_per_car_day = 100;

    struct Stay {
        Duration time_of_day;  ///< of the arrival, on the local clock; under 24 hours
        Duration length;       ///< above zero
        double energy_kwh;
    };

    /// Over the hour of arrival and the natural logarithms of the stay in hours and of the energy in kWh.
    maths::Mixture mixture;
    double stays_per_car_day = 1;
    /// A logarithm's tail is long, so draws are cut off at the most that the log held.
    double max_stay_hours = 0;
    double max_energy_kwh = 0;
    double max_mean_power_kw = 0;

    [[nodiscard]] Stay stay_at(const maths::Uniforms& uniforms) const;
    /// Uses the stream's position `index`, in the four lanes from `first_lane` on.
    [[nodiscard]] Stay draw(const engine::RandomStream& stream, std::uint64_t index,
                            std::uint64_t first_lane = 0) const;
};

}  // namespace plugsim::scenarios
