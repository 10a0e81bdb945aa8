#include "scenarios/reading/series_values.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "scenarios/reading/number_column.hpp"
#include "scenarios/reading/text.hpp"

namespace plugsim::scenarios {
namespace {

constexpr std::string_view value_remedy = "Name the right one with column.";

struct Demand {
    std::string_view noun;
    std::string_view units;
    std::vector<Dimension> dimensions;
    Senses words;

    [[nodiscard]] bool accepts(const std::optional<Unit>& unit) const {
        return unit && std::ranges::count(dimensions, unit->dimension) > 0;
    }
};

Demand demand_of(Quantity quantity) {
    using enum Dimension;
    switch (quantity) {
        case Quantity::power:
            return {"power",
                    "W, kW or MW, or to Wh, kWh or MWh for energy per row",
                    {power, energy, per_unit},
                    sense::power | sense::energy};
        case Quantity::price:
            return {"price", R"("per kWh", "per MWh" or "cents per kWh")", {price, money}, sense::price};
        case Quantity::frequency:
            return {"frequency", "Hz, mHz or pu", {frequency, per_unit}, sense::frequency};
        case Quantity::temperature:
            return {"temperature", "C, F or K", {}, 0};
        default:
            return {"values", "", {}, 0};
    }
}

const Column& find_column(const Table& table, const Columns& columns, const Choice& time_columns, const Demand& demand,
                          const Source& source) {
    const Choice best = best_columns(columns, [&](const Column& column) {
        const Heading& heading = column.heading;
        if (std::ranges::count(time_columns, &column) > 0 || (column.dated() && !heading.words.empty()) ||
            column.dates) {
            return 0;
        }
        if (demand.accepts(column.unit) || (!column.unit && heading.has(demand.words) && column.numbers)) {
            return 3;
        }
        if (demand.noun == "temperature" && column.numbers && heading.says(temperature_words)) {
            return 3;
        }
        const bool counter = heading.has(sense::id | sense::calendar) ||
                             (column.index == 0 && heading.words.empty() && table.header_line > 0);
        return column.numbers ? (counter ? 1 : 2) : 0;
    });
    if (best.empty()) {
        source.fail(table.header_line, fmt::format("no column holds numbers for the {}. {} The columns are {}.",
                                                   demand.noun, value_remedy, list_of(columns)));
    }
    if (best.size() > 1) {
        source.fail(table.header_line,
                    fmt::format("each of {} could hold the {}. {}", list_of(best), demand.noun, value_remedy));
    }
    return *best[0];
}

std::optional<Unit> given_unit(const SeriesOptions& options, const Demand& demand, const Source& source) {
    std::optional<Unit> unit = parse_unit(options.unit);
    if (options.quantity == Quantity::price && measures(unit, Dimension::energy)) {
        unit = parse_unit("per " + options.unit);
    }
    if (!options.unit.empty() && !demand.dimensions.empty() && !demand.accepts(unit)) {
        source.fail_option("unit", options.unit, fmt::format("Set it to {}.", demand.units));
    }
    return unit;
}

// The unit of a column that gives none, or none that fits.
Unit assume_unit(const Table& table, const Column& column, const std::optional<Unit>& found, Quantity quantity,
                 const Source& source) {
    if (!found && quantity == Quantity::price) {
        return {Dimension::price, 1, "per kWh, since the file gives none"};
    }
    if (!found && quantity == Quantity::frequency && column.median > 40 && column.median < 70) {
        return {Dimension::frequency, 1, "Hz, by the size of the values"};
    }
    const Demand demand = demand_of(quantity);
    const std::string cause =
        found ? fmt::format("is in {}, which is no unit of {}", printable(found->name), demand.noun) : "gives no unit";
    source.fail(table.header_line, fmt::format("{} {}. Set unit to {}.", column.label, cause, demand.units));
}

// Loggers write -9999 and the like for a value that they lack. A series that comes near it otherwise is left alone.
void blank_placeholders(std::vector<double>& values) {
    const auto is_placeholder = [](double value) { return value == -999 || value == -9999 || value == -99999; };
    if (std::ranges::none_of(values, [&](double value) { return value < -500 && !is_placeholder(value); })) {
        std::ranges::replace_if(values, is_placeholder, std::nan(""));
    }
}

std::vector<double> in_celsius(std::vector<double> values, const Column& column, const std::string& given,
                               const Source& source) {
    // The last mention counts: the cells' over the name's, and "(°C)" over "Substation F".
    std::string scale;
    for (const Heading& named :
         given.empty() ? std::vector{column.heading, Heading{column.example}} : std::vector{Heading{given}}) {
        for (const std::string& word : named.words) {
            scale = is_among(word, "c degc celsius f degf fahrenheit k kelvin") ? word : scale;
        }
    }
    const bool fahrenheit = is_among(scale, "f degf fahrenheit");
    const bool kelvin = is_among(scale, "k kelvin");
    if (!given.empty() && scale.empty()) {
        source.fail_option("unit", given, "Set it to C, F or K.");
    }
    source.fact("unit", fahrenheit ? "degrees Fahrenheit" : (kelvin ? "kelvin" : "degrees Celsius"));
    for (double& value : values) {
        value = fahrenheit ? (value - 32) / 1.8 : value - (kelvin ? 273.15 : 0);
    }
    return values;
}

// Markets quote per MWh, and often say so only on their web pages.
void doubt_price_per_kwh(const Table& table, const Column& column, const std::optional<Unit>& found,
                         const Source& source) {
    constexpr double dearest_kwh = 15;
    if (!measures(found, Dimension::price) && column.median * (found ? found->factor : 1) > dearest_kwh) {
        source.warn(table.header_line,
                    fmt::format(R"({} gives no unit of energy, so prices such as {:g} were read as per kWh. )"
                                R"(Set unit to "per kWh", "per MWh" or "cents per kWh".)",
                                column.label, column.median));
    }
}

}  // namespace

SeriesValues read_series_values(const Table& table, const Columns& columns, const Choice& time_columns,
                                const SeriesOptions& options, const Source& source) {
    const Demand demand = demand_of(options.quantity);
    const std::optional<Unit> given = given_unit(options, demand, source);
    const Column& column = options.column.empty() ? find_column(table, columns, time_columns, demand, source)
                                                  : named_column(table, columns, "column", options.column, source);
    source.fact("values", column.label);
    NumberColumn numbers = read_numbers(table, column, given ? given : column.unit, value_remedy, source);
    state_decimal(numbers, source);
    blank_placeholders(numbers.values);
    if (options.quantity == Quantity::temperature) {
        return {&column, in_celsius(std::move(numbers.values), column, options.unit, source)};
    }
    if (options.quantity == Quantity::price) {
        doubt_price_per_kwh(table, column, numbers.unit, source);
    }
    if (options.quantity == Quantity::plain) {
        return {&column, std::move(numbers.values),
                measures(numbers.unit, Dimension::per_unit) ? Dimension::per_unit : Dimension::other};
    }
    const Unit unit = demand.accepts(numbers.unit) ? *numbers.unit
                                                   : assume_unit(table, column, numbers.unit, options.quantity, source);
    source.fact("unit", unit.dimension == Dimension::money
                            ? unit.name + " per kWh, since the file gives no unit of energy"
                            : unit.name);
    return {&column, scaled(std::move(numbers.values), unit.factor), unit.dimension};
}

}  // namespace plugsim::scenarios
