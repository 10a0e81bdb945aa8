#include "tools/cli/commands/comparison_table.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "tools/cli/commands/estimates.hpp"
#include "tools/cli/commands/terminal.hpp"

namespace plugsim::cli {
namespace {

using studies::Comparison;
using studies::ControllerSummary;

/// Tables of the grid have a row without cars, and the first says who overloads.
enum class Rows : std::uint8_t { controllers, grid, overload };

struct Column {
    std::string_view metric;
    std::string_view heading;
    std::optional<int> decimals;  ///< by default as many as make four significant digits
    double scale = 1;
    /// The column is left out if every controller has this value, or lacks the metric.
    std::optional<double> dull;
};

const studies::Estimate* find(const ControllerSummary& summary, std::string_view name) {
    const studies::MetricSummary* metric = summary.metric(name);
    return metric != nullptr ? &metric->mean : nullptr;
}

std::string cell(const studies::Estimate& estimate, const Column& column, bool with_sign) {
    const double size = std::max(std::abs(estimate.low), std::abs(estimate.high));
    if (!column.decimals && size > 0 && size < 1e-3) {
        return with_interval(estimate);
    }
    const int decimals =
        column.decimals.value_or(size > 0 ? std::max(0, 3 - static_cast<int>(std::floor(std::log10(size)))) : 0);
    const std::string half_width = figure((estimate.high - estimate.mean) * column.scale, decimals);
    return figure(estimate.mean * column.scale, decimals, with_sign) + (half_width == "0" ? "" : " ±" + half_width);
}

std::string mean_cell(const ControllerSummary& summary, const Column& column) {
    const studies::Estimate* estimate = find(summary, column.metric);
    return estimate != nullptr ? cell(*estimate, column, false) : summary.metrics.empty() ? "failed" : "";
}

std::string difference_cell(const ControllerSummary& summary, const Column& column) {
    const studies::MetricSummary* metric = summary.metric(column.metric);
    return metric != nullptr && metric->difference ? cell(*metric->difference, column, true) : "";
}

std::string overload_cell(const ControllerSummary& summary, std::uint64_t runs) {
    if (summary.metrics.empty()) {
        return "failed";
    }
    if (runs == 1) {
        return summary.overload_probability.mean > 0 ? "yes" : "no";
    }
    return chance(summary.overload_probability);
}

bool is_dull(const Column& column, const Comparison& comparison) {
    return std::ranges::all_of(comparison.controllers, [&](const ControllerSummary& summary) {
        const auto* estimate = find(summary, column.metric);
        return column.dull && (estimate == nullptr || estimate->mean == *column.dull);
    });
}

std::string block(const Comparison& comparison, std::string_view title, std::vector<Column> columns, Rows kind) {
    std::erase_if(columns, [&](const Column& column) { return is_dull(column, comparison); });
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
                [&](const Column& column) { return mean_cell(summary, column); });
    };
    for (const ControllerSummary& summary : comparison.controllers) {
        add_summary(summary.name, summary);
        if (&summary != &comparison.controllers.front() && summary.overload_difference) {
            add_row("  vs " + comparison.controllers.front().name, "",
                    [&](const Column& column) { return difference_cell(summary, column); });
        }
    }
    if (kind != Rows::controllers) {
        add_summary("(no cars)", comparison.no_cars);
    }
    return columns.empty() ? "" : '\n' + table(rows);
}

std::vector<Column> columns_of(std::span<const std::string> metrics) {
    std::vector<Column> columns(metrics.size());
    std::ranges::transform(metrics, columns.begin(), [](const std::string& name) { return Column{name, name}; });
    // It has a column in any case.
    std::erase_if(columns, [](const Column& column) { return column.metric == studies::overload_probability_name; });
    return columns;
}

