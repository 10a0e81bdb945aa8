#include "broadcaster.hpp"

#include "plugins/common/slots.hpp"
#include "valley_weights.hpp"

namespace plugsim::margin_sampling {
namespace {

using namespace std::chrono_literals;

// An agent knows the local time of day, but not its zone. Nearly all zones lie from 10 hours behind UTC to 13 ahead.
bool is_weekend(const Coordinator& coordinator, Time time) {
    const Time midnight = coordinator.next_time_of_day(0h, time + Duration{1});
    const std::chrono::weekday today{std::chrono::floor<std::chrono::days>(midnight - 10h - 30min)};
    return today == std::chrono::Saturday || today == std::chrono::Sunday;
}

maths::Criterion criterion_named(std::string_view name) {
    return name == "bic" ? maths::Criterion::bic : name == "aic" ? maths::Criterion::aic : maths::Criterion::held_out;
}

}  // namespace

Broadcaster::Broadcaster(const Params& params)
    : slot_{params.duration("step")},
      broadcast_at_{params.duration("broadcast_at")},
      limit_kva_{params.optional_number("limit_kva")},
      fills_valley_{params.text("weights") == "valley"},
      weekends_apart_{params.flag("weekends_apart")},
      highest_days_{static_cast<std::size_t>(params.number("highest_days"))},
      similar_days_{static_cast<std::size_t>(params.number("similar_days"))},
      // At one rated power, energy and duration lie on a line. The floor gives it a width of two minutes.
      fit_{.em = {.variance_floor = 1e-3},
           .criterion = criterion_named(params.text("criterion")),
           .max_components = static_cast<std::size_t>(params.number("max_components"))} {
    if (day % slot_ != Duration{0}) {
        throw std::invalid_argument{"step does not divide a day. Use one such as 5min, 15min or 1h."};
    }
    if (highest_days_ > similar_days_) {
        throw std::invalid_argument{"highest_days are chosen among similar_days, so there cannot be more of them."};
    }
}

void Broadcaster::on_start(Coordinator& coordinator) {
    observations_.resize(coordinator.charger_count());
    const Time first = coordinator.next_time_of_day(broadcast_at_, coordinator.now());
    if (first == coordinator.now()) {
        on_wake(coordinator);
    } else {
        // The part of a day until then is left out of the history, where it would pass for a quiet day.
        broadcast(coordinator, first - day);
        coordinator.wake_at(first);
    }
}

void Broadcaster::on_peer(Coordinator& coordinator, std::uint32_t charger) {
    remember(observations_[charger].note(*coordinator.peer(charger).status));
}

void Broadcaster::on_wake(Coordinator& coordinator) {
    const Time now = coordinator.now();
    for (std::uint32_t charger = 0; charger < observations_.size(); ++charger) {
        if (!coordinator.peer(charger).reachable) {
            remember(observations_[charger].give_up(now));
        }
    }
    day_starts_.push_back(now);
    // A day belongs to the date on which its evening falls.
    const bool weekend = weekends_apart_ && is_weekend(coordinator, coordinator.next_time_of_day(18h, now));
    for (History* history : {&charges_, &stays_}) {
        history->begin_day(weekend, 4 * similar_days_ + 7);
    }
    broadcast(coordinator, now);
    coordinator.wake_at(
        coordinator.next_time_of_day(broadcast_at_, now + 2h));  // past an hour that the clock shows twice
}

void Broadcaster::remember(const std::optional<Observation::Span>& span) {
    if (!span || span->energy_kwh <= 0 || span->to <= span->from) {
        return;
    }
    const std::int64_t number = std::ranges::upper_bound(day_starts_, span->from) - day_starts_.begin() - 1;
    if (number >= 0) {
        (span->unmanaged ? charges_ : stays_)
            .add(number, {Hours{span->from - day_starts_[number]}.count(), Hours{span->to - span->from}.count(),
                          span->energy_kwh, span->max_kw});
    }
}

// Each slot stands for its next occurrence, from the one that has begun.
std::vector<double> Broadcaster::forecast_kw(const Coordinator& coordinator, Time origin) const {
    std::vector<double> slots_kw(day / slot_);
    for (std::int64_t slot = 0; slot < std::ssize(slots_kw); ++slot) {
        Time end = origin + (slot + 1) * slot_;
        end += end <= coordinator.now() ? day : Duration{0};
        slots_kw[slot] = mean_forecast_kw(coordinator, std::max(end - slot_, coordinator.now()), end);
    }
    return slots_kw;
}

double Broadcaster::limit_kw(Coordinator& coordinator, std::span<const double> load_kw) const {
    const double limit_kw = limit_kva_.value_or(coordinator.rating_kva());
    if (limit_kw == unlimited) {
        coordinator.warn(
            "the transformer has no rating, so the margin is taken below the day's expected peak. Rate it, "
            "or set limit_kva.");
        return std::ranges::max(load_kw);
    }
    if (limit_kw <= std::ranges::min(load_kw)) {
        coordinator.warn("the expected load leaves no margin at any time of the day. The cars charge all the same.");
    }
    return limit_kw;
}

void Broadcaster::broadcast(Coordinator& coordinator, Time origin) {
    std::vector<double> load_kw = forecast_kw(coordinator, origin);
    const Sample charges = charges_.high_days(highest_days_, similar_days_);
    const Baseline baseline = estimate_baseline(charges, load_kw.size(), fit_, [&] { return coordinator.random(); });
    std::ranges::transform(load_kw, baseline.power_kw, load_kw.begin(), std::plus{});

    Broadcast message{coordinator.now(), origin, margin_under(limit_kw(coordinator, load_kw), load_kw)};
    std::vector<double> valley_kw(load_kw.size());
    if (fills_valley_) {
        const Sample stays = stays_.high_days(highest_days_, similar_days_);
        valley_kw = valley_for(stays, load_kw);
        message.valley_shape = shape_to_fill(stays, load_kw);
    }
    coordinator.broadcast(Broadcast::topic, message.encoded());

    if (!coordinator.rows_wanted()) {
        return;
    }
    coordinator.add_row("history", {{"days", static_cast<double>(charges.days)},
                                    {"charges", static_cast<double>(charges.records.size())},
                                    {"components", static_cast<double>(baseline.components)}});
    for (std::int64_t slot = 0; slot < std::ssize(load_kw); ++slot) {
        coordinator.add_row("margin", {{"hour", Hours{(broadcast_at_ + slot * slot_) % day}.count()},
                                       {"forecast_kw", load_kw[slot] - baseline.power_kw[slot]},
                                       {"unmanaged_kw", baseline.power_kw[slot]},
                                       {"margin_kw", message.margin_kw[slot]},
                                       {"valley_kw", valley_kw[slot]}});
    }
}

}  // namespace plugsim::margin_sampling
