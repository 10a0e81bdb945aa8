// A base for charger roles that lend their car to the grid. A strategy says what it wants of the car; this keeps the
// driver's preferences, by the charger's own knowledge and so whatever becomes of its link:
//   - a car that comes outside its band is first brought into it;
//   - regulation stays within the usable energy;
//   - at the latest safe moment the car is released, and goes to its target, up or down.
#pragma once

#include <plugsim/plugin.hpp>
#include "maths/droop.hpp"
#include "plugins/common/battery_plan.hpp"

#include <array>
#include <utility>

namespace plugsim {

using Terms = plugsim_terms;

inline const plugsim_regulation& regulation_of(const Agent& agent) {
    const auto* table = agent.extension<plugsim_regulation>(PLUGSIM_REGULATION);
    if (table == nullptr) {
        throw std::runtime_error{"this plugsim has no " PLUGSIM_REGULATION};
    }
    return *table;
}

inline std::optional<Terms> terms_of(const Agent& agent) {
    const Terms* terms = regulation_of(agent).terms(agent.handle());
    return terms != nullptr ? std::optional{*terms} : std::nullopt;
}

inline Droop droop_of(const Terms& terms) {
    return {terms.kw_per_hz, terms.dead_band_hz, terms.limit_kw, terms.continuous};
}

inline constexpr std::array top_up_parameters{
    Parameter{.name = "top_up_kw",
              .unit = "kW",
              .default_text = "",
              .min = 0.001,
              .help = "The power at which a released car goes to its target; all that it can if not given."},
    finish_early_parameter("1min"),
    taper_from_parameter,
};
inline constexpr Parameter measure_every_parameter{
    .name = "measure_every",
    .kind = Parameter::duration,
    .default_text = "1s",
    .min = 0.01,
    .max = 60,
    .help = "The longest time between two measurements of the frequency."};

inline TopUp top_up_of(const Params& params) {
    return {params.optional_number("top_up_kw").value_or(unlimited), params.optional_number("taper_from"),
            params.duration("finish_early")};
}

class Regulator : public ChargerController {
public:
    /// What the strategy wants of the car now.
    struct Wish {
        double baseline_kw = 0;
        std::optional<double> regulation_kw = std::nullopt;  ///< on top of that; none while it does not regulate
        bool follows_frequency = false;
        Time until = never;  ///< ask again by then
    };

    Regulator(const TopUp& top_up, Duration every) : top_up_{top_up}, every_{every} {}

    void on_plug_in(Charger& charger) override {
        table_ = &regulation_of(charger);
        terms_ = terms_of(charger);
        passing_ = sampling_ = false;
        warn_of_limits(charger);
        on_revision(charger);
    }
    void on_revision(Charger& charger) override {
        released_ = descending_ = false;
        safe_until_ = pulse_until_ = Time{Duration{-PLUGSIM_NEVER}};
        charger.publish("released", 0);
        act(charger);
    }
    void on_unplug(Charger& /*charger*/) override { table_ = nullptr; }
    void on_command(Charger& charger) override { act(charger); }
    void on_sample(Charger& charger) override { act(charger); }
    void on_wake(Charger& charger) override { act(charger); }

protected:
    virtual Wish wish(Charger& charger, const Status& status) = 0;

    [[nodiscard]] bool in_charge() const { return table_ != nullptr; }
    [[nodiscard]] const std::optional<Terms>& terms() const { return terms_; }
    [[nodiscard]] const TopUp& top_up() const { return top_up_; }

    void release(Charger& charger) {
        if (!released_) {
            released_ = true;
            charger.publish("released", 1);
            table_->report(charger.handle());
        }
    }

    void act(Charger& charger) {
        const Status& status = charger.status();
        const Time now = to_time(status.time);
        if (!released_ && !status.stationary && now + every_ >= safe_until_) {
            safe_until_ = now + time_to_spare(status, top_up_, now);
            if (now + every_ >= safe_until_) {
                release(charger);
            }
        }
        if (released_) {
            stop_regulating(charger);
            go_to_target(charger, status);
        } else if (const double power_kw = return_to_band_kw(status); power_kw != 0) {
            stop_regulating(charger);
            pass_target(charger, true);
            charger.set_power_kw(power_kw);
            charger.wake_after(every_);
        } else {
            serve(charger, status);
        }
    }

private:
    static constexpr Duration slow_step = std::chrono::minutes{1};
    static constexpr Duration last_step = std::chrono::milliseconds{100};  // by which a ramp may end late
    static constexpr double rounding_soc = 1e-9;

    [[nodiscard]] double return_to_band_kw(const Status& status) const {
        if (status.stationary || status.capacity_kwh <= 0) {
            return 0;
        }
        if (status.state_of_charge < std::min(status.min_soc, status.max_soc) - rounding_soc) {
            return set_point_for_kw(status, std::min(top_up_.power_kw, status.max_power_kw));
        }
        const bool above = status.state_of_charge > status.max_soc + rounding_soc && status.max_discharge_kw > 0;
        return above ? -set_point_for_kw(status, std::min(top_up_.power_kw, status.max_discharge_kw)) : 0;
    }

