#include <algorithm>
#include <stdexcept>

#include "studies/metrics/gauge.hpp"

namespace plugsim::studies {

std::vector<std::unique_ptr<Gauge>> all_gauges(const Observed& observed) {
    std::vector<std::unique_ptr<Gauge>> gauges;
    for (const auto make : {load_gauge, driver_gauge, power_quality_gauge, heat_gauge, control_gauge}) {
        gauges.push_back(make(observed));
    }
    return gauges;
}

double value_of(const Metrics& metrics, std::string_view name) {
    const auto found = std::ranges::find(metrics, name, &Metric::name);
    if (found == metrics.end()) {
        throw std::out_of_range{"there is no metric " + std::string{name}};
    }
    return found->value;
}

}  // namespace plugsim::studies
