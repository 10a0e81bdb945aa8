#include "scenarios/reading/log_amounts.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "scenarios/reading/cell.hpp"
#include "scenarios/reading/number_column.hpp"
#include "scenarios/reading/text.hpp"

namespace plugsim::scenarios {
namespace {

// No car takes more in a typical charge, and no typical charge is fewer Wh than the second figure.
constexpr double most_typical_kwh = 300;
constexpr double least_typical_wh = 1000;

// The median of the values above 0, or 0.
double typical(std::vector<double> values) {
    std::erase_if(values, [](double value) { return std::isnan(value) || value <= 0; });
    const auto middle = values.begin() + static_cast<std::ptrdiff_t>(values.size() / 2);
    std::ranges::nth_element(values, middle);
    return values.empty() ? 0 : *middle;
}

Unit energy_unit_of(const NumberColumn& energies, const Table& table, const Column& column, bool given,
                    const Source& source) {
    const double median = typical(energies.values);
    const std::string remedy = fmt::format("Set {} to Wh, kWh or MWh.", source.option("energy_unit"));
    if (energies.unit) {
        if (energies.unit->dimension != Dimension::energy) {
            source.fail(table.header_line, fmt::format("{} is in {}, which is no unit of energy. {}", column.label,
                                                       energies.unit->name, remedy));
        }
        if (!given && median * energies.unit->factor > least_typical_wh) {
            source.warn(table.header_line,
                        fmt::format("the typical charge is {:g} {}, which is more than a car takes. {}", median,
                                    energies.unit->name, remedy));
        }
        source.fact("energy unit", energies.unit->name);
        return *energies.unit;
    }
    const std::string doubt = fmt::format("{} gives no unit, and its typical value of {:g}", column.label, median);
    if (median > most_typical_kwh && median < least_typical_wh) {
        source.fail(table.header_line, fmt::format("{} could be Wh or kWh. {}", doubt, remedy));
    }
    Unit unit = *parse_unit(median > most_typical_kwh ? "Wh" : "kWh");
    source.fact("energy unit", fmt::format("{}, since the typical value is {:g}", unit.name, median));
    return unit;
}

Unit guess_duration_unit(double median, const Table& table, const Column& column, const Source& source) {
    constexpr double shortest_typical_s = 5 * 60;
    constexpr double longest_typical_s = 48 * 3600;
    std::vector<Unit> fitting;
    for (const std::string_view name : {"ms", "s", "min", "h"}) {
        const Unit unit = *parse_unit(name);
        if (median * unit.factor >= shortest_typical_s && median * unit.factor <= longest_typical_s) {
            fitting.push_back(unit);
        }
    }
    const std::string doubt = fmt::format("{} gives no unit, and its typical value is {:g}.", column.label, median);
    const std::string remedy = fmt::format("Set {} to s, min, h or d", source.option("duration_unit"));
    // Spreadsheets keep durations as fractions of a day.
    if (fitting.size() != 1 || median < 1) {
        source.fail(table.header_line, fmt::format("{} {}.", doubt, remedy));
    }
    source.warn(table.header_line, fmt::format("{} It was read in {}. {} to be sure.", doubt, fitting[0].name, remedy));
    return fitting[0];
}

std::vector<double> read_spans(const Table& table, const Column& column, bool minutes_first, Tally& unreadable) {
    std::vector<double> seconds(table.size(), std::nan(""));
    for (std::size_t row = 0; row < table.size(); ++row) {
        const std::string_view cell = table.at(row, column.index);
        if (const auto span = parse_span(cell, minutes_first)) {
            seconds[row] = engine::in_seconds(*span);
        } else if (!is_missing(cell)) {
            unreadable.add(row);
        }
    }
    return seconds;
}

// "(min)" and "(mm:ss)" do. Whatever stands before ":min" is the hours, in any language.
bool names_minutes_first(const Table& table, const Column& column) {
    std::string name = lower(table.names[column.index]);
    std::erase(name, ' ');
    return column.heading.says("ss min minutes") && name.find(":min") == std::string::npos &&
           name.find(":mm") == std::string::npos &&
           !column.heading.says("h hh hr hrs hour hours std stunde stunden heure heures uur uren timer timmar horas");
}

}  // namespace

void check_units(const LogOptions& options, const Source& source) {
    if (!options.energy_unit.empty() && !measures(parse_unit(options.energy_unit), Dimension::energy)) {
        source.fail_option("energy_unit", options.energy_unit, "Give Wh, kWh or MWh.");
    }
    if (!options.duration_unit.empty() && !measures(parse_unit(options.duration_unit), Dimension::time)) {
        source.fail_option("duration_unit", options.duration_unit, "Give s, min, h or d.");
    }
}

LogEnergies read_energies(const Table& table, const LogColumns& columns, const LogOptions& options,
                          const Source& source) {
    const std::optional<Unit> given = parse_unit(options.energy_unit);
    const bool metered = columns.energy == nullptr;
    const Column& column = metered ? *columns.meter_stop : *columns.energy;
    NumberColumn delivered = read_numbers(table, column, given ? given : column.unit,
                                          column_remedy(metered ? "meter_stop" : "energy", source), source);
    if (metered) {
        const std::optional<Unit> own = given ? given : columns.meter_start->unit;
        const NumberColumn before =
            read_numbers(table, *columns.meter_start, own, column_remedy("meter_start", source), source);
        const double ratio = before.unit && delivered.unit ? before.unit->factor / delivered.unit->factor : 1;
        for (std::size_t row = 0; row < table.size(); ++row) {
            delivered.values[row] -= before.values[row] * ratio;
        }
        delivered.unit = delivered.unit ? delivered.unit : before.unit;
    }
    state_decimal(delivered, source);
    const Unit unit = energy_unit_of(delivered, table, column, given.has_value(), source);
    LogEnergies energies{scaled(std::move(delivered.values), unit.factor)};
    if (const Column* stated = columns.stated_energy) {
        const Unit own = measures(stated->unit, Dimension::energy) ? *stated->unit : unit;
        energies.stated_kwh = scaled(
            read_numbers(table, *stated, own, column_remedy("stated_energy", source), source).values, own.factor);
    }
    return energies;
}

std::vector<double> read_durations(const Table& table, const LogColumns& columns, const LogOptions& options,
                                   const Source& source) {
    if (columns.duration == nullptr) {
        return {};
    }
    const Column& column = *columns.duration;
    const std::optional<Unit> given = parse_unit(options.duration_unit);
    const std::string remedy = column_remedy("duration", source);
    std::vector<double> seconds;
    std::string unit_name;
    if (column.spans) {
        const bool minutes_first = given ? given->name == "min" : names_minutes_first(table, column);
        Tally unreadable;
        seconds = read_spans(table, column, minutes_first, unreadable);
        refuse_if_mostly(unreadable, table.size() - unreadable.count, table, column, "durations", remedy, source);
        unit_name = std::ranges::count(column.example, ':') == 1 ? (minutes_first ? "minutes:seconds" : "hours:minutes")
                                                                 : "as in " + in_quotes(column.example);
    } else {
        const std::optional<Unit> named = measures(column.unit, Dimension::time) ? column.unit : std::nullopt;
        NumberColumn numbers = read_numbers(table, column, given ? given : named, remedy, source);
        const Unit unit = measures(numbers.unit, Dimension::time)
                              ? *numbers.unit
                              : guess_duration_unit(typical(numbers.values), table, column, source);
        seconds = scaled(std::move(numbers.values), unit.factor);
        unit_name = unit.name;
    }
    if (!columns.has_end()) {
        source.fact("duration unit", unit_name);
        if (column.heading.has(sense::charging) && !column.heading.has(sense::connected)) {
            source.warn(table.header_line,
                        fmt::format("the stays are taken from {}. If that is only the time that current "
                                    "flowed, they are too short.",
                                    column.label));
        }
    }
    return seconds;
}

}  // namespace plugsim::scenarios
