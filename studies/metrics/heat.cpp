// The wear of the transformer that wears most.
#include <algorithm>

#include "networks/power/transformer_heat.hpp"
#include "studies/metrics/gauge.hpp"

namespace plugsim::studies {
namespace {

// The most loaded phase has the hot spot.
double load_of(const power::Loading& transformer) {
    double load = power::apparent_kva(transformer.power_kva) / transformer.rating_kva;
    if (transformer.phase_rating_kva != power::unrated) {
        for (const power::Complex phase_kva : transformer.phase_kva) {
            load = std::max(load, power::apparent_kva(phase_kva) / transformer.phase_rating_kva);
        }
    }
    return load;
}

class HeatGauge final : public Gauge {
public:
    explicit HeatGauge(const Observed& observed) {
        observed.probes.span.connect([this, &settings = observed.scenario.grid.thermal](const agents::GridSpan& span) {
            const auto& transformers = span.grid.state().transformers;
            for (std::size_t i = 0; i < transformers.size(); ++i) {
                const double load = load_of(transformers[i]);
                if (i == heats_.size()) {
                    heats_.emplace_back(settings, load, span.ambient_c);
                }
                heats_[i].advance(load, span.ambient_c, span.length());
            }
        });
    }

    void report(Metrics& metrics) override {
        double hot_spot_c = heats_.empty() ? 0 : heats_.front().peak_hot_spot_c();
        double life_hours = 0;
        for (const power::TransformerHeat& heat : heats_) {
            hot_spot_c = std::max(hot_spot_c, heat.peak_hot_spot_c());
            life_hours = std::max(life_hours, heat.life_lost_hours());
        }
        metrics.insert(metrics.end(), {{"max_hot_spot_c", hot_spot_c}, {"loss_of_life_hours", life_hours}});
    }

private:
    std::vector<power::TransformerHeat> heats_;
};

}  // namespace

std::unique_ptr<Gauge> heat_gauge(const Observed& observed) { return std::make_unique<HeatGauge>(observed); }

}  // namespace plugsim::studies
