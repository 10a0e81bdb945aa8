// The transformer's load, and what the charging costs.
#include <algorithm>

#include "studies/metrics/gauge.hpp"

namespace plugsim::studies {
namespace {

constexpr double rounding_allowance = 1e-6;

class LoadGauge final : public GridGauge {
public:
    using GridGauge::GridGauge;

private:
    void add(const Span& span) override {
        const double hours = engine::in_hours(span.length);
        peak_kw_ = std::max(peak_kw_, span.state.power_kw);
        valley_kw_ = std::min(valley_kw_, span.state.power_kw);
        cost_ += span.state.charging_kw * span.price_per_kwh * hours;
        const double load_kva = span.state.apparent_kva();
        if (load_kva > span.state.rating_kva * (1 + rounding_allowance)) {
            overload_ += span.length;
            episode_ += span.length;
            longest_episode_ = std::max(longest_episode_, episode_);
            excess_kwh_ += (load_kva - span.state.rating_kva) * hours;
        } else {
            episode_ = {};
        }
    }

    void conclude(Metrics& metrics) const override {
        metrics.insert(metrics.end(), {{"peak_kw", peak_kw_},
                                       {"valley_kw", valley_kw_},
                                       {"peak_valley_kw", peak_kw_ - valley_kw_},
                                       {"overload_minutes", engine::in_minutes(overload_)},
                                       {"longest_overload_minutes", engine::in_minutes(longest_episode_)},
                                       {"overload_kwh", excess_kwh_},
                                       {"cost", cost_}});
    }

    double peak_kw_ = -std::numeric_limits<double>::infinity();
    double valley_kw_ = std::numeric_limits<double>::infinity();
    Duration overload_{};
    Duration episode_{};
    Duration longest_episode_{};
    double excess_kwh_ = 0;
    double cost_ = 0;
};

}  // namespace

std::unique_ptr<Gauge> load_gauge(const Observed& observed) { return std::make_unique<LoadGauge>(observed); }

}  // namespace plugsim::studies
