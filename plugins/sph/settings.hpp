// The plugin's parameters, and the one message of its own.
#pragma once

#include "plugins/common/charging_time.hpp"

#include <array>

#include "model/planner.hpp"

namespace plugsim::sph {

/// From a socket that has stopped for a dip in frequency. Its eight bytes are the time at which it will resume.
inline constexpr const char* pause_topic = "sph.pause";

enum class Response { none, delay, move_wall };

inline constexpr std::array parameters{
    Parameter{.name = "initial",
              .kind = Parameter::choice,
              .default_text = "first-come",
              .choices = "first-come|admission|max-load-factor",
              .help = "The first stage, which gives a new car its initial schedule."},
    Parameter{.name = "min_voltage_pu",
              .unit = "p.u.",
              .default_text = "0.95",
              .min = 0,
              .max = 2,
              .help = "The voltage limit of admission control."},
    Parameter{.name = "settle",
              .kind = Parameter::flag,
              .default_text = "true",
              .help = "Run the second stage, in which the schedules settle as a fluid."},
    Parameter{.name = "particle_kw",
              .unit = "kW",
              .default_text = "",
              .min = 1e-9,
              .max = 1e6,
              .help = "A particle's power. Without it, a circuit has about 20 particles a car, and at least 800."},
    Parameter{.name = "particle_duration",
              .kind = Parameter::duration,
              .default_text = "5min",
              .min = 10,
              .max = 7200,
              .help = "A particle's duration, and the length of a schedule's slots."},
    Parameter{.name = "base_mass",
              .default_text = "0.1",
              .min = 0.01,
              .max = 1,
              .help = "The mass of a particle at the transformer, as a share of that of one at the farthest charger."},
    Parameter{.name = "max_steps",
              .kind = Parameter::integer,
              .default_text = "5000",
              .min = 1,
              .max = 1e6,
              .help = "The most steps that the fluid gets to come to rest."},
    Parameter{.name = "stir",
              .kind = Parameter::flag,
              .default_text = "true",
              .help = "Shake and mix the particles, and siphon them over dry peaks of base load."},
    finish_early_parameter(),
    Parameter{.name = "horizon",
              .kind = Parameter::duration,
              .default_text = "24h",
              .min = 600,
              .max = 7 * 86400,
              .help = "The longest window of a car, and how far ahead bookings count."},
    Parameter{.name = "gather",
              .kind = Parameter::duration,
              .default_text = "0s",
              .min = 0,
              .max = 3600,
              .help = "The time for which the builder collects news before it plans again."},
    Parameter{.name = "frequency_response",
              .kind = Parameter::choice,
              .default_text = "none",
              .choices = "none|delay|move-wall",
              .help = "What becomes of the demand that a dip in frequency stops."},
    Parameter{.name = "dip_hz",
              .unit = "Hz",
              .default_text = "0.2",
              .min = 0.001,
              .max = 10,
              .help = "How far below nominal the frequency must fall for a socket to stop."},
    Parameter{.name = "pause",
              .kind = Parameter::duration,
              .default_text = "10min",
              .min = 1,
              .max = 86400,
              .help = "The time for which a dip stops a socket."},
    Parameter{
        .name = "save_plans",
        .kind = Parameter::integer,
        .default_text = "",
        .min = 0,
        .max = 1000,
        .help = "The number of plans whose particles --out saves. Without it, one each time that the cars triple."},
    Parameter{.name = "save_after",
              .kind = Parameter::duration,
              .default_text = "0s",
              .min = 0,
              .help = "The time into the run, with its warm-up, from which plans are saved."},
    taper_from_parameter,
};

struct Settings {
    explicit Settings(const Params& params)
        : planner{.initial = static_cast<Initial>(params.number("initial")),
                  .min_voltage_pu = params.number("min_voltage_pu"),
                  .settle = params.flag("settle"),
                  .container = {.particle_kw = params.optional_number("particle_kw"),
                                .slot = params.duration("particle_duration"),
                                .settle = {.max_steps = static_cast<std::uint32_t>(params.number("max_steps")),
                                           .stir = params.flag("stir")}}},
          base_mass{params.number("base_mass")},
          finish_early{params.duration("finish_early")},
          horizon{params.duration("horizon")},
          gather{params.duration("gather")},
          response{static_cast<Response>(params.number("frequency_response"))},
          dip_hz{params.number("dip_hz")},
          pause{params.duration("pause")},
          save_plans{params.optional_number("save_plans")},
          save_after{params.duration("save_after")},
          taper_from{params.optional_number("taper_from")} {}

    [[nodiscard]] Duration slot() const { return planner.container.slot; }

    PlannerOptions planner;
    double base_mass;
    Duration finish_early;
    Duration horizon;
    Duration gather;
    Response response;
    double dip_hz;
    Duration pause;
    std::optional<double> save_plans;
    Duration save_after;
    std::optional<double> taper_from;
};

}  // namespace plugsim::sph
