// A base for strategies that share out the room under the transformer's rating. A strategy says who gets how much.
//
// An unmanaged charger keeps what it reports, and the others share the rest. So does one that draws more than it has
// acknowledged at two readings in a row.
// A charger that leaves its profile unacknowledged keeps all that it may be drawing. Cuts are sent at once, and a
// raise only when the acknowledged cuts have made room for it.
#pragma once

#include <plugsim/detail/room_finder.hpp>
#include <plugsim/detail/situation.hpp>
#include <plugsim/plugin.hpp>
#include <plugsim/room.hpp>

#include <array>
#include <utility>

namespace plugsim {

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
        : finder_{params},
          reserve_occupied_{params.text("reserve") != "none"},
          reserve_all_{params.text("reserve") == "all"} {}

    /// Sets each claim's `power_kw`, within `room`, and may reorder the claims. It is called only when they do not all
    /// fit, unless the strategy `holds_back`. It can be called twice for one plan.
    virtual void share(std::span<Claim> claims, const Room& room, Time now) = 0;
    /// Whether it may give cars less than they accept though there is room.
    [[nodiscard]] virtual bool holds_back() const { return false; }

    // A strategy that overrides one of these must call it too. They use the timer and the watch on the meter.
    void on_start(Coordinator& coordinator) override {
        for (std::uint32_t charger = 0; charger < coordinator.charger_count(); ++charger) {
            slots_.push_back({&coordinator.peer(charger)});
        }
        settled_.resize(slots_.size());
    }

    void on_peer(Coordinator& coordinator, std::uint32_t charger) override {
        Slot& slot = slots_[charger];
        const Peer& peer = *slot.peer;
        const Status& status = *peer.status;
        if (!peer.pending || status.session != slot.situation.session) {
            slot.sent_kw = status.has_profile ? status.command_kw : 0;
        }
        settled_[charger] = false;
        slot.excesses = exceeds(status) ? slot.excesses : 0;
        detail::Situation situation = detail::Situation::of(peer);
        situation.unsteered_kw = slot.defiant() ? status.power_kw : situation.unsteered_kw;
        if (std::exchange(slot.overdue, peer.overdue) != peer.overdue || situation != slot.situation) {
            note_change(charger, situation, coordinator.now());
            coordinator.watch_meter(!wanting_.empty() || !silent_.empty());
        }
        // Waking in the same instant lets one plan answer all the messages that arrive together.
        coordinator.wake_after(Duration{0});
    }

    void on_meter(Coordinator& coordinator) override {
        for (const std::uint32_t charger : wanting_) {
            Slot& slot = slots_[charger];
            slot.metered_kw = slot.peer->status->power_kw;
            slot.excesses += exceeds(*slot.peer->status) && !slot.defiant() ? 1 : 0;
            slot.situation.unsteered_kw = slot.defiant() ? slot.metered_kw : slot.situation.unsteered_kw;
        }
        stale_ = true;
        on_wake(coordinator);
    }

    void on_wake(Coordinator& coordinator) override {
        const Meter* meter = coordinator.meter();
        if (meter == nullptr) {
            return;
        }
        const Room room = finder_.find(coordinator, *meter, reserved(coordinator.now()));
        const auto same = [](double left, double right) {
            return left == right || std::abs(left - right) <= tolerance_kw;
        };
        if (stale_ || !same(room.total_kw, planned_room_.total_kw) ||
            !std::ranges::equal(room.phase_kw, planned_room_.phase_kw, same)) {
            plan(room, meter->lossy, coordinator.now());
        }
        send_changes(coordinator);
    }

protected:
    /// Has the next `on_wake` call `share`, even if nothing has changed.
    void share_again() { stale_ = true; }
    [[nodiscard]] double limit_kva(const Coordinator& coordinator) const { return finder_.limit_kva(coordinator); }
    [[nodiscard]] double margin_kw() const { return finder_.margin_kw(); }

private:
    static constexpr double tolerance_kw = 1e-7;
    // On a feeder, power that moves from a near car to a far one brings losses that the meter has not seen yet. This
    // share of each raise is set aside until the next reading.
    static constexpr double unseen_loss_share = 0.15;

    struct Slot {
        const Peer* peer = nullptr;
        detail::Situation situation{};
        bool overdue = false;
        double sent_kw = 0;
        double metered_kw = 0;  // what its car drew at the last reading
        Time reserved_until{};
        int excesses = 0;  // readings in a row at which it drew more than it was told
        [[nodiscard]] bool defiant() const { return excesses > 1; }
    };

    static bool exceeds(const Status& status) {
        return status.has_profile && status.power_kw > status.command_kw + tolerance_kw;
    }

