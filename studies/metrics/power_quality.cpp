// Voltage, line loading, losses and frequency.
#include <algorithm>

#include "studies/metrics/gauge.hpp"

namespace plugsim::studies {
namespace {

constexpr double endless = std::numeric_limits<double>::infinity();

class PowerQualityGauge final : public Gauge {
public:
    explicit PowerQualityGauge(const Observed& observed) {
        observed.probes.span.connect([this](const agents::GridSpan& span) { add(span); });
        observed.probes.frequency.connect([this](const power::FrequencySpan& span) {
            min_hz_ = std::min(min_hz_, span.min_hz);
            max_hz_ = std::max(max_hz_, span.max_hz);
            violation_hz_hours_ += span.outside_hz_hours;
        });
    }

    void report(Metrics& metrics) override {
        metrics.insert(metrics.end(), {{"min_voltage_pu", min_pu_},
                                       {"max_voltage_pu", max_pu_},
                                       {"voltage_violation_minutes", engine::in_minutes(outside_)},
                                       {"max_unbalance", unbalance_},
                                       {"max_line_loading", line_loading_},
                                       {"losses_kwh", losses_kwh_},
                                       {"congestion_j", congestion_},
                                       {"min_frequency_hz", min_hz_},
                                       {"max_frequency_hz", max_hz_},
                                       {"voltage_violation_pu_hours", violation_pu_hours_},
                                       {"frequency_violation_hz_hours", violation_hz_hours_},
                                       // Al-Obaidi et al. (2024), eq. 8.
                                       {"violation_index", violation_pu_hours_ + violation_hz_hours_}});
    }

private:
    void add(const agents::GridSpan& span) {
        const power::Survey& survey = span.grid.state().survey;
        const double hours = engine::in_hours(span.length());
        min_pu_ = std::min(min_pu_, survey.min_voltage_pu);
        max_pu_ = std::max(max_pu_, survey.max_voltage_pu);
        outside_ += survey.violation_pu > 0 ? span.length() : Duration{0};
        violation_pu_hours_ += survey.violation_pu * hours;
        unbalance_ = std::max(unbalance_, survey.unbalance);
        line_loading_ = std::max(line_loading_, survey.line_loading);
        losses_kwh_ += survey.losses_kw * hours;
        // Hamid and Barria (2015), eq. 15.
        const double drop = 10 * span.grid.state().voltage_drop_pu;
        congestion_ += drop * drop * drop * drop * drop * drop * hours * 60;
    }

    double min_pu_ = endless;
    double max_pu_ = 0;
    Duration outside_{};
    double violation_pu_hours_ = 0;
    double unbalance_ = 0;
    double line_loading_ = 0;
    double losses_kwh_ = 0;
    double congestion_ = 0;
    double min_hz_ = endless;
    double max_hz_ = 0;
    double violation_hz_hours_ = 0;
};

}  // namespace

std::unique_ptr<Gauge> power_quality_gauge(const Observed& observed) {
    return std::make_unique<PowerQualityGauge>(observed);
}

}  // namespace plugsim::studies
