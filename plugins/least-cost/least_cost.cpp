// Model-predictive charging: it plans the cars that are there for the least cost, follows the plan for a while, and
// plans again. The load manager beneath it keeps the power of the moment within what the meter allows.
#include <plugsim/load_manager.hpp>

#include <map>

#include "maths/programme/charging_programme.hpp"
#include "plugins/common/charging_time.hpp"
#include "plugins/common/slots.hpp"

namespace {

using namespace plugsim;
using maths::ChargingProblem;

constexpr Duration horizon = std::chrono::hours{48};
// A car that is this far from its plan calls for a new one.
constexpr double drift_kwh = 0.1;
// As a share of the dearest price, for each hour. Early charging leaves room for cars that are yet to come.
constexpr double impatience = 1e-5;
// On a feeder the plan uses this share of each limit, and leaves the rest to losses.
constexpr double lossy_share = 0.97;

class LeastCost : public LoadManager {
public:
    explicit LeastCost(const Params& params)
        : LoadManager{params},
          charge_per_kw_{params.number("demand_charge_per_kw")},
          paid_kw_{params.number("paid_peak_kw")},
          billing_period_{params.duration("billing_period")},
          step_{params.duration("step")},
          replan_every_{params.duration("replan_every")},
          finish_early_{params.duration("finish_early")},
          taper_from_{params.optional_number("taper_from")} {}

    void on_start(Coordinator& coordinator) override {
        LoadManager::on_start(coordinator);
        billed_until_ = coordinator.now();
        watch_peak(coordinator);
    }

    void on_peer(Coordinator& coordinator, std::uint32_t charger) override {
        LoadManager::on_peer(coordinator, charger);
        watch_peak(coordinator);
    }

    void on_wake(Coordinator& coordinator) override {
        const Time now = coordinator.now();
        for (; billed_until_ <= now; billed_until_ += billing_period_) {
            peak_kw_ = paid_kw_;
        }
        if (const Meter* meter = coordinator.meter()) {
            peak_kw_ = std::max(peak_kw_, meter->power_kw);
        }
        if (now >= next_edge_) {
            next_edge_ = never;
            share_again();
        }
        coordinator_ = &coordinator;
        LoadManager::on_wake(coordinator);
        coordinator.wake_at(next_edge_);
    }

    [[nodiscard]] bool holds_back() const override { return true; }

    void share(std::span<Claim> claims, const Room& room, Time now) override {
        if (now >= planned_until_ ||
            !std::ranges::all_of(claims, [&](const Claim& one) { return keeps_to_plan(one, now); })) {
            plan(claims, now);
        }
        const std::size_t interval = interval_at(now);
        next_edge_ = interval + 1 < edges_.size() ? edges_[interval + 1] : never;
        // If the meter leaves less room than was planned, those with the least time to spare come first.
        std::ranges::sort(claims, {}, [&](const Claim& claim) {
            return std::pair{Hours{to_time(claim.status->stated_departure) - now}.count() -
                                 claim.needed_kwh(now) / claim.status->max_power_kw,
                             claim.charger};
        });
        Room left = room;
        for (Claim& claim : claims) {
            const std::vector<double>& planned_kw = plans_.at(claim.charger).power_kw;
            // Past the end of its plan, a car that still wants power is late.
            const double wanted_kw = interval < planned_kw.size() ? planned_kw[interval] : unlimited;
            const double offer_kw =
                std::min(set_point_for_kw(*claim.status, wanted_kw), left.available_kw(*claim.status));
            claim.power_kw = wanted_kw > 1e-6 ? claim.usable_kw(offer_kw) : 0;
            left.take(*claim.status, claim.power_kw);
        }
    }

private:
    struct Plan {
        std::uint32_t session;
        std::uint32_t revision;
        double need_kwh;
        std::vector<double> power_kw;  // by interval
    };

    /// A peak is billed whether or not a car is there, and a load manager reads the meter only while one is.
    void watch_peak(Coordinator& coordinator) const {
        if (charge_per_kw_ > 0) {
            coordinator.watch_meter(true);
        }
    }

