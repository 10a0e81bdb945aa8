#include "studies/output/sweep_table.hpp"

#include <algorithm>

#include "scenarios/reading/values.hpp"

namespace plugsim::studies {
namespace {

void write(CsvWriter& table, const std::optional<Estimate>& estimate) {
    if (estimate) {
        table << estimate->mean << estimate->low << estimate->high;
    } else {
        table << ""
              << ""
              << "";
    }
}

void write(CsvWriter& table, std::span<const std::string> values, std::uint64_t runs, const ControllerSummary& summary,
           std::span<const std::string> only) {
    const auto row = [&](std::string_view metric, const Estimate& mean, const std::optional<Estimate>& difference) {
        if (!only.empty() && std::ranges::find(only, metric) == only.end()) {
            return;
        }
        for (const std::string& value : values) {
            if (const std::optional<double> number = scenarios::parse_number(value)) {
                table << *number;
            } else {
                table << value;
            }
        }
        table << summary.name << metric;
        write(table, mean);
        write(table, difference);
        table.row(static_cast<double>(runs), static_cast<double>(summary.noted.failed_runs));
    };
    row(overload_probability_name, summary.overload_probability, summary.overload_difference);
    for (const MetricSummary& metric : summary.metrics) {
        row(metric.name, metric.mean, metric.difference);
    }
}

}  // namespace

void write_sweep(const Sweep& sweep, CsvWriter table, std::span<const std::string> only) {
    for (const Parameter& parameter : sweep.parameters) {
        table << parameter.path;
    }
    table.row("controller", "metric", "mean", "low", "high", "difference", "difference_low", "difference_high", "runs",
              "failed_runs");
    for (std::size_t point = 0; point < sweep.points.size(); ++point) {
        for (const ControllerSummary* summary : sweep.points[point].with_bound()) {
            write(table, sweep.values_at(point), sweep.points[point].runs, *summary, only);
        }
    }
}

}  // namespace plugsim::studies
