#include <fmt/format.h>

#include "scenarios/reading/text.hpp"
#include "studies/output/json.hpp"
#include "tools/cli/commands/commands.hpp"
#include "tools/cli/commands/terminal.hpp"

namespace plugsim::cli {
namespace {

using studies::Snapshot;

Snapshot solve(const Arguments& arguments) {
    const std::string extension = scenarios::lower(std::filesystem::path{arguments.input}.extension().string());
    if (extension != ".yaml" && extension != ".yml") {
        if (!arguments.overrides.empty() || !arguments.at.empty()) {
            throw scenarios::InputError{
                {arguments.input},
                "--set and --at apply to a scenario, and this is a grid file. Name it in a scenario, under grid.file."};
        }
        return studies::solve_file(arguments.input, arguments.three_phase);
    }
    studies::StudyOptions options{.overrides = arguments.overrides, .without_controllers = true};
    if (arguments.three_phase) {
        options.overrides.push_back(fmt::format("grid.three_phase={}", *arguments.three_phase));
    }
    return studies::solve_scenario(studies::Study{arguments.input, options}, arguments.at);
}

std::string bus_table(const Snapshot& snapshot) {
    const bool balanced = std::ranges::all_of(snapshot.buses, &std::string::empty, &Snapshot::Bus::phases);
    std::vector<Row> rows{balanced ? Row{"BUS", "p.u.", "degrees"}
                                   : Row{"BUS", "a p.u.", "degrees", "b p.u.", "degrees", "c p.u.", "degrees"}};
    for (const Snapshot::Bus& bus : snapshot.buses) {
        Row row(rows.front().size());
        row[0] = bus.name;
        for (std::size_t i = 0; i < bus.voltage_pu.size(); ++i) {
            const std::size_t column = balanced ? 1 : 1 + 2 * (bus.phases[i] - 'a');
            row[column] = fmt::format("{:.6f}", bus.voltage_pu[i]);
            row[column + 1] = fmt::format("{:.3f}", bus.angle_deg[i]);
        }
        rows.push_back(std::move(row));
    }
    return table(rows);
}

std::string unit_table(const std::string& title, const std::vector<Snapshot::Unit>& units) {
    std::vector<Row> rows{{title, "kW", "kvar", "loading"}};
    for (const auto& [name, power_kva, rating_kva] : units) {
        const double loading = std::abs(power_kva) / rating_kva;
        rows.push_back({name, figure(power_kva.real(), 1), figure(power_kva.imag(), 1),
                        std::isfinite(rating_kva) ? figure(100 * loading, 1) + '%' : "unrated",
                        loading > 1 + 1e-6 ? "overloaded" : ""});
    }
    return units.empty() ? "" : '\n' + table(rows);
}

std::string summary(const Snapshot& snapshot) {
    const power::Survey& survey = snapshot.survey;
    std::vector<Row> rows;
    rows.reserve(snapshot.taps.size());
    for (const auto& [name, tap] : snapshot.taps) {
        rows.push_back({"tap of " + name, fmt::format("{:.5f}", tap)});
    }
    rows.insert(rows.end(), {{"lowest voltage", fmt::format("{:.6f} p.u. at bus {}", survey.min_voltage_pu,
                                                            snapshot.buses[survey.lowest_bus].name)},
                             {"highest voltage", fmt::format("{:.6f} p.u.", survey.max_voltage_pu)},
                             {"frequency", fmt::format("{:.8g} Hz", snapshot.frequency_hz)},
                             {"losses", figure(survey.losses_kw, 3) + " kW"}});
    if (survey.unbalance > 0) {
        rows.push_back({"highest unbalance", figure(100 * survey.unbalance, 2) + '%'});
    }
    if (survey.line_loading > 0) {
        rows.push_back({"highest line loading", figure(100 * survey.line_loading, 1) + '%'});
    }
    return '\n' + table(rows, 2);
}

}  // namespace

int flow(const Arguments& arguments) {
    const Snapshot snapshot = solve(arguments);
    warn(snapshot.warnings);
    fmt::print("{}", arguments.json ? to_json(snapshot)
                                    : bus_table(snapshot) + unit_table("SUPPLY", snapshot.supplies) +
                                          unit_table("TRANSFORMER", snapshot.transformers) + summary(snapshot));
    return 0;
}

}  // namespace plugsim::cli
