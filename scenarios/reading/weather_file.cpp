#include "scenarios/reading/weather_file.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "scenarios/reading/column.hpp"

namespace plugsim::scenarios {
namespace {

int temperature_score(const Column& column) {
    const Heading& heading = column.heading;
    if (!heading.says(temperature_words) || heading.says("dew")) {
        return 0;
    }
    return heading.says("air ambient outdoor") ? 2 : 1;
}

int irradiance_score(const Column& column) {
    const Heading& heading = column.heading;
    if (!heading.says("ghi poa gti irradiance irradiation radiation insolation") ||
        heading.says("clear clearsky diffuse direct")) {
        return 0;
    }
    return heading.says("poa gti") ? 3 : heading.says("ghi global") ? 2 : 1;
}

}  // namespace

Weather read_weather_file(const std::filesystem::path& path, const TableOptions& options, const WeatherColumns& named) {
    Weather weather;
    const Source source{path, options, weather.findings};
    const Table table = read_table(path, source);
    const Columns columns = describe_columns(table);
    const auto read = [&](const std::string& role, const std::string& name, int (*score)(const Column&)) {
        const Choice best = name.empty()
                                ? best_columns(columns, score)
                                : Choice{&named_column(table, columns, "the column for " + role, name, source)};
        if (const auto named_so = std::ranges::find_if(columns, score); best.empty() && named_so != columns.end()) {
            source.fail(table.header_line,
                        fmt::format("{} has no values. Export the weather again, with its {}.", named_so->label, role));
        }
        if (best.size() != 1) {
            source.fail(
                table.header_line,
                fmt::format(
                    "{} could be the {}. Name it with `plugsim fit --column {}=NAME`; the model keeps the name.",
                    best.empty() ? "none of " + list_of(columns) : "each of " + list_of(best), role, role));
        }
        source.fact(role, best.front()->label);
        SeriesFile series = read_series_file(path, {options, Quantity::plain, std::to_string(best.front()->index + 1)});
        if (series.anchor != SeriesFile::Anchor::dated) {
            source.fail(table.header_line, "the weather has no dates. Give each row a date and a time.");
        }
        std::vector<std::string>& warnings = weather.findings.warnings;
        for (const std::string& warning : series.findings.warnings) {
            if (std::ranges::count(warnings, warning) == 0) {
                warnings.push_back(warning);
            }
        }
        return series;
    };
    weather.temperature = read("temperature", named.temperature, temperature_score);
    weather.irradiance = read("irradiance", named.irradiance, irradiance_score);
    return weather;
}

}  // namespace plugsim::scenarios
