#include "studies/metrics/drivers.hpp"

#include <algorithm>

#include "studies/metrics/gauge.hpp"

namespace plugsim::studies {
namespace {

class DriverGauge final : public Gauge {
public:
    explicit DriverGauge(const Observed& observed) : limits_{observed.scenario.limits}, trace_{observed.trace} {
        observed.probes.session_end.connect([this](const agents::SessionEnd& end) { add(end); });
    }

    void report(Metrics& metrics) override {
        metrics.insert(metrics.end(),
                       {{"sessions", sessions_},
                        {"sessions_cut_short", sessions_ - judged_},
                        {"energy_requested_kwh", requested_kwh_},
                        {"energy_delivered_kwh", delivered_kwh_},
                        {"energy_discharged_kwh", discharged_kwh_},
                        {"drivers_served_share", judged_ > 0 ? served_ / judged_ : 1},
                        {"drivers_stranded", stranded_},
                        {"worst_shortfall_kwh", worst_shortfall_kwh_},
                        // Jain's index of the shares of need that were met.
                        {"fairness", squared_shares_ > 0 ? shares_ * shares_ / (judged_ * squared_shares_) : 1}});
    }

private:
    void add(const agents::SessionEnd& end) {
        const DriverOutcome outcome = judge(end, limits_);
        sessions_ += 1;
        requested_kwh_ += end.vehicle.session().energy_kwh;
        delivered_kwh_ += outcome.delivered_kwh;
        discharged_kwh_ += end.vehicle.discharged_kwh();
        if (outcome.served) {
            judged_ += 1;
            served_ += *outcome.served ? 1 : 0;
            stranded_ += !*outcome.served && can_fit(trace_, end.vehicle.session()) ? 1 : 0;
            worst_shortfall_kwh_ = std::max(worst_shortfall_kwh_, outcome.shortfall_kwh);
            shares_ += outcome.share;
            squared_shares_ += outcome.share * outcome.share;
        }
    }

    const scenarios::Limits& limits_;
    const scenarios::Trace& trace_;
    double stranded_ = 0;
    double sessions_ = 0;
    double requested_kwh_ = 0;
    double delivered_kwh_ = 0;
    double discharged_kwh_ = 0;
    double judged_ = 0;
    double served_ = 0;
    double worst_shortfall_kwh_ = 0;
    double shares_ = 0;
    double squared_shares_ = 0;
};

}  // namespace

DriverOutcome judge(const agents::SessionEnd& end, const scenarios::Limits& limits) {
    constexpr double rounding_kwh = 1e-6;
    const agents::Vehicle& vehicle = end.vehicle;
    const double need_kwh = vehicle.session().energy_kwh;
    const double shortfall_kwh = vehicle.needed_kwh() > rounding_kwh ? vehicle.needed_kwh() : 0;
    // A car that feeds back may come with no need at all, and is owed what it gave.
    const double due_kwh = need_kwh + vehicle.discharged_kwh();
    const double share = shortfall_kwh > 0 ? std::max(0.0, 1 - shortfall_kwh / due_kwh) : 1;
    const bool served = share >= limits.served_share;
    // A car that only charged, and is full, has its need exactly, whatever the sum of the steps rounds to.
    const bool exact =
        vehicle.full() && vehicle.discharged_kwh() == 0 && std::abs(vehicle.charged_kwh() - need_kwh) < rounding_kwh;
    return {exact ? need_kwh : vehicle.charged_kwh() - vehicle.discharged_kwh(), shortfall_kwh, share,
            end.cut_short && !served ? std::nullopt : std::optional{served}};
}

bool can_fit(const scenarios::Trace& trace, const scenarios::Session& session) {
    const double most_kw = trace.chargers[session.charger].stepped(trace.chargers[session.charger].rating_kw);
    Duration left = session.departure - session.arrival;
    for (agents::Vehicle vehicle{session}; !vehicle.full() && left >= Duration{0};) {
        const double power_kw = std::min(most_kw, vehicle.accepted_kw());
        left -= vehicle.time_to_change(power_kw);
        vehicle.reach_change(power_kw);
    }
    return left >= Duration{0};
}

std::unique_ptr<Gauge> driver_gauge(const Observed& observed) { return std::make_unique<DriverGauge>(observed); }

}  // namespace plugsim::studies
