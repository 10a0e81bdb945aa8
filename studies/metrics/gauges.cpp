#include <algorithm>
#include <stdexcept>

#include "studies/metrics/gauge.hpp"

namespace plugsim::studies {

std::vector<std::unique_ptr<Gauge>> all_gauges(const Observed& observed) {
    std::vector<std::unique_ptr<Gauge>> gauges;
    for (const auto make : {load_gauge, driver_gauge, power_quality_gauge, control_gauge}) {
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

GridGauge::GridGauge(const Observed& observed) : rest_{observed.trace.period} {
    observed.probes.grid.connect([this](const agents::GridChange& change) {
        close(change.time);
        open_ = {change.state, change.price_per_kwh};
    });
}

void GridGauge::report(Metrics& metrics) {
    close(rest_.to);
    conclude(metrics);
}

void GridGauge::close(Time time) {
    if (time > rest_.from) {
        open_.length = time - rest_.from;
        rest_.from = time;
        add(open_);
    }
}

}  // namespace plugsim::studies
