#include "coordinator.hpp"

#include <bit>

namespace plugsim::v2g_fleet {
namespace {

// Rounds lag the meter's readings by this, so that the chargers' reports of them are in.
constexpr std::chrono::seconds report_time{2};
// A change of less than this share of the fleet waits for the next round, which keeps the work linear in the cars.
constexpr double least_upset = 0.02;
constexpr std::chrono::minutes solar_slot{5};
constexpr std::chrono::hours solar_horizon{24};

// The status as it would be now, if the power has held.
Status extrapolated(Status status, Time now) {
    const double energy_kwh = status.power_kw * Hours{now - to_time(status.time)}.count();
    const double yield = energy_kwh > 0 ? status.efficiency : 1 / status.discharge_efficiency;
    status.state_of_charge += energy_kwh * yield / status.capacity_kwh;
    status.needed_kwh =
        std::max(0.0, (status.target_soc - status.state_of_charge) * status.capacity_kwh / status.efficiency);
    // An idle car stops at its target, but one that regulates does not.
    status.accepted_kw = status.accepted_kw > 0 ? status.accepted_kw : status.max_power_kw;
    return status;
}

}  // namespace

SiteCoordinator::SiteCoordinator(const Params& params)
    : top_up_{top_up_of(params)},
      every_{params.duration("measure_every")},
      share_every_{params.duration("share_every")},
      headroom_for_{params.duration("headroom_for")},
      choice_{params.text("services")},
      coordinated_{params.flag("coordinated")},
      solar_{params.flag("solar")} {}

void SiteCoordinator::on_start(Coordinator& coordinator) {
    terms_ = terms_of(coordinator).value_or(Terms{});
    services_ = services_of(terms_, choice_);
    if (!services_.primary && !services_.secondary) {
        throw Refusal{"nothing asks for its services. Add \"regulation\" with " +
                      (choice_ == "both" ? "primary or secondary" : choice_) + " to the scenario."};
    }
    double steered = 0;
    double feeding = 0;
    cars_.resize(coordinator.charger_count());
    for (std::uint32_t charger = 0; charger < cars_.size(); ++charger) {
        cars_[charger].peer = &coordinator.peer(charger);
        if (const Status& status = *cars_[charger].peer->status; !status.stationary && !status.unmanaged) {
            steered += 1;
            feeding += status.discharge_rating_kw > 0 ? 1 : 0;
        }
    }
    equal_share_ = terms_.share / std::max(1.0, feeding > 0 ? feeding : steered);
    any_feeds_ = feeding > 0;
    storage_.find(coordinator);
    next_round_ = coordinator.now() + report_time;
    next_signal_ = services_.secondary ? coordinator.now() : never;
    coordinator.wake_at(std::min(next_round_, next_signal_));
}

bool SiteCoordinator::steerable(const Car& car) {
    const Status& status = *car.peer->status;
    return in_touch(*car.peer) && status.session != 0 && !status.stationary && !status.unmanaged;
}

bool SiteCoordinator::review(Car& car, Time now) const {
    const Status& status = *car.peer->status;
    if (car.duty.session != status.session || car.duty.revision != status.revision) {
        car.duty = {.session = status.session, .revision = status.revision};
        car.safe_until = now;
    }
    if (!steerable(car) || car.duty.released != 0) {
        return false;
    }
    // This is the charger's own rule on the charger's own figures, so a car that has released itself is found out.
    // A car whose power is steady does not report, so its release is timed by where that power has brought it.
    if (now + every_ >= car.safe_until) {
        const Time then = to_time(status.time);
        car.safe_until = then + time_to_spare(status, top_up_, then);
        car.release_at = car.safe_until <= then + every_ ? now : latest_release(extrapolated(status, now), top_up_);
        car.duty.released = car.release_at <= now ? 1 : 0;
    }
    constexpr double rounding_soc = 1e-9;
    const bool in_band = status.state_of_charge >= status.min_soc - rounding_soc &&
                         status.state_of_charge <= status.max_soc + rounding_soc;
    return car.duty.released == 0 && in_band;
}

void SiteCoordinator::on_peer(Coordinator& coordinator, std::uint32_t charger) {
    Car& car = cars_[charger];
    const std::uint32_t session = car.duty.session;
    const bool able = review(car, coordinator.now());
    if (able == car.listed && (!able || session == car.duty.session)) {
        return;
    }
    upset_ +=
        std::max({car.duty.shares.in, car.duty.shares.out, terms_.share / static_cast<double>(listed_.size() + 1)});
    car.listed = able;
    if (upset_ >= least_upset * terms_.share) {
        round_due_ = true;
        coordinator.wake_after(Duration{0});
    }
}

void SiteCoordinator::on_wake(Coordinator& coordinator) {
    const Time now = coordinator.now();
    const bool round = round_due_ || now >= std::min(next_round_, next_release_);
    if (round) {
        hold_round(coordinator);
    }
    while (next_round_ <= now) {
        next_round_ += share_every_;
    }
    if (services_.secondary && (round || now >= next_signal_)) {
        dispatch(coordinator);
    }
    coordinator.wake_at(std::min({next_round_, next_release_, next_signal_}));
}

void SiteCoordinator::hold_round(Coordinator& coordinator) {
    const Time now = coordinator.now();
    const Meter* meter = coordinator.meter();
    double surplus_kw = meter != nullptr ? -meter->other_kw : 0;
    upset_ = 0;
    round_due_ = false;
    listed_.clear();
    for (std::uint32_t charger = 0; charger < cars_.size(); ++charger) {
        Car& car = cars_[charger];
        car.listed = review(car, now);
        car.duty.shares = {};
        car.duty.baseline_kw = 0;
        if (car.listed) {
            listed_.push_back(charger);
        } else if (car.peer->reachable && !car.peer->status->stationary) {
            surplus_kw -= car.peer->status->power_kw;
        }
    }
    if (solar_) {
        plan_solar(coordinator, surplus_kw);
    }
    share(now);
    for (std::uint32_t charger = 0; charger < cars_.size(); ++charger) {
        if (Car& car = cars_[charger]; steerable(car)) {
            car.duty.sent = to_abi(now);
            coordinator.send(charger, duty_topic, std::bit_cast<std::array<std::uint8_t, sizeof(Duty)>>(car.duty));
            surplus_kw -= car.duty.baseline_kw;
        }
    }
    // The batteries leave the regulation alone, or they would cancel it at the meter.
    storage_.balance(coordinator, surplus_kw);
    coordinator.publish("cars_regulating", static_cast<double>(listed_.size()));
}

void SiteCoordinator::plan_solar(const Coordinator& coordinator, double surplus_kw) {
    const Time now = coordinator.now();
    std::vector<SolarNeed> needs;
    needs.reserve(listed_.size());
    std::size_t slots = 1;
    for (const std::uint32_t charger : listed_) {
        const Status status = extrapolated(*cars_[charger].peer->status, now);
        const Duration left = to_time(status.stated_departure) - top_up_.margin - now;
        const auto whole = static_cast<std::size_t>(std::clamp<Duration>(left, {}, solar_horizon) / solar_slot);
        needs.push_back({status.needed_kwh, std::min(top_up_.power_kw, status.accepted_kw), whole});
        slots = std::max(slots, whole);
    }
    std::vector<double> forecast_kw(slots, surplus_kw);
    for (std::size_t slot = 1; slot < slots; ++slot) {
        forecast_kw[slot] =
            -coordinator.forecast_kw(now + Duration{solar_slot} * (2 * static_cast<std::int64_t>(slot) + 1) / 2).value;
    }
    const std::vector<double> powers_kw = plan_solar_kw(needs, std::move(forecast_kw), share_every_, solar_slot);
    for (std::size_t i = 0; i < listed_.size(); ++i) {
        cars_[listed_[i]].duty.baseline_kw = powers_kw[i];
    }
}

void SiteCoordinator::share(Time now) {
    std::vector<Headroom> headrooms;
    headrooms.reserve(listed_.size());
    for (const std::uint32_t charger : listed_) {
        const Car& car = cars_[charger];
        headrooms.push_back(
            around(headroom(extrapolated(*car.peer->status, now), headroom_for_), car.duty.baseline_kw));
    }
    const std::vector<Shares> shares = share_by_headroom(headrooms, terms_.share);
    next_release_ = never;
    for (std::size_t i = 0; i < listed_.size(); ++i) {
        Car& car = cars_[listed_[i]];
        const double fixed = !any_feeds_ || car.peer->status->discharge_rating_kw > 0 ? equal_share_ : 0;
        car.duty.shares = coordinated_ ? shares[i] : Shares{fixed, fixed};
        if (std::max(car.duty.shares.in, car.duty.shares.out) >= least_upset * terms_.share) {
            next_release_ = std::min(next_release_, std::max(car.release_at, now + every_));
        }
    }
}

void SiteCoordinator::dispatch(Coordinator& coordinator) {
    plugsim_time until = PLUGSIM_NEVER;
    const double site_kw = regulation_of(coordinator).signal_kw(coordinator.handle(), &until);
    next_signal_ = to_time(until);
    for (const std::uint32_t charger : listed_) {
        if (const Car& car = cars_[charger]; car.listed) {
            command_kw(coordinator, charger, car.duty.baseline_kw + part_kw(car.duty.shares, site_kw));
        }
    }
}

}  // namespace plugsim::v2g_fleet
