// A base for strategies that share out the room under the transformer's rating. A strategy says who gets how much.
//
// The room is the limit less the load that cannot be steered. That load is the largest of
//   - the meter's reading less the reachable chargers, plus any rise that is forecast before the next reading, and
//   - the forecast, corrected by the meter, plus what the chargers out of reach may draw under their fallback.
// A charger that leaves its profile unacknowledged keeps all that it may be drawing. Cuts are sent at once, and a
// raise only when the acknowledged cuts have made room for it.
#pragma once

#include <plugsim/charging_time.hpp>
#include <plugsim/plugin.hpp>

#include <array>
#include <tuple>

namespace plugsim {

/// A car that wants power. `power_kw` is the strategy's answer.
struct Claim {
    std::uint32_t charger;
    const Status* status;
    double power_kw = 0;

    /// The energy still needed at `now`, which is later than the status.
    [[nodiscard]] double needed_kwh(Time now) const {
        return std::max(0.0, status->needed_kwh - status->power_kw * Hours{now - to_time(status->time)}.count());
    }
    /// The least that it can be given, other than nothing.
    [[nodiscard]] double least_kw() const { return std::min(status->accepted_kw, set_point_for_kw(*status, 0)); }
    /// The most that the car would draw within `offer_kw`, given its charger's steps and minimum.
    [[nodiscard]] double usable_kw(double offer_kw) const {
        constexpr double rounding = 1e-9;
        if (offer_kw + rounding >= status->accepted_kw) {
            return status->accepted_kw;
        }
        const double step_kw = status->step_kw;
        const double stepped_kw = step_kw > 0 ? std::floor(offer_kw / step_kw + rounding) * step_kw : offer_kw;
        return stepped_kw + rounding >= status->min_power_kw && stepped_kw > rounding ? stepped_kw : 0;
    }
};

/// Gives each claim all that it can use, in rising order of `rank(claim)`. Ties go to the earlier arrival.
template <typename Rank>
void serve_in_order(std::span<Claim> claims, double room_kw, Rank rank) {
    for (Claim& claim : claims) {
        claim.power_kw = rank(claim);  // borrowed as the sorting key
    }
    std::ranges::sort(claims, {}, [](const Claim& claim) {
        return std::tuple{claim.power_kw, claim.status->arrival, claim.charger};
    });
    for (Claim& claim : claims) {
        claim.power_kw = claim.usable_kw(room_kw);
        room_kw -= claim.power_kw;
    }
}

class LoadManager : public CoordinatorController {
public:
    static constexpr std::array parameters{
        Parameter{.name = "limit_kva",
                  .unit = "kVA",
                  .default_text = "",
                  .min = 0,
                  .help = "The load to stay under; the transformer's rating if not given."},
        Parameter{.name = "margin_kw",
                  .unit = "kW",
                  .default_text = "0",
                  .min = 0,
                  .help = "Room kept free for surprises between readings."},
        Parameter{.name = "reserve",
                  .kind = Parameter::choice,
                  .default_text = "occupied",
                  .choices = "none|occupied|all",
                  .help = "The unreachable chargers to keep room for, beyond what the meter shows."},
        Parameter{.name = "look_ahead",
                  .kind = Parameter::flag,
                  .default_text = "true",
                  .help = "Make room for a forecast rise in base load before the meter shows it."},
    };

    explicit LoadManager(const Params& params)
        : limit_kva_{params.optional_number("limit_kva")},
          margin_kw_{params.number("margin_kw")},
          reserve_occupied_{params.text("reserve") != "none"},
          reserve_all_{params.text("reserve") == "all"},
          look_ahead_{params.flag("look_ahead")} {}

    /// Sets each claim's `power_kw`, with a sum of at most `room_kw`. It is called only when they do not all fit.
    virtual void share(std::span<Claim> claims, double room_kw, Time now) = 0;

    void on_start(Coordinator& coordinator) override {
        for (std::uint32_t charger = 0; charger < coordinator.charger_count(); ++charger) {
            slots_.push_back({&coordinator.peer(charger)});
        }
    }

    void on_peer(Coordinator& coordinator, std::uint32_t charger) override {
        Slot& slot = slots_[charger];
        const Peer& peer = *slot.peer;
        const Status& status = *peer.status;
        if (!peer.pending || status.session != slot.situation.session) {
            slot.sent_kw = status.has_profile ? status.command_kw : 0;
        }
        const Situation situation{status.session, status.accepted_kw, peer.reachable, peer.overdue, status.in_fallback};
        if (situation != slot.situation) {
            note_change(charger, situation, coordinator.now());
            coordinator.watch_meter(!wanting_.empty() || !silent_.empty());
        }
        // Waking in the same instant lets one plan answer all the messages that arrive together.
        coordinator.wake_after(Duration{0});
    }

    void on_meter(Coordinator& coordinator) override {
        stale_ = true;
        on_wake(coordinator);
    }

    void on_wake(Coordinator& coordinator) override {
        const Meter* meter = coordinator.meter();
        if (meter == nullptr) {
            return;
        }
        const double room_kw = room(coordinator, *meter);
        if (stale_ || std::abs(room_kw - planned_room_kw_) > tolerance_kw) {
            plan(room_kw, coordinator.now());
        }
        send_changes(coordinator);
    }

private:
    static constexpr double tolerance_kw = 1e-7;

    /// The part of a charger's state that calls for a new plan when it changes.
    struct Situation {
        std::uint32_t session = 0;
        double accepted_kw = 0;
        bool reachable = true;
        bool overdue = false;
        bool in_fallback = false;
        bool operator==(const Situation&) const = default;
    };
    struct Slot {
        const Peer* peer = nullptr;
        Situation situation{};
        double sent_kw = 0;
        Time reserved_until{};
    };

