// The centralised strategy of Yu et al. (arXiv:2306.13154): the concentrator plans every car that it can reach.
#include <plugsim/detail/situation.hpp>
#include <plugsim/plugin.hpp>
#include <plugsim/room.hpp>
#include "plugins/common/charging_time.hpp"

#include <array>

#include "flattest_plan.hpp"
#include "outlook.hpp"

namespace plugsim::valley_fill {
namespace {

using namespace std::chrono_literals;

/// A car that falls further behind its plan than this gets a new one.
constexpr double slip_kwh = 0.02;
/// With more cars than this, their times are rounded to the resolution, so that the intervals stay few.
constexpr std::size_t crowd = 200;

class ValleyFill : public CoordinatorController {
public:
    explicit ValleyFill(const Params& params)
        : finish_early_{params.duration("finish_early")},
          horizon_{params.duration("horizon")},
          resolution_{params.duration("step")},
          min_plan_gap_{params.duration("min_plan_gap")},
          taper_from_{params.optional_number("taper_from")},
          forecast_{resolution_} {}

    void on_start(Coordinator& coordinator) override {
        cars_.resize(coordinator.charger_count());
        next_plan_ = coordinator.now();
    }

    void on_peer(Coordinator& coordinator, std::uint32_t charger) override {
        const Peer& peer = coordinator.peer(charger);
        const Status& status = *peer.status;
        Car& car = cars_[charger];
        const auto situation = detail::Situation::of(peer);
        if (situation == car.situation && !has_slipped(car, peer)) {
            return;
        }
        if (situation.session != car.situation.session || situation.revision != car.situation.revision) {
            car.horizon = coordinator.now() + horizon_;
            car.sent.clear();
        }
        car.peer = &peer;
        car.situation = situation;
        const bool was_wanting = std::erase(wanting_, charger) > 0;
        if (status.accepted_kw > 0) {
            wanting_.insert(std::ranges::lower_bound(wanting_, charger), charger);
        }
        if (was_wanting || status.accepted_kw > 0) {
            // Waking in the same instant lets one plan answer all the messages that arrive together.
            coordinator.wake_at(next_plan_);
        }
    }

    void on_wake(Coordinator& coordinator) override {
        const Time now = coordinator.now();
        std::vector<std::uint32_t> steered;
        std::vector<Period> changes;
        for (const std::uint32_t charger : wanting_) {
            Car& car = cars_[charger];
            const Status& status = *car.peer->status;
            car.needed_kwh = Claim{charger, &status}.needed_kwh(now);
            if (status.unmanaged) {
                expect(changes, now, now + rounded(Hours{car.needed_kwh / status.power_kw}), status.power_kw, status);
            } else if (!car.peer->reachable) {
                expect_silent(changes, car, now);
            } else {
                car.deadline = deadline_of(car, now);
                steered.push_back(charger);
                if (car.deadline == now) {
                    expect(changes, now, now + rounded(Hours{car.needed_kwh / status.accepted_kw}), status.accepted_kw,
                           status);
                }
            }
        }
        if (!steered.empty()) {
            next_plan_ = now + min_plan_gap_;
            plan(coordinator, steered, std::move(changes));
        }
    }

private:
    struct Car {
        const Peer* peer = nullptr;
        detail::Situation situation;
        Time horizon;
        // As of the last plan:
        Time deadline;
        double needed_kwh = 0;
        bool fits = false;
        Profile sent;
    };

    static bool has_slipped(const Car& car, const Peer& peer) {
        const Status& status = *peer.status;
        return car.fits && status.has_profile && !peer.pending && to_time(status.time) < car.deadline &&
               status.needed_kwh - slip_kwh >
                   energy_kwh(car.sent, to_time(status.time), car.deadline, status.accepted_kw);
    }

    [[nodiscard]] Time coarsened(Time time) const {
        return wanting_.size() > crowd ? slot_start(time, resolution_) : time;
    }

    [[nodiscard]] Time deadline_of(const Car& car, Time now) const {
        const Time latest = latest_end(*car.peer->status, taper_from_) - finish_early_;
        return std::max(now, coarsened(std::min(latest, car.horizon)));
    }

    /// Notes a steady load of a car that is not steered. It ends with the stated stay, unless that is over already.
    void expect(std::vector<Period>& changes, Time from, Time to, double power_kw, const Status& status) const {
        const Time departure = to_time(status.stated_departure);
        from = coarsened(from);
        to = coarsened(departure > from ? std::min(to, departure) : to);
        if (power_kw > 0 && from < to) {
            changes.push_back({to_abi(from), power_kw});
            changes.push_back({to_abi(to), -power_kw});
        }
    }

