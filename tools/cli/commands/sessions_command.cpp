#include <fmt/core.h>

#include "studies/output/json.hpp"
#include "tools/cli/commands/commands.hpp"
#include "tools/cli/commands/terminal.hpp"

namespace plugsim::cli {

scenarios::LogOptions log_options(const Arguments& arguments) {
    scenarios::LogOptions options = arguments.log;
    for (const std::string& assignment : arguments.columns) {
        const std::size_t equals = assignment.find('=');
        if (equals == std::string::npos) {
            throw scenarios::InputError{{"--column " + assignment},
                                        "this is not ROLE=NAME. Write it as in --column energy=kWh."};
        }
        options.columns[assignment.substr(0, equals)] = assignment.substr(equals + 1);
    }
    return options;
}

int sessions(const Arguments& arguments) {
    const scenarios::ChargingLog log = read_charging_log(arguments.input, log_options(arguments));
    const studies::LogSummary summary = studies::summarise(log, arguments.charger_kw);
    warn(log.findings.warnings);
    if (arguments.json) {
        fmt::print("{}", to_json(log, summary));
        return 0;
    }
    std::vector<Row> rows{
        {"rows", whole(log.rows)}, {"sessions", whole(log.charges.size())}, {"skipped", whole(summary.skipped)}};
    for (const scenarios::SkippedRows& skipped : log.skipped) {
        rows.push_back(
            {"", fmt::format("{}: {} (first on line {})", whole(skipped.count), skipped.reason, skipped.first_line)});
    }
    rows.insert(rows.end(), {{"energy", figure(summary.energy_kwh, 1) + " kWh"},
                             {"first arrival", log.first_arrival},
                             {"last arrival", log.last_arrival},
                             {"chargers", fmt::format("{}, with at most {} in use at once", whole(summary.chargers),
                                                      whole(summary.most_at_once))},
                             {"median session", fmt::format("{} kWh, {} h", figure(summary.median_energy_kwh, 1),
                                                            figure(summary.median_stay_hours, 1))},
                             {"highest mean power", figure(summary.highest_mean_power_kw, 1) + " kW"}});
    if (summary.cannot_fit) {
        rows.push_back(
            {"cannot fit their stay",
             fmt::format(
                 "{} at {} kW{}", whole(*summary.cannot_fit), *arguments.charger_kw,
                 *summary.cannot_fit > 0 ? fmt::format(" (first on line {})", summary.first_misfit_line) : "")});
    }
    rows.insert(rows.end(), {{}, {"HOW IT WAS READ"}});
    for (const auto& fact : log.findings.facts) {
        rows.push_back({fact.topic, fact.value});
    }
    fmt::print("{}", table(rows, 2));
    return 0;
}

}  // namespace plugsim::cli
