#include "studies/metrics/control.hpp"

#include "studies/metrics/gauge.hpp"

namespace plugsim::studies {
namespace {

class ControlGauge final : public Gauge {
public:
    explicit ControlGauge(const Observed& observed)
        : end_{observed.trace.period.to}, histories_(observed.trace.chargers.size()) {
        observed.probes.power.connect(
            [this](const agents::PowerChange& change) { histories_[change.charger].add(change); });
        observed.probes.message.connect([this](const agents::MessageFate& fate) { (fate.lost ? lost_ : sent_) += 1; });
    }

    void report(Metrics& metrics) override {
        double interruptions = 0;
        double fallback_minutes = 0;
        for (ControlHistory& history : histories_) {
            history.close(end_);
            interruptions += history.interruptions();
            fallback_minutes += engine::in_minutes(history.fallback());
        }
        metrics.insert(metrics.end(), {{"interruptions", interruptions},
                                       {"fallback_minutes", fallback_minutes},
                                       {"messages_sent", sent_},
                                       {"messages_lost", lost_}});
    }

private:
    Time end_;
    std::vector<ControlHistory> histories_;
    double sent_ = 0;
    double lost_ = 0;
};

}  // namespace

std::unique_ptr<Gauge> control_gauge(const Observed& observed) { return std::make_unique<ControlGauge>(observed); }

}  // namespace plugsim::studies
