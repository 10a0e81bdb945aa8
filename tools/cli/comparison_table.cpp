#include "tools/cli/comparison_table.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "tools/cli/terminal.hpp"

namespace plugsim::cli {
namespace {

using studies::Comparison;
using studies::ControllerSummary;
using studies::MetricEstimate;

/// Tables of the grid have a row without cars, and the first says who overloads.
enum class Rows : std::uint8_t { controllers, grid, overload };

struct Column {
    std::string_view metric;
    std::string_view heading;
    int decimals;
    double scale = 1;
    /// The column is left out if every controller has this value.
    std::optional<double> dull;
};

const studies::Estimate* find(const std::vector<MetricEstimate>& estimates, std::string_view name) {
    const auto found = std::ranges::find(estimates, name, &MetricEstimate::name);
    return found != estimates.end() ? &found->estimate : nullptr;
}

std::string cell(const std::vector<MetricEstimate>& estimates, const Column& column, bool with_sign) {
    const studies::Estimate* estimate = find(estimates, column.metric);
    if (estimate == nullptr) {
        return "failed";
    }
    const std::string half_width = figure((estimate->high - estimate->mean) * column.scale, column.decimals);
    return figure(estimate->mean * column.scale, column.decimals, with_sign) +
           (half_width == "0" ? "" : " ±" + half_width);
}

std::string overload_cell(const ControllerSummary& summary, std::uint64_t runs) {
    const auto& [mean, low, high] = summary.overload_probability;
    if (summary.metrics.empty()) {
        return "failed";
    }
    return runs == 1 ? (mean > 0 ? "yes" : "no")
                     : fmt::format("{:.3g}% ({:.3g} to {:.3g})", 100 * mean, 100 * low, 100 * high);
}

std::string block(const Comparison& comparison, std::string_view title, std::vector<Column> columns, Rows kind) {
    std::erase_if(columns, [&](const Column& column) {
        return std::ranges::all_of(comparison.controllers, [&](const ControllerSummary& summary) {
            const auto* estimate = find(summary.metrics, column.metric);
            return column.dull && (estimate == nullptr || estimate->mean == *column.dull);
        });
    });
    std::vector<Row> rows;
    const auto add_row = [&](const std::string& name, const std::string& overloaded, auto text_of) {
        Row row{name};
        if (kind == Rows::overload) {
            row.push_back(overloaded);
        }
        for (const Column& column : columns) {
            row.emplace_back(text_of(column));
        }
        rows.push_back(std::move(row));
    };
    add_row(std::string{title}, "overloaded", [](const Column& column) { return column.heading; });
    const auto add_summary = [&](const std::string& name, const ControllerSummary& summary) {
        add_row(name, overload_cell(summary, comparison.runs),
                [&](const Column& column) { return cell(summary.metrics, column, false); });
    };
    for (const ControllerSummary& summary : comparison.controllers) {
        add_summary(summary.name, summary);
        if (&summary != &comparison.controllers.front() && !summary.differences.empty()) {
            add_row("  vs " + comparison.controllers.front().name, "",
                    [&](const Column& column) { return cell(summary.differences, column, true); });
        }
    }
    if (kind != Rows::controllers) {
        add_summary("(no cars)", comparison.no_cars);
    }
    return columns.empty() ? "" : '\n' + table(rows);
}

}  // namespace

std::string comparison_tables(const Comparison& comparison) {
    const bool many = comparison.runs > 1;
    std::string text = fmt::format("{} run{} of each controller, seed {}, trace hash {}\n",
                                   figure(static_cast<double>(comparison.runs), 0), many ? "s" : "", comparison.seed,
                                   scenarios::format_hash(comparison.trace_hash));
    text += many ? "Means with 95% intervals. Differences are paired by run.\n" : "";
    text += block(comparison, "TRANSFORMER",
                  {{"peak_kw", "peak kW", 1},
                   {"overload_minutes", "overload min", 1},
                   {"overload_kwh", "overload kWh", 1},
                   {"phase_overload_minutes", "phase overload min", 1, 1, 0},
                   {"generator_overload_minutes", "generator overload min", 1, 1, 0},
                   {"max_hot_spot_c", "hot spot °C", 1, 1, 0},
                   {"loss_of_life_hours", "life lost h", 2, 1, 0}},
                  Rows::overload);
    const auto* nominal_hz = find(comparison.no_cars.metrics, "max_frequency_hz");
    text += block(comparison, "FEEDER",
                  {{"min_voltage_pu", "lowest p.u.", 4, 1, 1},
                   {"voltage_violation_minutes", "outside limits min", 1, 1, 0},
                   {"max_unbalance", "unbalance %", 2, 100, 0},
                   {"max_line_loading", "line loading %", 1, 100, 0},
                   {"losses_kwh", "losses kWh", 1, 1, 0},
                   {"min_frequency_hz", "lowest Hz", 4, 1, nominal_hz != nullptr ? nominal_hz->mean : 0}},
                  Rows::grid);
    text += block(comparison, "DRIVERS",
                  {{"energy_delivered_kwh", "delivered kWh", 1},
                   {"drivers_served_share", "served %", 1, 100},
                   {"worst_shortfall_kwh", "worst shortfall kWh", 1},
                   {"fairness", "fairness", 3},
                   {"cost", "cost", 2, 1, 0},
                   {"sessions_cut_short", "unfinished at end", many ? 1 : 0, 1, 0}},
                  Rows::controllers);
    const int count_decimals = many ? 1 : 0;
    text += block(comparison, "CONTROL",
                  {{"interruptions", "interruptions", count_decimals, 1, 0},
                   {"fallback_minutes", "fallback min", 1, 1, 0},
                   {"messages_sent", "messages", count_decimals, 1, 0},
                   {"messages_lost", "lost", count_decimals, 1, 0}},
                  Rows::controllers);
    for (const ControllerSummary& summary : comparison.controllers) {
        if (summary.failed_runs > 0) {
            text += '\n' + table({{fmt::format("{}: {} of {} runs failed, and are missing from its means.",
                                               summary.name, summary.failed_runs, comparison.runs)}});
        }
    }
    return text;
}

}  // namespace plugsim::cli
