// Communication-free charging after Yu, Xu, Wang, Geng and Jiang (arXiv:2306.13154).
#include <plugsim/plugin.hpp>

#include <array>

#include "broadcaster.hpp"
#include "sampler.hpp"

namespace {

using plugsim::Parameter;

constexpr std::array parameters{
    Parameter{.name = "weights",
              .kind = Parameter::choice,
              .default_text = "margin",
              .choices = "margin|valley",
              .help = "Start in proportion to the whole margin, as in the paper, or so as to fill the valley."},
    Parameter{.name = "step",
              .kind = Parameter::duration,
              .default_text = "15min",
              .min = 300,
              .max = 43200,
              .help = "The margin's resolution, and the time between possible starts. It divides a day."},
    Parameter{.name = "broadcast_at",
              .kind = Parameter::time_of_day,
              .default_text = "12:00",
              .help = "The time of the daily broadcast."},
    Parameter{.name = "limit_kva",
              .unit = "kVA",
              .default_text = "",
              .min = 0,
              .max = 1e12,
              .help = "The margin is the room below this; the transformer's rating if not given."},
    Parameter{.name = "similar_days",
              .kind = Parameter::integer,
              .default_text = "10",
              .min = 1,
              .max = 366,
              .help = "Y of HighXofY: the number of past days to choose from."},
    Parameter{.name = "highest_days",
              .kind = Parameter::integer,
              .default_text = "5",
              .min = 1,
              .max = 366,
              .help = "X of HighXofY: the number of those, with the most energy, that the baseline rests on."},
    Parameter{.name = "weekends_apart",
              .kind = Parameter::flag,
              .default_text = "true",
              .help = "Weekdays are similar only to weekdays, and weekend days to weekend days."},
    Parameter{.name = "criterion",
              .kind = Parameter::choice,
              .default_text = "bic",
              .choices = "bic|aic|held-out",
              .help = "What chooses the number of the mixture's components."},
    Parameter{.name = "max_components",
              .kind = Parameter::integer,
              .default_text = "8",
              .min = 1,
              .max = 50,
              .help = "The most components to try."},
    plugsim::finish_early_parameter(),
    plugsim::taper_from_parameter,
};

}  // namespace

PLUGSIM_PLUGIN(plugsim::Plugin{"margin-sampling",
                               "Each charger draws its start time from a daily broadcast of the margin."}
                   .parameters(parameters)
                   .charger<plugsim::margin_sampling::Sampler>()
                   .concentrator<plugsim::margin_sampling::Broadcaster>())
