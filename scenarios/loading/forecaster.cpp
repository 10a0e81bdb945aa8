// Checks a load's forecaster, and works out what it makes the coordinators expect.
#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "scenarios/loading/laying.hpp"
#include "scenarios/loading/model_file.hpp"
#include "scenarios/loading/sections.hpp"
#include "scenarios/reading/text.hpp"

namespace plugsim::scenarios {
namespace {

constexpr double max_predictions = 2e8;

// The rows that the run and its horizon can reach.
std::pair<std::size_t, std::size_t> rows_in_use(const schema::SeriesFile& written, const SeriesFile& file,
                                                const Context& context) {
    if (written.repeat()) {
        return {0, file.times.size()};
    }
    const Duration shift =
        written.has_move_to() ? context.time(written.move_to(), context.start()) - file.times.front() : Duration{0};
    const auto after = [&](Time time) {
        return std::ranges::upper_bound(file.times, time - shift) - file.times.begin();
    };
    return {std::max<std::ptrdiff_t>(after(context.period().from) - 1, 0), after(context.period().to + horizon)};
}

// Values far beyond those of the training are most likely in other units, or of another plant.
void warn_of_strangers(const PvModel& model, const PvRecord& record, std::size_t first, std::size_t end,
                       const Location& where, const Context& context) {
    constexpr std::array names{"temperature", "irradiance", "power"};
    for (std::size_t input = 0; input < names.size(); ++input) {
        const PvModel::Range& range = model.ranges[input];
        std::size_t strangers = 0;
        for (std::size_t row = first; row < end; ++row) {
            const auto& inputs = record.inputs(row);
            strangers += inputs && std::abs(range.scaled((*inputs)[input])) > 1.5 ? 1 : 0;
        }
        if (10 * strangers > end - first) {
            context.warn(where,
                         fmt::format("in {}, the {} is far outside the {:.4g} to {:.4g} that the model was fitted "
                                     "to. Check its unit, or fit the model to such data.",
                                     counted(strangers, "row"), names[input], range.min, range.max));
        }
    }
}

}  // namespace

Series check_forecaster(const schema::Load& written, const DataFiles& files, const Context& context) {
    const auto& given = written.forecaster();
    const auto require = [&](bool holds, std::string_view problem) {
        if (!holds) {
            context.source.fail(written, "forecaster", problem);
        }
    };
    require(written.has_series(), "there is no measured series to forecast. Add a file, or remove forecaster.");
    require(!written.has_resample(),
            "days that are drawn at random cannot be forecast. Remove resample, or forecaster.");
    const SeriesFile& measured = files.series.at(&written.series());
    require(measured.anchor == SeriesFile::Anchor::dated,
            "this file has no dates to find its weather by. Give it dates, or remove forecaster.");

    const PvModel model = read_pv_model(context.path(given.model()), context.source.at(given, "model"));
    const schema::TableFormat& format = written.series().format();
    const Weather weather = read_weather_file(
        context.path(given.weather()),
        {.date_order = format.date_order(), .clock = measured.clock, .named_at = context.source.at(given, "weather")},
        model.columns);
    std::ranges::copy(weather.findings.warnings, std::back_inserter(context.scenario.warnings));
    const PvRecord record{measured, weather};
    require(std::chrono::abs(record.step() - model.step) * 10 <= model.step,
            fmt::format("the model has steps of {}, and this file of {}. Fit a model to a file like this one.",
                        format_duration(model.step), format_duration(record.step())));

    const Duration ahead = duration_or(given.ahead(), std::chrono::days{1});
    const auto [first, end] = rows_in_use(written.series(), measured, context);
    require(static_cast<double>(end - first) * static_cast<double>(ahead / model.step) <= max_predictions,
            "this takes more than 200 million predictions. Shorten ahead, or the run.");
    warn_of_strangers(model, record, first, end, context.source.at(given, "model"), context);
    SeriesFile expected = measured;
    std::size_t blind = 0;
    for (std::size_t row = first; row < end; ++row) {
        expected.values[row] = record.forecast_kw(model, row, ahead);
        blind += row > 0 && !record.inputs(row) ? 1 : 0;
    }
    require(2 * blind <= end - first,
            "the weather is missing for most of the run. Give a weather file with the dates of the power's.");
    if (blind > 0) {
        context.warn(
            context.source.at(given, "weather"),
            fmt::format("{} of the power without weather, or just after a gap. The forecast holds through them.",
                        counted(blind, "row")));
    }
    return place(written.series(), expected, context);
}

}  // namespace plugsim::scenarios
