// Al-Obaidi et al. (2024), Fig. 1. The priority levels are in common/, since the paper also grades its rivals by them.
#include <plugsim/plugin.hpp>
#include "plugins/common/priority.hpp"

#include "shedding.hpp"
#include "speed.hpp"

namespace plugsim::sigmoid {
namespace {

class Sigmoid : public LocalRule {
public:
    explicit Sigmoid(const Params& params)
        : priority_{params},
          rho_{params.number("rho")},
          rho_step_{params.number("rho_step")},
          voltage_{params.number("min_voltage_pu"), params.number("nominal_voltage_pu")},
          frequency_setting_{params},
          min_power_kw_{params.number("min_power_kw")},
          limits_{params.number("min_soc"), params.number("max_soc")},
          sheds_{params.flag("shedding")},
          shedding_{{params.duration("delay_step"), params.duration("off_step"), priority_.levels()}} {
        require_below("min_voltage_pu", voltage_.low, "nominal_voltage_pu", voltage_.nominal);
        require_below("min_soc", limits_.min_soc, "max_soc", limits_.max_soc);
    }

    void on_start(Charger& charger) override { frequency_ = frequency_setting_.on_grid(charger.nominal_hz()); }

private:
    void begin(Charger& charger, const Status& status) override {
        end(charger);
        shedding_.restart(status.power_kw > 0);
    }

    double steer(Charger& charger, const Status& status) override {
        if (limits_.reached(status.state_of_charge)) {
            stop_short(charger, status);
            return 0;
        }
        const int level = priority_.update(charger, status);
        const double voltage = voltage_.position(charger.voltage_pu());
        const double frequency = frequency_.position(charger.frequency_hz());
        const bool violated = sheds_ && std::min(voltage, frequency) < 0;
        const bool on = shedding_.update(charger.now(), violated, level, [&] { return charger.random(); });
        shed_.set(charger, on ? 0 : 1);

        const double share = speed(voltage, frequency, rho_of(level, priority_.levels(), rho_, rho_step_));
        const double set_point_kw =
            on ? power_kw(status.state_of_charge, limits_, PowerRange::of(status, min_power_kw_), share) : 0;
        charger.wake_at(std::min(shedding_.due(), at_max_soc(charger, status, set_point_kw)));
        return set_point_kw;
    }

    void end(Charger& charger) override {
        priority_.withdraw(charger);
        shed_.withdraw(charger);
    }

    /// The earliest that the battery can reach max_soc, if that is before the next sample.
    [[nodiscard]] Time at_max_soc(const Charger& charger, const Status& status, double set_point_kw) const {
        if (set_point_kw <= 0) {
            return never;
        }
        const Hours left{(limits_.max_soc - status.state_of_charge) * status.capacity_kwh /
                         (std::min(set_point_kw, status.accepted_kw) * status.efficiency)};
        return left < charger.sample_period() ? charger.now() + rounded(left) + Duration{1} : never;
    }

    void stop_short(Charger& charger, const Status& status) {
        if (status.needed_kwh > 1e-3 * status.capacity_kwh) {
            charger.warn(
                "it stopped a car at max_soc, short of what its driver asked for. Raise max_soc to fill such cars.");
        }
        rest(charger);
    }

    Priority priority_;
    double rho_;
    double rho_step_;
    Band voltage_;
    FrequencyBand frequency_setting_;
    Band frequency_;
    double min_power_kw_;
    ChargeLimits limits_;
    bool sheds_;
    Shedding shedding_;
    Published shed_{"shed"};
};

constexpr std::array<Parameter, 10> parameters{{
    {.name = "rho",
     .default_text = "2000",
     .min = 0,
     .max = 1e6,
     .help = "The steepness of the lowest priority's curve."},
    {.name = "rho_step", .default_text = "300", .min = 0, .max = 1e6, .help = "What each higher priority adds to rho."},
    min_power_parameter,
    {.name = "min_soc", .default_text = "0.25", .min = 0, .max = 1, .help = "Below this, a car charges at full power."},
    {.name = "max_soc", .default_text = "0.85", .min = 0, .max = 1, .help = "Charging stops here."},
    {.name = "shedding",
     .kind = Parameter::flag,
     .default_text = "true",
     .help = "Switch off while a limit is violated."},
    {.name = "delay_step",
     .kind = Parameter::duration,
     .default_text = "1min",
     .min = 1e-3,
     .max = 86400,
     .help = "The lowest priority is shed after 1 to 2 of these, and each higher one a step later (pi)."},
    {.name = "off_step",
     .kind = Parameter::duration,
     .default_text = "5min",
     .min = 1e-3,
     .max = 86400,
     .help = "The highest priority stays off for 1 to 2 of these, and each lower one a step longer."},
    {.name = "nominal_voltage_pu",
     .unit = "p.u.",
     .default_text = "1",
     .min = 0.1,
     .max = 1.5,
     .help = "The voltage for full power."},
    min_voltage_parameter,
}};

}  // namespace
}  // namespace plugsim::sigmoid

PLUGSIM_PLUGIN(plugsim::Plugin{"sigmoid", "Slows and sheds on low voltage or frequency, the lately charged cars first."}
                   .parameters(plugsim::Priority::parameters)
                   .parameters(plugsim::sigmoid::parameters)
                   .parameters(plugsim::FrequencyBand::parameters)
                   .needs_battery()
                   .charger<plugsim::sigmoid::Sigmoid>())
