// Voltage and frequency.
#include <algorithm>

#include "studies/metrics/gauge.hpp"

namespace plugsim::studies {
namespace {

class PowerQualityGauge final : public GridGauge {
public:
    explicit PowerQualityGauge(const Observed& observed)
        : GridGauge{observed}, lowest_allowed_hz_{observed.scenario.grid.nominal_hz * 0.995} {}

private:
    void add(const Span& span) override {
        const power::GridState& state = span.state;
        min_voltage_pu_ = std::min(min_voltage_pu_, state.min_voltage_pu);
        min_frequency_hz_ = std::min(min_frequency_hz_, state.frequency_hz);
        // Hamid and Barria (2015), eq. 15.
        const double drop = 10 * std::max(0.0, 1 - state.min_voltage_pu);
        congestion_ += drop * drop * drop * drop * drop * drop * engine::in_minutes(span.length);
        violation_ += (std::max(0.0, lowest_allowed_pu - state.min_voltage_pu) +
                       std::max(0.0, lowest_allowed_hz_ - state.frequency_hz)) *
                      engine::in_hours(span.length);
    }

    void conclude(Metrics& metrics) const override {
        metrics.insert(metrics.end(), {{"min_voltage_pu", min_voltage_pu_},
                                       {"min_frequency_hz", min_frequency_hz_},
                                       {"congestion_j", congestion_},
                                       {"violation_index", violation_}});
    }

    static constexpr double lowest_allowed_pu = 0.95;
    double lowest_allowed_hz_;
    double min_voltage_pu_ = std::numeric_limits<double>::infinity();
    double min_frequency_hz_ = std::numeric_limits<double>::infinity();
    double congestion_ = 0;
    double violation_ = 0;
};

}  // namespace

std::unique_ptr<Gauge> power_quality_gauge(const Observed& observed) {
    return std::make_unique<PowerQualityGauge>(observed);
}

}  // namespace plugsim::studies
