// The transformers' load, and what the charging costs.
#include <algorithm>

#include "studies/metrics/gauge.hpp"

namespace plugsim::studies {
namespace {

constexpr double rounding_allowance = 1e-6;

class LoadGauge final : public Gauge {
public:
    explicit LoadGauge(const Observed& observed) {
        observed.probes.span.connect([this](const agents::GridSpan& span) { add(span); });
    }

    void report(Metrics& metrics) override {
        metrics.insert(metrics.end(), {{"peak_kw", peak_kw_},
                                       {"valley_kw", valley_kw_},
                                       {"peak_valley_kw", peak_kw_ - valley_kw_},
                                       {"max_transformer_loading", loading_},
                                       {"overload_minutes", engine::in_minutes(overload_)},
                                       {"longest_overload_minutes", engine::in_minutes(longest_episode_)},
                                       {"overload_kwh", excess_kwh_},
                                       {"phase_overload_minutes", engine::in_minutes(phase_overload_)},
                                       {"max_generator_loading", generator_loading_},
                                       {"generator_overload_minutes", engine::in_minutes(generator_overload_)},
                                       {"cost", cost_}});
    }

private:
    static bool over(double load, double rating) { return load > rating * (1 + rounding_allowance); }

    void add(const agents::GridSpan& span) {
        const power::GridState& state = span.grid.state();
        const double hours = engine::in_hours(span.length());
        peak_kw_ = std::max(peak_kw_, state.power_kw);
        valley_kw_ = std::min(valley_kw_, state.power_kw);
        cost_ += state.charging_kw * span.price_per_kwh * hours;
        episodes_.resize(state.transformers.size());
        bool any = false;
        bool any_phase = false;
        for (std::size_t i = 0; i < episodes_.size(); ++i) {
            const power::Loading& transformer = state.transformers[i];
            const double load_kva = power::apparent_kva(transformer.power_kva);
            const bool overloaded = over(load_kva, transformer.rating_kva);
            loading_ = std::max(loading_, load_kva / transformer.rating_kva);
            episodes_[i] = overloaded ? episodes_[i] + span.length() : Duration{0};
            longest_episode_ = std::max(longest_episode_, episodes_[i]);
            excess_kwh_ += overloaded ? (load_kva - transformer.rating_kva) * hours : 0;
            any = any || overloaded;
            any_phase = any_phase || (transformer.phase_rating_kva != power::unrated &&
                                      std::ranges::any_of(transformer.phase_kva, [&](power::Complex phase_kva) {
                                          return over(power::apparent_kva(phase_kva), transformer.phase_rating_kva);
                                      }));
        }
        overload_ += any ? span.length() : Duration{0};
        phase_overload_ += any_phase ? span.length() : Duration{0};
        generator_loading_ = std::max(generator_loading_, state.generator_loading);
        generator_overload_ += over(state.generator_loading, 1) ? span.length() : Duration{0};
    }

    double peak_kw_ = -std::numeric_limits<double>::infinity();
    double valley_kw_ = std::numeric_limits<double>::infinity();
    double loading_ = 0;
    Duration overload_{};
    std::vector<Duration> episodes_;  // by transformer
    Duration longest_episode_{};
    double excess_kwh_ = 0;
    Duration phase_overload_{};
    double generator_loading_ = 0;
    Duration generator_overload_{};
    double cost_ = 0;
};

}  // namespace

std::unique_ptr<Gauge> load_gauge(const Observed& observed) { return std::make_unique<LoadGauge>(observed); }

}  // namespace plugsim::studies
