#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "scenarios/loading/model_file.hpp"
#include "scenarios/reading/text.hpp"
#include "scenarios/reading/values.hpp"
#include "studies/files/folder.hpp"
#include "studies/fit/behaviour_fit.hpp"
#include "studies/fit/pv_fit.hpp"
#include "tools/cli/commands/commands.hpp"
#include "tools/cli/commands/terminal.hpp"

namespace plugsim::cli {
namespace {

/// The file that --out names, if it names one. It is claimed before the fit.
class ModelFile {
public:
    explicit ModelFile(const Arguments& arguments) {
        if (!arguments.out.empty()) {
            path_ = studies::json_file(arguments.out, "model.json");
            file_.emplace(path_, arguments.force, std::array{arguments.input, arguments.weather});
        }
    }
    void save(std::string_view text) {
        if (file_) {
            file_->save(text);
        }
    }
    [[nodiscard]] const std::filesystem::path& path() const { return path_; }

private:
    std::filesystem::path path_;
    std::optional<studies::SingleFile> file_;
};

std::string components_table(const maths::Mixture& mixture) {
    std::vector<maths::Gaussian> components = mixture.components();
    std::ranges::stable_sort(components, std::greater{}, &maths::Gaussian::weight);
    std::vector<Row> rows{{"share", "arrival", "sd, h", "median stay, h", "median energy, kWh"}};
    for (const auto& [weight, mean, covariance] : components) {
        const auto minutes = (std::lround(mean[0] * 60) % 1440 + 1440) % 1440;
        rows.push_back({figure(100 * weight, 1) + "%", fmt::format("{:02}:{:02}", minutes / 60, minutes % 60),
                        figure(std::sqrt(covariance[0][0]), 1), figure(std::exp(mean[1]), 1),
                        figure(std::exp(mean[2]), 1)});
    }
    return table(rows, 0);
}

std::string held_out_table(const studies::HeldOutDays& held) {
    std::vector<Row> rows{{"foretold by", "log-likelihood", "KS arrival", "KS stay", "KS energy", "load error",
                           "mean stay, h", "mean kWh"}};
    for (const auto& [name, score] :
         {std::pair{"the mixture", held.mixture}, std::pair{"one Gaussian", held.one_gaussian},
          std::pair{"the other days", held.other_days}}) {
        rows.push_back({name, score.log_likelihood ? figure(*score.log_likelihood, 3) : "",
                        figure(score.arrival_distance, 3), figure(score.stay_distance, 3),
                        figure(score.energy_distance, 3), figure(100 * score.load_error, 1) + "%",
                        figure(score.mean_stay_hours, 2), figure(score.mean_energy_kwh, 2)});
    }
    rows.push_back(
        {"(as they were)", "", "", "", "", "", figure(held.mean_stay_hours, 2), figure(held.mean_energy_kwh, 2)});
    return fmt::format("Every fifth day held out, and the rest fitted afresh: {} sessions on {} days\n{}",
                       whole(held.sessions), whole(held.days), table(rows));
}

int fit_behaviour(const Arguments& arguments) {
    ModelFile file{arguments};
    const scenarios::ChargingLog log = read_charging_log(arguments.input, log_options(arguments));
    warn(log.findings.warnings);
    const studies::BehaviourFit fit =
        studies::fit_behaviour(log, arguments.input,
                               {.components = arguments.components,
                                .max_components = arguments.max_components,
                                .criterion = arguments.criterion == "bic"   ? maths::Criterion::bic
                                             : arguments.criterion == "aic" ? maths::Criterion::aic
                                                                            : maths::Criterion::held_out});
    warn(fit.warnings);
    file.save(behaviour_to_json(fit.model));
    if (arguments.json) {
        fmt::print("{}", to_json(fit));
        return 0;
    }
    fmt::print("{}\n{}\n",
               table({{"sessions", fmt::format("{} on {} days", whole(fit.sessions), whole(fit.days))},
                      {"cars", fmt::format("{}, each with {} stays a day", whole(fit.cars),
                                           figure(fit.model.stays_per_car_day, 2))},
                      {"components", whole(fit.model.mixture.size())},
                      {"log-likelihood", figure(fit.log_likelihood, 3) + " a session"}},
                     2),
               components_table(fit.model.mixture));
    if (fit.held_out) {
        fmt::print("{}\n", held_out_table(*fit.held_out));
    }
    const std::string advice =
        file.path().empty() ? "Add --out model.json to save the model for a scenario's fleet."
                            : fmt::format("Saved. A fleet draws from it with \"model: {}\".", file.path().string());
    fmt::print("{}", line(advice));
    return 0;
}

std::string forecast_table(const studies::PvFit& fit) {
    std::vector<Row> rows{{"ahead", "foretold by", "test rows", "rms error, kW", "mean absolute error, kW"}};
    for (const auto& [ahead, test] :
         {std::pair{fit.model.step, fit.step_ahead}, std::pair{Duration{std::chrono::days{1}}, fit.day_ahead}}) {
        for (const auto& [name, errors] :
             {std::pair{"the network", test.network}, std::pair{"persistence", test.persistence}}) {
            if (test.rows > 0) {
                rows.push_back({scenarios::format_duration(ahead), name, whole(test.rows), figure(errors.rms_kw, 3),
                                figure(errors.mean_absolute_kw, 3)});
            }
        }
    }
    return table(rows, 2);
}

int fit_pv(const Arguments& arguments) {
    ModelFile file{arguments};
    scenarios::LogOptions options = log_options(arguments);
    const std::vector<std::string> roles{"power", "temperature", "irradiance"};
    for (const auto& [role, name] : options.columns) {
        if (std::ranges::count(roles, role) == 0) {
            throw scenarios::InputError{{fmt::format("--column {}={}", role, name)},
                                        "a PV forecaster has no such column. " + scenarios::suggest(role, roles)};
        }
    }
    const scenarios::SeriesFile power = scenarios::read_series_file(
        arguments.input, {options.table, scenarios::Quantity::power, options.columns["power"], arguments.unit});
    warn(power.findings.warnings);
    options.table.clock = power.clock;
    const scenarios::WeatherColumns columns{options.columns["temperature"], options.columns["irradiance"]};
    const scenarios::Weather weather = read_weather_file(arguments.weather, options.table, columns);
    warn(weather.findings.warnings);
    const studies::PvFit fit = studies::fit_pv(power, weather, columns, arguments.input);
    file.save(studies::to_json(fit.model));
    if (arguments.json) {
        fmt::print("{}", to_json(fit));
        return 0;
    }
    std::vector<Row> rows{{"training rows", whole(fit.training_rows)},
                          {"unused rows", whole(fit.unused_rows) + ", without weather or a row before"},
                          {"effective weights", fmt::format("{} of {}", figure(fit.effective_weights, 1),
                                                            fit.model.network.weights.size())}};
    for (const auto& [topic, value] : weather.findings.facts) {
        if (std::ranges::count(roles, topic) > 0) {
            rows.push_back({topic, value});
        }
    }
    const std::string advice =
        file.path().empty()
            ? "Add --out pv.json to save the model for a scenario's PV."
            : fmt::format("Saved. A scenario's pv uses it with \"forecaster: {{model: {}, weather: {}}}\".",
                          file.path().string(), arguments.weather);
    fmt::print("{}\n{}\n{}", table(rows, 2), forecast_table(fit), line(advice));
    return 0;
}

}  // namespace

int fit(const Arguments& arguments) { return arguments.weather.empty() ? fit_behaviour(arguments) : fit_pv(arguments); }

}  // namespace plugsim::cli
