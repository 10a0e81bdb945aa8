#include "tests/fuzz/harness/targets.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "networks/power/build_circuit.hpp"
#include "networks/power/files/grid_file.hpp"
#include "networks/power/solver/power_flow.hpp"
#include "scenarios/loading/model_file.hpp"
#include "scenarios/reading/charging_log.hpp"
#include "scenarios/reading/log_preferences.hpp"
#include "scenarios/reading/outage_log.hpp"
#include "scenarios/reading/text_file.hpp"
#include "scenarios/reading/weather_file.hpp"
#include "scenarios/scenario.hpp"
#include "scenarios/trace_file.hpp"
#include "studies/claims/paper.hpp"
#include "studies/report/page.hpp"
#include "tests/fuzz/harness/sample.hpp"

namespace plugsim::fuzz {
namespace {

using namespace scenarios;

void promise(bool kept, const std::string& what) {
    if (!kept) {
        throw std::logic_error{"a reader broke its promise: " + what};
    }
}

// Messages go into JSON and to terminals.
void check_message(const std::string& message) {
    constexpr std::size_t longest = 20'000;
    promise(!message.empty() && message.size() < longest, "a message is short");
    promise(std::ranges::none_of(message, [](char letter) { return letter == '\x1B' || letter == '\r'; }),
            "a message has no control characters: " + message);
}

void check_findings(const Findings& findings) { std::ranges::for_each(findings.warnings, check_message); }

TableOptions table_options(const Sample& sample) {
    return {sample.option("encoding"), sample.option("separator"), sample.option("decimal"),
            sample.option("date_order"), sample.option("time_zone")};
}

void read_logs(Sample& sample) {
    if (sample.option("kind") == "outages") {
        const OutageLog log = read_outage_log(
            sample.file(), {table_options(sample), sample.options("column."), sample.option("duration_unit")});
        promise(!log.rows.empty(), "a log has rows");
        for (const LoggedOutage& row : log.rows) {
            promise(row.during.from <= row.during.to, "an outage does not end before it begins");
        }
        check_findings(log.findings);
        return;
    }
    const ChargingLog log =
        read_charging_log(sample.file(), {table_options(sample), sample.options("column."),
                                          sample.option("energy_unit"), sample.option("duration_unit")});
    promise(!log.charges.empty() && std::ranges::is_sorted(log.charges, {}, &LoggedCharge::arrival),
            "sessions are in order");
    std::size_t rows = log.charges.size();
    for (const SkippedRows& skipped : log.skipped) {
        rows += skipped.count;
    }
    promise(rows == log.rows, "every row is a session or is counted as skipped");
    for (const LoggedCharge& charge : log.charges) {
        promise(charge.arrival < charge.departure, "a car leaves after it arrives");
        // A car that comes with more than its target needs nothing, and can still serve the grid.
        const bool content = !log.preferences.empty() && wanted_kwh(log.preferences[charge.row]) == 0;
        promise((charge.energy_kwh > 0 || (content && charge.energy_kwh == 0)) &&
                    std::isfinite(charge.energy_kwh + charge.stated_energy_kwh.value_or(0)),
                "a session has an energy");
    }
    check_findings(log.findings);
}

void check_series(const SeriesFile& series) {
    promise(!series.times.empty() && series.times.size() == series.values.size(), "a series has a value at each time");
    promise(std::ranges::adjacent_find(series.times, std::greater_equal{}) == series.times.end() &&
                series.end > series.times.back(),
            "times rise");
    promise(std::ranges::all_of(series.values, [](double value) { return std::isfinite(value); }), "values are finite");
    check_findings(series.findings);
}

void read_series(Sample& sample) {
    const std::string kind = sample.option("kind");
    if (kind == "weather") {
        const Weather weather = read_weather_file(sample.file(), table_options(sample),
                                                  {sample.option("temperature"), sample.option("irradiance")});
        check_series(weather.temperature);
        check_series(weather.irradiance);
        return;
    }
    const std::map<std::string, Quantity> quantities{{"price", Quantity::price},
                                                     {"frequency", Quantity::frequency},
                                                     {"temperature", Quantity::temperature},
                                                     {"plain", Quantity::plain}};
    check_series(read_series_file(
        sample.file(), {table_options(sample), quantities.contains(kind) ? quantities.at(kind) : Quantity::power,
                        sample.option("column"), sample.option("unit"), sample.option("time_column"),
                        sample.option("time_unit"), sample.option("step")}));
}

// The solver trusts every index in a circuit, so it shows whether a reader has checked them.
void solve(power::Circuit circuit) {
    constexpr std::size_t most_buses = 40;
    if (circuit.buses.size() <= most_buses) {
        power::PowerFlow flow{std::make_shared<const power::Circuit>(std::move(circuit))};
        if (flow.solve()) {
            flow.survey({});
        }
    }
}

void read_grid(Sample& sample) {
    const std::string three_phase = sample.option("three_phase");
    solve(
        power::read_grid_file(sample.file(), {three_phase.empty() ? std::nullopt : std::optional{three_phase == "1"}}));
}

void check_saving(Sample& sample, const Trace& trace) {
    const std::filesystem::path file = sample.write("saved-again.json", trace_to_json(trace));
    try {
        read_trace(file);
    } catch (const InputError& error) {
        promise(false, std::string{"a trace can be read once it is saved: "} + error.what());
    }
}

void read_scenario(Sample& sample) {
    LoadOptions options;
    for (const auto& [path, value] : sample.options("set.")) {
        options.overrides.push_back(path);
        options.overrides.back().append("=").append(value);
    }
    options.nominal_hz_of = [](const GridSettings& grid) {
        return grid.network ? power::build_circuit(*grid.network, grid.nominal_hz).nominal_hz : usual_hz;
    };
    const Scenario scenario = load_scenario(sample.file(), options);
    std::ranges::for_each(scenario.warnings, check_message);
    const World& world = scenario.world;
    promise(world.period.from < world.period.to, "a run ends after it begins");
    const auto few = [](const Group& group) { return group.count.value_or(0).quantile(0.999) <= 20; };
    if (world.period.to - world.period.from <= std::chrono::days{3} && std::ranges::all_of(world.fleet, few) &&
        !world.background_varies()) {
        check_saving(sample, draw_trace(world, {scenario.seed}));
    }
}

void read_saved(Sample& sample) {
    if (sample.has(studies::plots_name)) {
        promise(studies::report_html(sample.file().parent_path()).ends_with("</html>\n"), "a report is whole");
    } else {
        check_saving(sample, read_trace(sample.file()));
    }
}

void read_models(Sample& sample) {
    const std::string kind = sample.option("kind");
    if (kind == "claims") {
        studies::load_paper(sample.file());
    } else if (kind == "pv") {
        promise(std::isfinite(read_pv_model(sample.file()).predict_kw({20, 500, 1, 15, 12, 30})),
                "a forecast is finite");
    } else {
        const Behaviour::Stay stay = read_behaviour(sample.file()).stay_at({0.3, 0.6, 0.9, 0.1});
        promise(stay.time_of_day >= Duration{} && stay.time_of_day < std::chrono::days{1} && stay.length > Duration{} &&
                    std::isfinite(stay.energy_kwh),
                "a model gives a stay");
    }
}

struct Target {
    std::string_view name;
    std::string_view file;
    void (*read)(Sample&);
};

constexpr std::array targets{
    Target{"logs", "log.csv", read_logs},
    Target{"series", "series.csv", read_series},
    Target{"matpower", "case.m", read_grid},
    Target{"opendss", "master.dss", read_grid},
    Target{"power-grid-model", "input.json", read_grid},
    Target{"scenario", "scenario.yaml", read_scenario},
    Target{"saved", studies::results_name, read_saved},
    Target{"models", "model.yaml", read_models},
};

}  // namespace

std::string exercise(std::string_view target, std::string_view bytes) {
    const auto* found = std::ranges::find(targets, target, &Target::name);
    if (found == targets.end()) {
        throw std::invalid_argument{"there is no target called \"" + std::string{target} + '"'};
    }
    Sample sample{bytes, found->file};
    try {
        found->read(sample);
    } catch (const InputError& error) {
        check_message(error.what());
        return error.what();
    }
    return {};
}

}  // namespace plugsim::fuzz