    void serve(Charger& charger, const Status& status) {
        const Time now = to_time(status.time);
        const Wish wanted = wish(charger, status);
        const bool regulates = wanted.regulation_kw.has_value();
        const Duration step = wanted.follows_frequency ? every_ : slow_step;
        double power_kw = wanted.baseline_kw;
        // Raising the limit changes what the car accepts, so its status is read again.
        const Status& car = pass_target(charger, regulates || status.stationary) ? charger.status() : status;
        if (regulates) {
            const Headroom room = headroom(car, step + response_time(car, std::abs(car.power_kw)));
            power_kw = std::clamp(power_kw + *wanted.regulation_kw, std::min(power_kw, -room.out_kw),
                                  std::max(power_kw, room.in_kw));
        }
        charger.set_power_kw(power_kw);
        table_->set_baseline_kw(charger.handle(), regulates ? wanted.baseline_kw : std::nan(""));
        table_->report_at_readings(charger.handle(), regulates);

        // Sensors that sample often enough set the pace. Their samples need no timer of their own.
        const bool sampled = wanted.follows_frequency && charger.sample_period() <= every_;
        watch_samples(charger, sampled);
        const Time check_at = car.stationary ? never : safe_until_ - every_;
        const Time wake =
            std::min(wanted.until, sampled ? never : std::min(now + step, std::max(check_at, now + every_)));
        charger.wake_at(wake);
    }

    void stop_regulating(Charger& charger) {
        table_->set_baseline_kw(charger.handle(), std::nan(""));
        table_->report_at_readings(charger.handle(), false);
        watch_samples(charger, false);
    }

    // On the way up the car stops by itself. The way down is timed, and checked once the charger has followed. A long
    // one is timed from when the power is steady, since earlier set-points, even another instance's, may be on their
    // way.
    void go_to_target(Charger& charger, const Status& status) {
        constexpr double close_enough_soc = 1e-5;
        const Time now = to_time(status.time);
        if (now < pulse_until_) {
            return;
        }
        pass_target(charger, false);
        const double excess = excess_kwh(status);
        const bool too_full = excess > close_enough_soc * status.capacity_kwh;
        const double down_kw = set_point_for_kw(status, std::min(top_up_.power_kw, status.max_discharge_kw));
        const auto hold = [&](double power_kw, Duration span) {
            charger.set_power_kw(power_kw);
            pulse_until_ = now + std::max(span, Duration{1});
            charger.wake_at(pulse_until_);
        };
        const Duration settling = response_time(status, down_kw + status.max_power_kw) + last_step;
        if (std::exchange(descending_, false) && too_full && status.power_kw < 0) {
            hold(-down_kw, rounded(Hours{excess / -status.power_kw}) - response_time(status, -status.power_kw / 2));
        } else if (too_full && Hours{excess / std::max(down_kw, -status.power_kw)} > 2 * settling) {
            descending_ = true;
            hold(-down_kw, settling);
        } else if (too_full && status.power_kw >= 0) {
            hold(-down_kw, rounded(Hours{excess / down_kw}));
        } else if (status.power_kw < 0) {
            hold(0, response_time(status, -status.power_kw) + last_step);
        } else {
            // A driver who needs more than stated still gets it.
            charger.set_power_kw(set_point_for_kw(status, std::min(top_up_.power_kw, status.max_power_kw)));
            charger.cancel_wake();
        }
    }

    void warn_of_limits(Charger& charger) const {
        const Status& status = charger.status();
        if (status.stationary || status.time != status.arrival) {
            return;
        }
        if (latest_release(status, {top_up_.power_kw, top_up_.taper_from}) < charger.now()) {
            charger.warn(
                "a car may not reach its target by its departure. It goes there at once, and is not lent to the grid.");
        } else if (return_to_band_kw(status) != 0) {
            charger.warn("a car came outside its band from min_soc to max_soc. It is brought into it first.");
        }
        if (status.discharge_rating_kw > 0 && status.target_soc < status.min_soc - rounding_soc) {
            charger.warn("a car's target lies below its min_soc, and it feeds no further than that.");
        }
    }

    /// True if that is a change.
    bool pass_target(Charger& charger, bool on) {
        if (on == passing_) {
            return false;
        }
        passing_ = on;
        table_->pass_target(charger.handle(), on);
        return true;
    }
    void watch_samples(Charger& charger, bool on) {
        if (on != sampling_) {
            sampling_ = on;
            charger.watch_samples(on);
        }
    }

    TopUp top_up_;
    Duration every_;
    const plugsim_regulation* table_ = nullptr;  // while it is in charge
    std::optional<Terms> terms_;
    bool released_ = false;
    bool descending_ = false;  // and its end is not yet timed
    bool passing_ = false;
    bool sampling_ = false;
    Time safe_until_;
    Time pulse_until_;
};

}  // namespace plugsim
