#include "studies/fit/pv_fit.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "scenarios/loading/model_file.hpp"
#include "scenarios/schema/json.hpp"
#include "schema/pv_model.pb.h"

namespace plugsim::studies {
namespace {

using scenarios::PvModel;
using scenarios::PvRecord;
using scenarios::SeriesFile;

constexpr std::size_t neurons = 6;
constexpr double training_share = 0.93;
constexpr std::size_t min_rows = 200;
constexpr std::size_t max_rows = 200'000;
constexpr std::size_t max_predictions = 100'000'000;

void train(const SeriesFile& power, const PvRecord& record, std::span<const std::size_t> rows, PvFit& fit) {
    PvModel& model = fit.model;
    const auto range_of = [&](auto value) {
        const auto [least, most] = std::ranges::minmax(rows, {}, value);
        return PvModel::Range{value(least), value(most)};
    };
    model.power_kw = range_of([&](std::size_t row) { return power.values[row]; });
    for (std::size_t input = 0; input < model.ranges.size(); ++input) {
        model.ranges[input] = range_of([&](std::size_t row) { return (*record.inputs(row))[input]; });
    }
    std::vector<double> examples;
    std::vector<double> targets;
    targets.reserve(rows.size());
    for (const std::size_t row : rows) {
        std::ranges::copy(model.scaled(*record.inputs(row)), std::back_inserter(examples));
        targets.push_back(model.power_kw.scaled(power.values[row]));
    }
    maths::TrainedPerceptron trained = maths::train_perceptron(examples, targets, neurons);
    model.network = std::move(trained.network);
    fit.effective_weights = trained.effective_weights;
}

ForecastTest test(const SeriesFile& power, const PvRecord& record, std::span<const std::size_t> rows,
                  const PvModel& model, Duration ahead) {
    ForecastTest result;
    const auto add = [](ForecastErrors& errors, double error_kw) {
        errors.rms_kw += error_kw * error_kw;
        errors.mean_absolute_kw += std::abs(error_kw);
    };
    const std::size_t stride = 1 + rows.size() * (ahead / model.step) / max_predictions;
    for (std::size_t place = 0; place < rows.size(); place += stride) {
        const std::size_t row = rows[place];
        const Time then = power.times[row] - ahead;
        const auto known = std::ranges::lower_bound(power.times, then - model.step / 10);
        if (*known <= then + model.step / 10) {
            ++result.rows;
            add(result.network, record.forecast_kw(model, row, ahead) - power.values[row]);
            add(result.persistence, power.values[known - power.times.begin()] - power.values[row]);
        }
    }
    const auto count = static_cast<double>(std::max<std::size_t>(result.rows, 1));
    for (ForecastErrors* errors : {&result.network, &result.persistence}) {
        *errors = {std::sqrt(errors->rms_kw / count), errors->mean_absolute_kw / count};
    }
    return result;
}

void describe(const ForecastTest& tested, schema::PvReport::Test& report) {
    report.set_rows(static_cast<std::uint32_t>(tested.rows));
    for (const auto& [errors, entry] : {std::pair{tested.network, report.mutable_network()},
                                        std::pair{tested.persistence, report.mutable_persistence()}}) {
        entry->set_rms_kw(errors.rms_kw);
        entry->set_mean_absolute_kw(errors.mean_absolute_kw);
    }
}

}  // namespace

PvFit fit_pv(const SeriesFile& power, const scenarios::Weather& weather, const scenarios::WeatherColumns& columns,
             const std::string& file) {
    const auto require = [&](bool holds, std::string_view problem) {
        if (!holds) {
            throw scenarios::InputError{{file}, problem};
        }
    };
    require(power.anchor == SeriesFile::Anchor::dated,
            "this power has no dates to find its weather by. Give each row a date and a time.");
    const PvRecord record{power, weather};
    require(record.step() <= std::chrono::days{1}, "its rows are more than a day apart. Give a finer series.");
    std::vector<std::size_t> rows;
    for (std::size_t row = 0; row < power.times.size(); ++row) {
        if (record.inputs(row)) {
            rows.push_back(row);
        }
    }
    require(rows.size() >= min_rows,
            fmt::format(
                "only {} of its {} rows have weather and a row one step before, and the fit needs {}. Give a longer "
                "series, or weather for the same dates.",
                rows.size(), power.times.size(), min_rows));
    require(rows.size() <= max_rows,
            fmt::format("it has more than {} rows. Give a shorter or coarser series.", max_rows));

    PvFit fit{.model = {.step = record.step(), .columns = columns},
              .training_rows = static_cast<std::size_t>(std::lround(training_share * static_cast<double>(rows.size()))),
              .unused_rows = power.times.size() - rows.size()};
    train(power, record, std::span{rows}.first(fit.training_rows), fit);
    require(fit.model.power_kw.max > fit.model.power_kw.min,
            "this power never changes, so there is nothing to learn. Check the column.");
    const auto held_out = std::span{rows}.subspan(fit.training_rows);
    fit.step_ahead = test(power, record, held_out, fit.model, record.step());
    fit.day_ahead = test(power, record, held_out, fit.model, std::chrono::days{1});
    return fit;
}

std::string to_json(const PvFit& fit) {
    schema::PvReport report;
    report.set_format(1);
    report.set_training_rows(static_cast<std::uint32_t>(fit.training_rows));
    report.set_unused_rows(static_cast<std::uint32_t>(fit.unused_rows));
    report.set_effective_weights(fit.effective_weights);
    describe(fit.step_ahead, *report.mutable_step_ahead());
    if (fit.day_ahead.rows > 0) {
        describe(fit.day_ahead, *report.mutable_day_ahead());
    }
    scenarios::describe(fit.model, *report.mutable_model());
    return schema::to_json(report);
}

std::string to_json(const PvModel& model) {
    schema::PvModel saved;
    scenarios::describe(model, saved);
    return schema::to_json(saved);
}

}  // namespace plugsim::studies