std::string distances(const Comparison& comparison, const ControllerSummary& bound) {
    const std::array<Column, 4> columns{{{"peak_kw", "peak kW", 1},
                                         {"cost", "cost", 2},
                                         {"overload_kwh", "overload kWh", 1},
                                         {"energy_delivered_kwh", "delivered kWh", 1}}};
    std::vector<Row> rows{{"FROM THE BOUND"}, {bound.name}};
    for (const Column& column : columns) {
        rows[0].emplace_back(column.heading);
        rows[1].push_back(mean_cell(bound, column));
    }
    for (const ControllerSummary& summary : comparison.controllers) {
        Row& row = rows.emplace_back(Row{summary.name});
        for (const Column& column : columns) {
            const studies::MetricSummary* metric = summary.metric(column.metric);
            row.push_back(metric != nullptr && metric->from_bound ? cell(*metric->from_bound, column, true) : "failed");
        }
    }
    return '\n' + table(rows) +
           "The lowest peak and the lowest cost belong to different schedules. Only a controller that delivers less,\n"
           "or that overloads to save on cost, can beat them.\n";
}

std::string peak_quantiles(const Comparison& comparison) {
    std::vector<Row> rows{{"PEAK kW", "5%", "median", "95%", "99%"}};
    for (const ControllerSummary& summary : comparison.controllers) {
        if (const studies::MetricSummary* peak = summary.metric("peak_kw");
            peak != nullptr && peak->quantiles.front()) {
            Row& row = rows.emplace_back(Row{summary.name});
            for (const auto& quantile : peak->quantiles) {
                row.push_back(quantile ? with_interval(*quantile) : "too few runs");
            }
        }
    }
    return rows.size() > 1 ? '\n' + table(rows) : "";
}

std::string worst_runs(const Comparison& comparison) {
    std::vector<Row> rows{{"WORST RUNS", "by", "replication (value)"}};
    std::string replay;
    for (const ControllerSummary& summary : comparison.controllers) {
        if (!summary.noted.worst.empty()) {
            rows.push_back({summary.name, summary.noted.worst_by, listed(summary.noted.worst)});
            replay = replay.empty() ? summary.noted.worst.front().replay : replay;
        }
    }
    return replay.empty() ? "" : '\n' + table(rows, 3) + line("To replay one: " + replay);
}

/// For many controllers at few points: a table of means for each metric, with the points side by side.
std::string crosswise(const studies::Sweep& sweep, std::span<const Column> columns) {
    const auto means = [&](std::string_view title, const auto& mean_of) {
        std::vector<Row> rows;
        rows.reserve(sweep.parameters.size());
        for (const studies::Parameter& parameter : sweep.parameters) {
            rows.push_back({parameter.path});
        }
        for (const ControllerSummary* summary : sweep.points.front().with_bound()) {
            rows.push_back({summary->name});
        }
        for (std::size_t point = 0; point < sweep.points.size(); ++point) {
            auto row = rows.begin();
            for (const std::string& value : sweep.values_at(point)) {
                (row++)->push_back(value);
            }
            for (const ControllerSummary* summary : sweep.points[point].with_bound()) {
                (row++)->push_back(summary->metrics.empty() ? "failed" : mean_of(*summary));
            }
        }
        return fmt::format("\n{}\n{}", title, table(rows, 1));
    };
    std::string text = "These are means. Their intervals are in the CSV and the JSON.\n";
    text += means("overloaded %",
                  [](const ControllerSummary& summary) { return figure(100 * summary.overload_probability.mean, 0); });
    for (const Column& column : columns) {
        text += means(column.heading, [&](const ControllerSummary& summary) {
            const studies::Estimate* estimate = find(summary, column.metric);
            return estimate != nullptr ? cell({estimate->mean, estimate->mean, estimate->mean}, column, false) : "";
        });
    }
    return text;
}

}  // namespace