    void note_change(std::uint32_t charger, const Situation& situation, Time now) {
        Slot& slot = slots_[charger];
        const Status& status = *slot.peer->status;
        slot.situation = situation;
        std::erase(wanting_, charger);
        std::erase(silent_, charger);
        if (!situation.reachable) {
            silent_.push_back(charger);
            // Once its car could be full, or should have left, only the meter speaks for it.
            const double needed_kwh = Claim{charger, &status}.needed_kwh(now);
            const Hours filling{needed_kwh / std::min(status.fallback_kw, status.accepted_kw)};
            slot.reserved_until = std::min(now + rounded(filling), to_time(status.stated_departure));
        } else if (status.accepted_kw > 0) {
            wanting_.push_back(charger);
        }
        stale_ = true;
    }

    [[nodiscard]] double reserved_kw(Time now) const {
        double total_kw = 0;
        for (const std::uint32_t charger : silent_) {
            const Status& status = *slots_[charger].peer->status;
            if (reserve_all_) {
                total_kw += status.fallback_kw;
            } else if (reserve_occupied_ && now < slots_[charger].reserved_until) {
                total_kw += std::min(status.fallback_kw, status.accepted_kw);
            }
        }
        return total_kw;
    }

    double room(const Coordinator& coordinator, const Meter& meter) {
        Step forecast = coordinator.forecast_kw(to_time(meter.time));
        const double forecast_then_kw = forecast.value;
        double highest_kw = forecast.value;
        // A rise at the very instant of the next reading counts, since the cuts take time to arrive.
        while (look_ahead_ && forecast.until <= to_time(meter.next_time)) {
            forecast = coordinator.forecast_kw(forecast.until);
            highest_kw = std::max(highest_kw, forecast.value);
        }
        const double reserve_kw = reserved_kw(coordinator.now());
        const double miss_kw = meter.other_kw - forecast_then_kw;
        if (reserve_kw == 0) {
            forecast_miss_kw_ = miss_kw;
        }
        const double other_kw = highest_kw + std::max(miss_kw, forecast_miss_kw_ + reserve_kw);
        // A forecast rise is taken to have the power factor of the load that is there.
        const double kvar = std::abs(meter.reactive_kvar);
        const double other_kvar =
            kvar > 0 ? kvar * (1 + (highest_kw - forecast_then_kw) / std::max(forecast_then_kw, kvar)) : 0;
        const double limit_kva = limit_kva_.value_or(coordinator.rating_kva());
        const double limit_kw = std::sqrt(std::max(0.0, limit_kva * limit_kva - other_kvar * other_kvar));
        return std::clamp(limit_kw - margin_kw_ - other_kw, 0.0, std::numeric_limits<double>::max());
    }

    void plan(double room_kw, Time now) {
        stale_ = false;
        planned_room_kw_ = room_kw;
        claims_.clear();
        double wanted_kw = 0;
        for (const std::uint32_t charger : wanting_) {
            const Peer& peer = *slots_[charger].peer;
            if (peer.overdue) {
                room_kw -= peer.ceiling_kw;
            } else {
                claims_.push_back({charger, peer.status, peer.status->accepted_kw});
                wanted_kw += peer.status->accepted_kw;
            }
        }
        if (wanted_kw > room_kw + tolerance_kw && !claims_.empty()) {
            share(claims_, std::max(0.0, room_kw), now);
        }
    }

    void send_changes(Coordinator& coordinator) {
        double free_kw = planned_room_kw_;
        for (const std::uint32_t charger : wanting_) {
            free_kw -= slots_[charger].peer->ceiling_kw;
        }
        for (const Claim& claim : claims_) {
            Slot& slot = slots_[claim.charger];
            const Status& status = *claim.status;
            const bool unsteered =
                !slot.peer->pending && !status.has_profile && (status.in_fallback || status.command_kw != 0);
            if (!unsteered && std::abs(claim.power_kw - std::min(slot.sent_kw, status.accepted_kw)) <= tolerance_kw) {
                continue;
            }
            // A cut may already show on the meter as room, so it is not undone before it is acknowledged.
            if (slot.peer->pending && claim.power_kw > slot.sent_kw) {
                continue;
            }
            double power_kw = claim.power_kw;
            if (const double rise_kw = power_kw - slot.peer->ceiling_kw;
                rise_kw <= std::max(free_kw, 0.0) + tolerance_kw) {
                free_kw -= std::max(rise_kw, 0.0);
            } else if (unsteered) {
                power_kw = claim.usable_kw(slot.peer->ceiling_kw);
            } else {
                continue;
            }
            // A tapering car may take less than any step of its charger, so lift the limit altogether.
            slot.sent_kw = power_kw >= status.accepted_kw ? status.max_power_kw : power_kw;
            coordinator.send_power_kw(claim.charger, slot.sent_kw);
        }
    }

    std::optional<double> limit_kva_;
    double margin_kw_;
    bool reserve_occupied_;
    bool reserve_all_;
    bool look_ahead_;

    std::vector<Slot> slots_;
    std::vector<std::uint32_t> wanting_;  // reachable, with a car that takes power
    std::vector<std::uint32_t> silent_;
    std::vector<Claim> claims_;
    double planned_room_kw_ = 0;
    double forecast_miss_kw_ = 0;  // meter less forecast, when nothing was last reserved
    bool stale_ = true;
};

}  // namespace plugsim