    [[nodiscard]] std::size_t interval_at(Time time) const {
        return static_cast<std::size_t>(std::ranges::upper_bound(edges_, time) - edges_.begin()) - 1;
    }
    [[nodiscard]] Time deadline(const Claim& claim, Time now) const {
        const Time latest = latest_end(*claim.status, taper_from_) - finish_early_;
        return std::max(now, slot_start(std::min(latest, now + horizon), step_));
    }

    [[nodiscard]] bool keeps_to_plan(const Claim& claim, Time now) const {
        const auto found = plans_.find(claim.charger);
        if (found == plans_.end() || found->second.session != claim.status->session ||
            found->second.revision != claim.status->revision) {
            return false;
        }
        const Plan& plan = found->second;
        double left_kwh = plan.need_kwh;
        for (std::size_t i = 0; i < plan.power_kw.size() && edges_[i] < now; ++i) {
            left_kwh -= plan.power_kw[i] * Hours{std::min(now, edges_[i + 1]) - edges_[i]}.count();
        }
        return interval_at(now) >= plan.power_kw.size() ||
               std::abs(claim.needed_kwh(now) - std::max(0.0, left_kwh)) <= drift_kwh;
    }

    /// Ends an interval at each deadline and change of price, and at the step after each change of the forecast.
    void cut_time(std::span<const Claim> claims, Time now) {
        std::vector<Time> deadlines(claims.size());
        std::ranges::transform(claims, deadlines.begin(), [&](const Claim& claim) { return deadline(claim, now); });
        std::ranges::sort(deadlines);
        edges_ = {now};
        for (const Time cut : deadlines) {
            for (Time time = edges_.back(); time < cut; time = edges_.back()) {
                const Time change =
                    std::max(slot_start(coordinator_->forecast_kw(time).until, step_), slot_start(time, step_) + step_);
                edges_.push_back(std::min({cut, change, coordinator_->price(time).until}));
            }
        }
    }

    template <typename Forecast>
    [[nodiscard]] std::vector<double> highest_kw(Forecast forecast, double metered_kw, Time metered_at) const {
        const double miss_kw = metered_kw - forecast(metered_at).value;
        std::vector<double> load_kw(edges_.size() - 1, -unlimited);
        for (std::size_t i = 0; i < load_kw.size(); ++i) {
            for (Step step{0, edges_[i]}; step.until < edges_[i + 1];) {
                step = forecast(step.until);
                // What the meter shows beyond the forecast is taken to last until the next plan is due.
                load_kw[i] = std::max(load_kw[i], step.value + (edges_[i] < planned_until_ ? miss_kw : 0));
            }
        }
        return load_kw;
    }

    [[nodiscard]] ChargingProblem site() const {
        const Meter& meter = *coordinator_->meter();
        const Time metered_at = to_time(meter.time);
        ChargingProblem problem{.least_peak_kw = peak_kw_};
        const auto add_limit = [&](std::vector<double> load_kw, double most_kva, double kvar, double free_kw) {
            const double limit_kw =
                std::sqrt(std::max(0.0, most_kva * most_kva - kvar * kvar)) * (meter.lossy ? lossy_share : 1);
            std::ranges::transform(load_kw, load_kw.begin(),
                                   [&](double kw) { return std::max(0.0, limit_kw - free_kw - kw); });
            problem.room_kw.push_back(std::move(load_kw));
        };
        const std::vector<double> other_kw =
            highest_kw([&](Time time) { return coordinator_->forecast_kw(time); }, meter.other_kw, metered_at);
        for (std::size_t i = 0; i < other_kw.size(); ++i) {
            problem.intervals.push_back(
                {Hours{edges_[i + 1] - edges_[i]}.count(), coordinator_->price(edges_[i]).value, other_kw[i]});
        }
        add_limit(other_kw, limit_kva(*coordinator_), meter.reactive_kvar, margin_kw());
        for (std::uint32_t phase = 0; phase < 3 && coordinator_->phase_rating_kva() < unlimited; ++phase) {
            add_limit(highest_kw([&](Time time) { return coordinator_->phase_forecast_kw(phase, time); },
                                 meter.phase_other_kw[phase], metered_at),
                      coordinator_->phase_rating_kva(), meter.phase_reactive_kvar[phase], margin_kw() / 3);
        }
        return problem;
    }

