#include "scenarios/loading/data_files.hpp"

#include <fmt/format.h>

#include "scenarios/reading/text.hpp"

namespace plugsim::scenarios {
namespace {

template <typename Written>
TableOptions table_options(const Written& written, const Context& context) {
    const schema::TableFormat& format = written.format();
    return {format.encoding(),
            format.separator(),
            format.decimal(),
            format.date_order(),
            format.time_zone(),
            context.clock(),
            context.source.at(written, "file")};
}

template <typename Written>
void require_file(const Written& written, const Context& context) {
    if (!written.has_file()) {
        context.source.fail(written, "",
                            "there are options for a file here, but no file. Add \"file\", or remove them.");
    }
}

ChargingLog read(const schema::LogFile& written, const Context& context) {
    LogOptions options{.table = table_options(written, context),
                       .energy_unit = written.energy_unit(),
                       .duration_unit = written.duration_unit()};
    for (const auto& [role, column] : written.columns()) {
        options.columns[lower(role)] = column;
    }
    return read_charging_log(context.path(written.file()), options);
}

SeriesFile read(const schema::SeriesFile& written, Quantity quantity, const Context& context) {
    require_file(written, context);
    return read_series_file(context.path(written.file()),
                            {table_options(written, context), quantity, written.column(), written.unit(),
                             written.time_column(), written.time_unit(), written.step(),
                             written.has_cumulative() ? std::optional{written.cumulative()} : std::nullopt});
}

void report(const std::string& file, const Findings& findings, Scenario& scenario) {
    std::vector<std::string> facts;
    facts.reserve(findings.facts.size());
    for (const auto& fact : findings.facts) {
        facts.push_back(fmt::format("{}: {}", fact.topic, fact.value));
    }
    scenario.found.push_back(fmt::format("{}: {}", printable(file, 200), fmt::join(facts, "; ")));
    scenario.warnings.insert(scenario.warnings.end(), findings.warnings.begin(), findings.warnings.end());
}

// Calls `visit(written, slot, read)` for each file, in a fixed order.
template <typename Visit>
void for_each_file(const schema::Scenario& written, const Context& context, DataFiles& files, Visit visit) {
    for (const auto& group : written.fleet()) {
        if (group.has_sessions()) {
            visit(group.sessions().file(), files.logs[&group.sessions()],
                  [&] { return read(group.sessions(), context); });
        }
    }
    const auto visit_series = [&](const auto& holder, Quantity quantity) {
        if (holder.has_series()) {
            visit(holder.series().file(), files.series[&holder.series()],
                  [&] { return read(holder.series(), quantity, context); });
        }
    };
    visit_series(written.base_load(), Quantity::power);
    visit_series(written.pv(), Quantity::power);
    visit_series(written.tariff(), Quantity::price);
    for (const auto& homes : written.homes()) {
        visit_series(homes.load(), Quantity::power);
    }
    for (const auto& unit : written.grid().generation()) {
        visit_series(unit.output(), Quantity::power);
    }
    visit_series(written.grid().frequency(), Quantity::frequency);
    visit_series(written.grid().thermal(), Quantity::temperature);
    visit_series(written.regulation().secondary(), Quantity::plain);
}

}  // namespace

OutageLog read_outages(const schema::OutageFile& written, const Context& context) {
    require_file(written, context);
    OutageLogOptions options{.table = table_options(written, context), .duration_unit = written.duration_unit()};
    for (const auto& [role, column] : written.columns()) {
        options.columns[lower(role)] = column;
    }
    OutageLog log = read_outage_log(context.path(written.file()), options);
    report(written.file(), log.findings, context.scenario);
    return log;
}

DataFiles read_data_files(const schema::Scenario& written, const Context& context) {
    Clock& clock = context.scenario.world.clock;
    if (written.has_time_zone()) {
        auto zone = Clock::of_zone(written.time_zone());
        if (!zone) {
            context.source.fail(
                written, "time_zone",
                fmt::format(
                    "unknown time zone {}. Give a name such as Europe/Oslo, or UTC, or an offset such as +01:00.",
                    in_quotes(written.time_zone())));
        }
        clock = std::move(*zone);
    }
    DataFiles files;
    for_each_file(written, context, files, [&](const std::string& name, auto& file, auto read_it) {
        file = read_it();
        if (!clock.zoned() && file.clock.zoned()) {
            clock = file.clock;
            context.scenario.found.push_back(
                fmt::format("times without a zone are on the local clock of {}", printable(name, 200)));
        }
    });
    if (const auto start = parse_date_time(written.start()); !clock.zoned() && start && start->offset) {
        clock = Clock{{{Time{}, *start->offset}}};
        context.scenario.found.emplace_back("times without a zone have the offset of start");
    }
    for_each_file(written, context, files, [&](const std::string& name, auto& file, auto read_it) {
        if (clock.zoned() && !file.clock.zoned()) {
            file = read_it();
        }
        report(name, file.findings, context.scenario);
    });
    return files;
}

}  // namespace plugsim::scenarios