    // A charger out of reach is taken to keep to its last profile, or else to spread its need over its stay.
    void expect_silent(std::vector<Period>& changes, const Car& car, Time now) const {
        const Status& status = *car.peer->status;
        const Time departure = to_time(status.stated_departure);
        if (departure <= now) {
            return;
        }
        if (car.sent.empty() || !status.has_profile) {
            const double mean_kw = status.needed_kwh / Hours{departure - to_time(status.time)}.count();
            expect(changes, now, departure, std::min(mean_kw, status.accepted_kw), status);
            return;
        }
        for (Time time = now; time < std::min(car.deadline, departure);) {
            const Step step = step_at(car.sent, time);
            expect(changes, time, std::min(step.until, car.deadline), std::min(step.value, status.accepted_kw), status);
            time = step.until;
        }
    }

    Outlook look_ahead(Coordinator& coordinator, std::span<const std::uint32_t> steered, std::vector<Period> changes) {
        std::vector<Time> cuts;
        cuts.reserve(steered.size());
        bool coarse = false;
        for (const std::uint32_t charger : steered) {
            const Status& status = *cars_[charger].peer->status;
            cuts.push_back(cars_[charger].deadline);
            coarse = coarse || status.min_power_kw > 0 || status.step_kw > 0;
        }
        const Time end = std::ranges::max(cuts);
        // Chargers that cannot draw just any power take turns, which needs short intervals.
        const Duration turn = std::max<Duration>(resolution_, 15min);
        for (Time cut = slot_start(coordinator.now(), turn) + turn; coarse && cut < end; cut += turn) {
            cuts.push_back(cut);
        }
        return {coordinator.now(), std::move(cuts), forecast_.until(coordinator, end), std::move(changes)};
    }

    void plan(Coordinator& coordinator, std::span<const std::uint32_t> steered, std::vector<Period> changes) {
        Outlook outlook = look_ahead(coordinator, steered, std::move(changes));
        std::vector<Need> needs;
        needs.reserve(steered.size());
        for (const std::uint32_t charger : steered) {
            const Car& car = cars_[charger];
            const Status& status = *car.peer->status;
            needs.push_back({outlook.intervals_until(car.deadline), car.needed_kwh, status.accepted_kw,
                             status.min_power_kw, status.step_kw});
        }
        const auto powers_kw = flattest_plan(outlook.hours, outlook.load_kw, needs);
        for (std::size_t i = 0; i < steered.size(); ++i) {
            send(coordinator, steered[i], outlook.edges, powers_kw[i]);
        }
        if (!outlook.load_kw.empty() && coordinator.values_wanted()) {
            coordinator.publish("planned_peak_kw", std::ranges::max(outlook.load_kw));
        }
    }

    void send(Coordinator& coordinator, std::uint32_t charger, std::span<const Time> edges,
              std::span<const double> powers_kw) {
        Car& car = cars_[charger];
        const Status& status = *car.peer->status;
        // A tapering car may take less than any step of its charger, so its limit is lifted altogether.
        const auto set_point_kw = [&](double kw) { return kw >= status.accepted_kw ? status.max_power_kw : kw; };
        draft_.clear();
        for (std::size_t t = 0; t < powers_kw.size(); ++t) {
            append(draft_, edges[t], set_point_kw(powers_kw[t]));
        }
        // A car that still takes power after its plan may leave at any moment, so it gets full power. Latency leaves a
        // last crumb, for which that would only add a spike: it has a minute of trickle first.
        car.fits = car.needed_kwh < status.accepted_kw * Hours{car.deadline - edges.front()}.count();
        if (car.fits) {
            append(draft_, car.deadline, set_point_kw(set_point_for_kw(status, trickle_share * status.max_power_kw)));
        }
        append(draft_, car.deadline + (car.fits ? 1min : 0min), status.max_power_kw);
        if (car.sent.empty() || (!status.has_profile && !car.peer->pending) ||
            !agree(draft_, car.sent, edges.front())) {
            car.sent = draft_;
            coordinator.send_profile(charger, car.sent);
        }
    }

    Duration finish_early_;
    Duration horizon_;
    Duration resolution_;
    Duration min_plan_gap_;
    std::optional<double> taper_from_;

    Forecast forecast_;
    std::vector<Car> cars_;
    std::vector<std::uint32_t> wanting_;  // the chargers whose car takes power, as far as is known, in order
    Time next_plan_;
    Profile draft_;
};

constexpr std::array parameters{
    finish_early_parameter(),
    Parameter{.name = "horizon",
              .kind = Parameter::duration,
              .default_text = "48h",
              .min = 60,
              .max = 14 * 86400,
              .help = "A car that stays longer than this is charged within this time."},
    Parameter{.name = "step",
              .kind = Parameter::duration,
              .default_text = "5min",
              .min = 30,
              .max = 86400,
              .help = "A forecast that changes more often than this is averaged."},
    Parameter{.name = "min_plan_gap",
              .kind = Parameter::duration,
              .default_text = "0s",
              .min = 0,
              .max = 86400,
              .help = "The least time between two plans. News waits for the next one."},
    taper_from_parameter,
};

}  // namespace
}  // namespace plugsim::valley_fill

PLUGSIM_PLUGIN(plugsim::Plugin{"valley-fill", "Plans all cars so that the transformer's load is as flat as can be."}
                   .parameters(plugsim::valley_fill::parameters)
                   .concentrator<plugsim::valley_fill::ValleyFill>())
