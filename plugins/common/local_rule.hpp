// What the rules share that set a charger's power from its own voltage and frequency, sample by sample.
#pragma once

#include <plugsim/controllers.hpp>
#include "plugins/common/charging_time.hpp"

#include <array>
#include <cstdio>

namespace plugsim {

/// Refuses two parameters that are out of order.
inline void require_below(const char* low_name, double low, const char* high_name, double high) {
    if (low >= high) {
        std::array<char, 256> text{};
        std::snprintf(text.data(), text.size(), "%s (%g) must be below %s (%g). Change one of them.", low_name, low,
                      high_name, high);
        throw Refusal{text.data()};
    }
}

/// From the lowest acceptable value of a measurement up to its nominal one.
struct Band {
    double low = 0;
    double nominal = 1;

    /// 0 at the limit and 1 at the nominal value. It goes on beyond both.
    [[nodiscard]] double position(double value) const { return (value - low) / (nominal - low); }
};

/// The frequency's band. What the parameters leave open follows from the grid, which a constructor cannot see.
class FrequencyBand {
public:
    static constexpr std::array<Parameter, 2> parameters{{
        {.name = "nominal_hz",
         .unit = "Hz",
         .default_text = "",
         .min = 1,
         .max = 1000,
         .help = "The frequency for full power. By default, the grid's nominal one."},
        {.name = "min_frequency_hz",
         .unit = "Hz",
         .default_text = "",
         .min = 1,
         .max = 1000,
         .help = "The lowest acceptable frequency. By default, 0.5% below nominal_hz."},
    }};

    explicit FrequencyBand(const Params& params)
        : low_hz_{params.optional_number("min_frequency_hz")}, nominal_hz_{params.optional_number("nominal_hz")} {
        if (low_hz_ && nominal_hz_) {
            require_below("min_frequency_hz", *low_hz_, "nominal_hz", *nominal_hz_);
        }
    }

    [[nodiscard]] Band on_grid(double grid_hz) const {
        const double nominal_hz = nominal_hz_.value_or(grid_hz);
        const Band band{low_hz_.value_or(0.995 * nominal_hz), nominal_hz};
        require_below(low_hz_ ? "min_frequency_hz" : "the limit 0.5% under nominal_hz", band.low, "grid.nominal_hz",
                      grid_hz);
        return band;
    }

private:
    std::optional<double> low_hz_;
    std::optional<double> nominal_hz_;
};

inline constexpr Parameter min_voltage_parameter{.name = "min_voltage_pu",
                                                 .unit = "p.u.",
                                                 .default_text = "0.95",
                                                 .min = 0.1,
                                                 .max = 1.5,
                                                 .help = "The lowest acceptable voltage."};
inline constexpr Parameter min_power_parameter{.name = "min_power_kw",
                                               .unit = "kW",
                                               .default_text = "1.5",
                                               .min = 0,
                                               .help = "The least power of a charging car, or the charger's if more."};

/// The powers between which a rule steers one car.
struct PowerRange {
    double min_kw;
    double max_kw;

    /// The least is one that the charger can draw: no lower than its minimum, and on one of its steps.
    static PowerRange of(const Status& status, double min_kw) {
        const double least_kw = std::max({min_kw, status.min_power_kw, set_point_for_kw(status, 0)});
        return {std::min(least_kw, status.max_power_kw), status.max_power_kw};
    }
    [[nodiscard]] double at(double share) const { return share >= 1 ? max_kw : min_kw + (max_kw - min_kw) * share; }
};

/// Calls `steer` when it is put in charge, at each sample and at its timer, for as long as the car takes power.
class LocalRule : public ChargerController {
public:
    void on_plug_in(Charger& charger) final {
        begin(charger, charger.status());
        resume(charger);
    }
    /// A car that was full may want more.
    void on_revision(Charger& charger) final {
        if (resting_) {
            resume(charger);
        }
    }
    void on_wake(Charger& charger) final { on_sample(charger); }
    void on_sample(Charger& charger) final {
        if (const Status& status = charger.status(); status.accepted_kw > 0) {
            charger.set_power_kw(steer(charger, status));
        } else {
            rest(charger);
        }
    }
    void on_hand_over(Charger& charger) final { end(charger); }

protected:
    /// For a new car, and also for one that a fallback takes over.
    virtual void begin(Charger& /*charger*/, const Status& /*status*/) {}
    /// Returns the set-point.
    virtual double steer(Charger& charger, const Status& status) = 0;
    /// The car is full, or another controller takes over.
    virtual void end(Charger& /*charger*/) {}

    /// Takes no more samples for this car.
    void rest(Charger& charger) {
        resting_ = true;
        charger.watch_samples(false);
        end(charger);
    }

private:
    void resume(Charger& charger) {
        resting_ = false;
        charger.watch_samples(true);
        on_sample(charger);
    }

    bool resting_ = false;
};

/// One of a charger's values in the results. It is passed on only when it changes.
class Published {
public:
    explicit Published(const char* name) : name_{name} {}

    void set(Agent& agent, double value) {
        if (value_ != value) {
            value_ = value;
            agent.publish(name_, value);
        }
    }
    void withdraw(Agent& agent) {
        if (value_) {
            value_.reset();
            agent.publish(name_, std::numeric_limits<double>::quiet_NaN());
        }
    }

private:
    const char* name_;
    std::optional<double> value_;
};

}  // namespace plugsim
