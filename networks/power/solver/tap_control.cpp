#include "networks/power/solver/tap_control.hpp"

#include <algorithm>

namespace plugsim::power::solver {
namespace {

double wanted_tap(const Network& network, std::span<const Complex> x, std::size_t index) {
    const Topology& topology = network.topology();
    const Regulator& it = topology.circuit->regulators[index];
    const double tap = network.taps()[index];
    const Complex winding_v =
        x[topology.ordering.position(it.sensed_from)] - x[topology.ordering.position(it.sensed_to)];
    if (winding_v == 0.0 || it.max_steps_at_once == 0) {
        return tap;
    }
    const Complex drop_v = it.compensator_v * network.current_a(it.branch, it.sensed_conductor, x) / it.ct_primary_a;
    const double shortfall_v = it.target_v - magnitude(winding_v / it.pt_ratio + drop_v);
    const double change = std::nearbyint(shortfall_v * it.pt_ratio / it.winding_v / it.tap_step) * it.tap_step;
    if (std::abs(shortfall_v) <= it.band_v / 2 || change == 0 || (change > 0 ? tap >= it.max_tap : tap <= it.min_tap)) {
        return tap;
    }
    const double steps =
        std::clamp(std::trunc(0.7 * std::abs(change) / it.tap_step), 1.0, static_cast<double>(it.max_steps_at_once));
    return std::clamp(tap + std::copysign(steps * it.tap_step, change), it.min_tap, it.max_tap);
}

}  // namespace

std::optional<std::size_t> next_taps(const Network& network, std::span<const Complex> x, std::span<double> taps) {
    const std::vector<Regulator>& regulators = network.topology().circuit->regulators;
    std::optional<std::size_t> soonest;
    for (std::size_t index = 0; index < taps.size(); ++index) {
        taps[index] = wanted_tap(network, x, index);
        if (taps[index] != network.taps()[index] &&
            (!soonest || regulators[index].delay_s < regulators[*soonest].delay_s)) {
            soonest = index;
        }
    }
    for (std::size_t index = 0; soonest && index < taps.size(); ++index) {
        if (regulators[index].delay_s > regulators[*soonest].delay_s) {
            taps[index] = network.taps()[index];
        }
    }
    return soonest;
}

}  // namespace plugsim::power::solver