std::string sweep_table(const studies::Sweep& sweep, std::span<const std::string> metrics) {
    const std::vector<Column> usual{{"peak_kw", "peak kW", 1},
                                    {"overload_minutes", "overload min", 1},
                                    {"min_voltage_pu", "lowest p.u.", 4, 1, 1},
                                    {"drivers_served_share", "served %", 1, 100}};
    std::vector<Column> columns = metrics.empty() ? usual : columns_of(metrics);
    std::erase_if(columns, [&](const Column& column) {
        return std::ranges::all_of(sweep.points, [&](const Comparison& point) { return is_dull(column, point); });
    });
    constexpr std::size_t most_across = 12;
    const auto& first = sweep.points.front().controllers;
    const auto has_the_same = [&](const Comparison& point) {
        return std::ranges::equal(point.controllers, first, {}, &ControllerSummary::name, &ControllerSummary::name);
    };
    if (sweep.points.size() <= most_across && first.size() > most_across &&
        std::ranges::all_of(sweep.points, has_the_same)) {
        return crosswise(sweep, columns);
    }
    std::vector<Row> rows(1);
    std::ranges::transform(sweep.parameters, std::back_inserter(rows.front()), &studies::Parameter::path);
    rows.front().insert(rows.front().end(), {"controller", "overloaded"});
    for (const Column& column : columns) {
        rows.front().emplace_back(column.heading);
    }
    for (std::size_t point = 0; point < sweep.points.size(); ++point) {
        for (const ControllerSummary* summary : sweep.points[point].with_bound()) {
            Row& row = rows.emplace_back(sweep.values_at(point));
            row.insert(row.end(), {summary->name, overload_cell(*summary, sweep.points[point].runs)});
            for (const Column& column : columns) {
                row.push_back(mean_cell(*summary, column));
            }
        }
    }
    return table(rows, sweep.parameters.size() + 1);
}

std::string comparison_tables(const Comparison& comparison, std::span<const std::string> metrics) {
    const bool many = comparison.runs > 1;
    std::string text = fmt::format("{} run{} of each controller, seed {}, trace hash {}\n", whole(comparison.runs),
                                   many ? "s" : "", comparison.seed, scenarios::format_hash(comparison.trace_hash));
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
    const auto* nominal_hz = find(comparison.no_cars, "max_frequency_hz");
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
    text += block(comparison, "REGULATION",
                  {{"regulation_hours", "delivered h", 2, 1, -1},
                   {"regulation_lasts_hours", "lasts h", 2, 1, -1},
                   {"tracking_error_share", "error %", 1, 100, -1},
                   {"frequency_deviation_hz", "deviation mHz", 1, 1000, 0}},
                  Rows::controllers);
    text += block(comparison, "BATTERIES",
                  {{"worst_target_miss", "worst miss, points", 2, 100, -1},
                   {"battery_throughput_kwh", "throughput kWh", 1, 1, -1},
                   {"battery_wear", "wear, % of a life", 4, 100, -1}},
                  Rows::controllers);
    if (const auto* generated = find(comparison.no_cars, "generation_kwh");
        generated != nullptr && generated->mean > 0) {
        text += block(comparison, "GENERATION",
                      {{"import_kwh", "import kWh", 1},
                       {"export_kwh", "export kWh", 1},
                       {"self_consumption_share", "self-consumed %", 1, 100}},
                      Rows::grid);
    }
    const int count_decimals = many ? 1 : 0;
    text += block(comparison, "CONTROL",
                  {{"interruptions", "interruptions", count_decimals, 1, 0},
                   {"fallback_minutes", "fallback min", 1, 1, 0},
                   {"messages_sent", "messages", count_decimals, 1, 0},
                   {"messages_lost", "lost", count_decimals, 1, 0}},
                  Rows::controllers);
    text += block(comparison, "ASKED FOR", columns_of(metrics), Rows::controllers);
    text += comparison.bound ? distances(comparison, *comparison.bound) : "";
    text += many ? peak_quantiles(comparison) + worst_runs(comparison) : "";
    for (const ControllerSummary& summary : comparison.controllers) {
        if (summary.noted.failed_runs > 0) {
            text += '\n' + line(fmt::format("{}: {} of {} runs failed, and are missing from its means.", summary.name,
                                            summary.noted.failed_runs, comparison.runs));
        }
    }
    return text;
}

}  // namespace plugsim::cli
