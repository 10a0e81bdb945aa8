// What a charging log holds.
#pragma once

#include "scenarios/reading/charging_log.hpp"

namespace plugsim::studies {

struct LogSummary {
    std::size_t skipped = 0;
    double energy_kwh = 0;
    /// As a scenario would set them up: overlapping rows get a charger each.
    std::size_t chargers = 0;
    std::size_t most_at_once = 0;
    double median_stay_hours = 0;
    double median_energy_kwh = 0;
    double highest_mean_power_kw = 0;
    /// Charges that the given charger could not deliver within their stay, and the first one's line.
    std::optional<std::size_t> cannot_fit;
    int first_misfit_line = 0;
};

LogSummary summarise(const scenarios::ChargingLog& log, std::optional<double> charger_kw = {});

}  // namespace plugsim::studies
