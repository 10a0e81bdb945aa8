#include "studies/fit/log_summary.hpp"

#include <algorithm>
#include <queue>

#include "scenarios/loading/recording.hpp"

namespace plugsim::studies {
namespace {

double median(std::vector<double>& values) {
    const auto middle = values.begin() + static_cast<std::ptrdiff_t>(values.size() / 2);
    std::ranges::nth_element(values, middle);
    return values.size() % 2 == 1 ? *middle : (*middle + *std::max_element(values.begin(), middle)) / 2;
}

}  // namespace

LogSummary summarise(const scenarios::ChargingLog& log, std::optional<double> charger_kw) {
    LogSummary summary{.skipped = log.rows - log.charges.size()};
    std::vector<double> stays_hours;
    std::vector<double> energies_kwh;
    stays_hours.reserve(log.charges.size());
    energies_kwh.reserve(log.charges.size());
    std::priority_queue<Time, std::vector<Time>, std::greater<>> departures;
    long double energy_kwh = 0;  // wide, so that the order of the rows does not show in the sum
    std::size_t misfits = 0;
    for (const scenarios::LoggedCharge& charge : log.charges) {
        const Duration stay = charge.departure - charge.arrival;
        stays_hours.push_back(engine::in_hours(stay));
        energies_kwh.push_back(charge.energy_kwh);
        energy_kwh += charge.energy_kwh;
        summary.highest_mean_power_kw = std::max(summary.highest_mean_power_kw, charge.energy_kwh / stays_hours.back());
        while (!departures.empty() && departures.top() <= charge.arrival) {
            departures.pop();
        }
        departures.push(charge.departure);
        summary.most_at_once = std::max(summary.most_at_once, departures.size());
        if (charger_kw && charge.energy_kwh > *charger_kw * stays_hours.back() * (1 + 1e-9) && ++misfits == 1) {
            summary.first_misfit_line = charge.line;
        }
    }
    summary.chargers = scenarios::count_chargers(log);
    summary.energy_kwh = static_cast<double>(energy_kwh);
    summary.median_stay_hours = median(stays_hours);
    summary.median_energy_kwh = median(energies_kwh);
    summary.cannot_fit = charger_kw ? std::optional{misfits} : std::nullopt;
    return summary;
}

}  // namespace plugsim::studies
