#include "studies/work/event.hpp"

#include <fmt/core.h>

#include "scenarios/reading/text.hpp"
#include "studies/work/tally.hpp"

namespace plugsim::studies {

double Event::severity(const Outcome& outcome) const {
    const double value = outcome.metrics[metric_index(outcome.metrics, measure())].value;
    return below ? -value : value;
}

bool Event::happened(const Outcome& outcome) const {
    return is_overload() ? outcome.overloaded : severity(outcome) > (below ? -threshold : threshold);
}

std::string Event::describe() const {
    return is_overload() ? "overload" : fmt::format("{} {} {}", metric, below ? "below" : "above", threshold);
}

Event usual_event(const std::string& metric, const scenarios::Limits& limits) {
    for (const Event& limit : {Event{"min_voltage_pu", limits.min_voltage_pu, true},
                               {"max_voltage_pu", limits.max_voltage_pu},
                               {"min_frequency_hz", limits.min_frequency_hz, true},
                               {"max_frequency_hz", limits.max_frequency_hz}}) {
        if (metric.starts_with(limit.metric)) {
            return {metric, limit.threshold, limit.below};
        }
    }
    if (metric.ends_with("_loading")) {
        return {metric, 1 + 1e-6};
    }
    if (metric.find("overload") == std::string::npos && metric.find("violation") == std::string::npos &&
        metric != "drivers_stranded") {
        throw scenarios::InputError{{}, fmt::format("--metric {} needs a threshold. Add --above or --below.", metric)};
    }
    return {metric, 0};
}

void check_measurable(const Study& study, const std::string& metric) {
    if (scenarios::is_among(metric,
                            "overload_kwh overload_minutes longest_overload_minutes max_transformer_loading "
                            "max_hot_spot_c loss_of_life_hours")) {
        const scenarios::Trace trace = study.trace(0);
        if (study.make_grid(trace)->state().transformers.empty()) {
            throw scenarios::InputError{{},
                                        "the scenario has no rated transformer, so nothing can be overloaded. Set "
                                        "grid.transformer_kva, or choose another --metric."};
        }
    }
    if (study.circuit() == nullptr &&
        scenarios::is_among(metric,
                            "min_voltage_pu max_voltage_pu voltage_violation_minutes voltage_violation_pu_hours "
                            "max_unbalance max_line_loading losses_kwh congestion_j")) {
        throw scenarios::InputError{{},
                                    fmt::format("{} never changes, since this grid is one transformer. Give the grid a "
                                                "file or a feeder, or choose another --metric.",
                                                metric)};
    }
}

}  // namespace plugsim::studies
