#include "scenarios/behaviour.hpp"

#include <algorithm>

#include "maths/day_circle.hpp"

namespace plugsim::scenarios {

Behaviour::Stay Behaviour::stay_at(const maths::Uniforms& uniforms) const {
    const auto [arrival_hours, log_stay_hours, log_energy_kwh] = mixture.point_at(uniforms);
    const Duration length =
        std::max(Duration{1}, engine::from_hours(std::min(std::exp(log_stay_hours), max_stay_hours)));
    return {engine::from_hours(maths::wrapped_h(arrival_hours)) % std::chrono::days{1}, length,
            std::min({std::exp(log_energy_kwh), max_energy_kwh, max_mean_power_kw * engine::in_hours(length)})};
}

Behaviour::Stay Behaviour::draw(const engine::RandomStream& stream, std::uint64_t index,
                                std::uint64_t first_lane) const {
    return stay_at({stream.at(index, first_lane), stream.at(index, first_lane + 1), stream.at(index, first_lane + 2),
                    stream.at(index, first_lane + 3)});
}

}  // namespace plugsim::scenarios
