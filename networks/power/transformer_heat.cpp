#include "networks/power/transformer_heat.hpp"

#include <algorithm>

namespace plugsim::power {

using engine::in_hours;

TransformerHeat::TransformerHeat(const scenarios::ThermalSettings& settings, double load, double ambient_c)
    : settings_{settings},
      time_constants_h_{settings.k11 * in_hours(settings.oil_time), settings.k22 * in_hours(settings.winding_time),
                        in_hours(settings.oil_time) / settings.k22},
      parts_{steady(load, ambient_c)},
      rate_{ageing_rate()},
      peak_c_{hot_spot_c()} {}

TransformerHeat::Parts TransformerHeat::steady(double load, double ambient_c) const {
    const double losses = (1 + load * load * settings_.loss_ratio) / (1 + settings_.loss_ratio);
    const double gradient_k = std::pow(load, settings_.winding_exponent) * settings_.hot_spot_rise_k;
    return {std::pow(losses, settings_.oil_exponent) * settings_.oil_rise_k + ambient_c, settings_.k21 * gradient_k,
            (settings_.k21 - 1) * gradient_k};
}

double TransformerHeat::ageing_rate() const {
    // No transformer outlasts this temperature, and the cap keeps the sums finite.
    const double hot_c = std::min(hot_spot_c(), 1000.0);
    return settings_.upgraded_paper ? std::exp(15000.0 / 383 - 15000 / (hot_c + 273)) : std::exp2((hot_c - 98) / 6);
}

void TransformerHeat::advance(double load, double ambient_c, Duration span) {
    const Parts target = steady(load, ambient_c);
    double step_h = std::ranges::min(time_constants_h_) / 4;
    for (double left_h = in_hours(span); left_h > 0; step_h *= 1.3) {
        const double length_h = std::min(step_h, left_h);
        Parts kept{};
        for (std::size_t i = 0; i < kept.size(); ++i) {
            kept[i] = parts_[i] != target[i] ? std::exp(-length_h / 2 / time_constants_h_[i]) : 0;
        }
        double weighted_rate = rate_;
        for (const double weight : {4, 1}) {
            for (std::size_t i = 0; i < kept.size(); ++i) {
                parts_[i] = target[i] + (parts_[i] - target[i]) * kept[i];
            }
            rate_ = ageing_rate();
            weighted_rate += weight * rate_;
            peak_c_ = std::max(peak_c_, hot_spot_c());
        }
        life_lost_hours_ += weighted_rate / 6 * length_h;
        left_h -= length_h;
    }
}

}  // namespace plugsim::power