    void note_change(std::uint32_t charger, const detail::Situation& situation, Time now) {
        Slot& slot = slots_[charger];
        const Status& status = *slot.peer->status;
        slot.metered_kw = situation.session == slot.situation.session ? slot.metered_kw : 0;
        slot.situation = situation;
        std::erase(wanting_, charger);
        std::erase(silent_, charger);
        if (!situation.reachable) {
            silent_.push_back(charger);
            // Once its car could be full, or should have left, only the meter speaks for it.
            const double needed_kwh = Claim{charger, &status}.needed_kwh(now);
            const Hours filling{needed_kwh / std::min(status.fallback_kw, status.accepted_kw)};
            const bool waits = status.unmanaged && status.power_kw == 0;  // and may start at any time
            slot.reserved_until = std::min(waits ? never : now + rounded(filling), to_time(status.stated_departure));
        } else if (status.accepted_kw > 0) {
            wanting_.push_back(charger);
        }
        stale_ = true;
    }

    /// What is reserved, as an overdraft on an empty room.
    [[nodiscard]] Room reserved(Time now) const {
        Room debt{0, {}};
        for (const std::uint32_t charger : silent_) {
            const Status& status = *slots_[charger].peer->status;
            if (reserve_all_) {
                debt.take(status, status.fallback_kw);
            } else if (reserve_occupied_ && now < slots_[charger].reserved_until) {
                debt.take(status, std::min(status.fallback_kw, status.accepted_kw));
            }
        }
        return debt;
    }

    void ask_strategy(const Room& room, Time now) {
        share(claims_, room.without_overdraft(), now);
        if (!std::ranges::all_of(claims_, [](const Claim& claim) { return std::isfinite(claim.power_kw); })) {
            throw std::domain_error{"its share gave a claim a power_kw that is not a finite number"};
        }
    }

    void plan(Room room, bool lossy, Time now) {
        stale_ = false;
        planned_room_ = room;
        claims_.clear();
        settled_.assign(settled_.size(), false);
        Room left = room;
        for (const std::uint32_t charger : wanting_) {
            const Peer& peer = *slots_[charger].peer;
            const bool given = peer.overdue || peer.status->unmanaged || slots_[charger].defiant();
            if (given) {
                room.take(*peer.status, peer.ceiling_kw);
            } else {
                claims_.push_back({charger, peer.status, peer.status->accepted_kw});
            }
            left.take(*peer.status, given ? peer.ceiling_kw : peer.status->accepted_kw);
        }
        if ((holds_back() || left.least_kw() < -tolerance_kw) && !claims_.empty()) {
            ask_strategy(room, now);
            if (lossy) {
                for (const Claim& claim : claims_) {
                    room.take(*claim.status,
                              unseen_loss_share * std::max(0.0, claim.power_kw - slots_[claim.charger].metered_kw));
                }
                ask_strategy(room, now);
            }
        }
    }

    /// What the planned room leaves if every charger draws all that it may.
    [[nodiscard]] Room unclaimed_room() const {
        Room free = planned_room_;
        for (const std::uint32_t charger : wanting_) {
            free.take(*slots_[charger].peer->status, slots_[charger].peer->ceiling_kw);
        }
        return free;
    }

    void send_changes(Coordinator& coordinator) {
        Room free;
        bool free_known = false;
        for (const Claim& claim : claims_) {
            if (settled_[claim.charger]) {
                continue;
            }
            Slot& slot = slots_[claim.charger];
            const Status& status = *claim.status;
            const bool unsteered = !slot.peer->pending && !status.has_profile &&
                                   (status.in_fallback || status.command_kw != 0 || status.power_kw != 0);
            if (!unsteered && std::abs(claim.power_kw - std::min(slot.sent_kw, status.accepted_kw)) <= tolerance_kw) {
                settled_[claim.charger] = true;
                continue;
            }
            // A cut may already show on the meter as room, so it is not undone before it is acknowledged.
            if (slot.peer->pending && claim.power_kw > slot.sent_kw) {
                continue;
            }
            if (!std::exchange(free_known, true)) {
                free = unclaimed_room();
            }
            double power_kw = claim.power_kw;
            if (const double rise_kw = power_kw - slot.peer->ceiling_kw;
                rise_kw <= std::max(free.available_kw(status), 0.0) + tolerance_kw) {
                free.take(status, std::max(rise_kw, 0.0));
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

    detail::RoomFinder finder_;
    bool reserve_occupied_;
    bool reserve_all_;

    std::vector<Slot> slots_;
    std::vector<std::uint32_t> wanting_;  // reachable, with a car that takes power
    std::vector<std::uint32_t> silent_;
    std::vector<Claim> claims_;
    std::vector<bool> settled_;  // by charger: it has what the plan gives it, and has said nothing since
    Room planned_room_;
    bool stale_ = true;
};

}  // namespace plugsim