    void plan(std::span<const Claim> claims, Time now) {
        planned_until_ = now + replan_every_;
        cut_time(claims, now);
        ChargingProblem problem = site();
        for (const Claim& claim : claims) {
            ChargingProblem::Car& car =
                problem.cars.emplace_back(ChargingProblem::Car{0,
                                                               interval_at(deadline(claim, now)),
                                                               claim.usable_kw(claim.status->rating_kw),
                                                               claim.needed_kwh(now),
                                                               {{0, 1}}});
            for (std::uint32_t phase = 0; phase + 1 < problem.room_kw.size(); ++phase) {
                if (const double share = detail::phase_part_kw(claim.status->phases, phase, 1); share > 0) {
                    car.shares.push_back({static_cast<int>(phase) + 1, share});
                }
            }
        }
        double dearest = 0;
        for (const ChargingProblem::Interval& interval : problem.intervals) {
            dearest = std::max(dearest, std::abs(interval.price_per_kwh));
        }
        maths::ChargingProgramme programme{problem};
        programme.settle_slack_kwh();
        programme.minimise_cost(charge_per_kw_, impatience * std::max(dearest, 1.0));
        plans_.clear();
        for (std::size_t car = 0; car < claims.size(); ++car) {
            Plan& plan = plans_[claims[car].charger];
            plan = {claims[car].status->session, claims[car].status->revision, problem.cars[car].need_kwh};
            for (std::size_t interval = 0; interval < problem.cars[car].end; ++interval) {
                plan.power_kw.push_back(programme.power_kw(car, interval));
            }
            // One that has had all that its driver stated, and is not full, goes on.
            while (!plan.power_kw.empty() && plan.power_kw.back() <= 1e-6) {
                plan.power_kw.pop_back();
            }
        }
    }

    double charge_per_kw_;
    double paid_kw_;
    Duration billing_period_;
    Duration step_;
    Duration replan_every_;
    Duration finish_early_;
    std::optional<double> taper_from_;

    const Coordinator* coordinator_ = nullptr;  // during an event
    Time billed_until_;
    double peak_kw_ = 0;
    Time planned_until_ = Time::min();
    Time next_edge_ = never;
    std::vector<Time> edges_;
    std::map<std::uint32_t, Plan> plans_;  // by charger
};

}  // namespace

PLUGSIM_PLUGIN(Plugin{"least-cost",
                      "Plans the cars for the least energy cost and demand charge, within the site's limits."}
                   .parameters(LoadManager::parameters)
                   .parameter({.name = "demand_charge_per_kw",
                               .default_text = "0",
                               .min = 0,
                               .max = 1e9,
                               .help = "The price of each kW of the site's highest load in a billing period."})
                   .parameter({.name = "paid_peak_kw",
                               .unit = "kW",
                               .default_text = "0",
                               .min = 0,
                               .max = 1e9,
                               .help = "A load that is paid for anyway, so that staying below it saves nothing."})
                   .parameter({.name = "billing_period",
                               .kind = Parameter::duration,
                               .default_text = "30d",
                               .min = 3600,
                               .help = "How often the highest load is forgotten."})
                   .parameter({.name = "step",
                               .kind = Parameter::duration,
                               .default_text = "15min",
                               .min = 60,
                               .max = 86400,
                               .help = "The plan's resolution. Departures are rounded down to it."})
                   .parameter({.name = "replan_every",
                               .kind = Parameter::duration,
                               .default_text = "1h",
                               .min = 60,
                               .help = "The longest that a plan is followed."})
                   .parameter(finish_early_parameter())
                   .parameter(taper_from_parameter)
                   .concentrator<LeastCost>())
