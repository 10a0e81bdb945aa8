#include "scenarios/reading/zoning.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "scenarios/reading/cell.hpp"
#include "scenarios/reading/text.hpp"

namespace plugsim::scenarios {
namespace {

using Shifts = std::vector<Clock::Shift>;

Clock fixed_clock(std::chrono::seconds offset) { return Clock{{{Time{}, offset}}}; }

// The zone that a column's name gives: "(Europe/Oslo)", "CET/CEST", "Pacific Time", "UTC+1", "UTCStart".
std::optional<Clock> zone_in(std::string_view title) {
    const std::size_t bracket = title.find_last_of("([");
    std::string_view inside =
        bracket == std::string_view::npos ? title.substr(title.rfind(' ') + 1) : title.substr(bracket + 1);
    inside = inside.substr(0, inside.find_first_of(")]"));
    if (auto clock = inside.find_first_of("/+-") == std::string_view::npos ? std::nullopt : Clock::of_zone(inside)) {
        return clock;
    }
    // Names of seasons are used loosely: a column of "CET" follows summer time too.
    static constexpr auto regions =
        std::to_array<std::pair<std::string_view, std::string_view>>({{"cet cest mez mesz", "Europe/Brussels"},
                                                                      {"eet eest", "Europe/Athens"},
                                                                      {"bst", "Europe/London"},
                                                                      {"pacific pdt", "America/Los_Angeles"},
                                                                      {"mountain mdt", "America/Denver"},
                                                                      {"cdt", "America/Chicago"},
                                                                      {"eastern edt ept", "America/New_York"},
                                                                      {"aedt", "Australia/Sydney"},
                                                                      {"nzdt", "Pacific/Auckland"}});
    const Heading heading{title};
    for (const auto& [words, zone] : regions) {
        if (heading.says(words) && !heading.says("european australian")) {
            return Clock::of_zone(zone);
        }
    }
    for (const std::string& word : heading.words) {
        if (const auto offset = word.size() < 3 || word == "west" ? std::nullopt : parse_offset(word)) {
            return fixed_clock(*offset);
        }
    }
    return std::nullopt;
}

const Column* zone_column_for(const Column& times, const Columns& columns) {
    const Choice best = best_columns(columns, [&](const Column& column) {
        const Heading& heading = column.heading;
        if (!heading.has(sense::zone) || column.dated() || column.numbers || &column == &times) {
            return 0;
        }
        // A bare "Zone" may as well be a part of town.
        const bool sure = heading.has(sense::time) || !heading.says("zone");
        const bool zones = std::ranges::none_of(column.example, is_lower)
                               ? parse_offset(column.example).has_value()
                               : column.example.find('/') != std::string_view::npos && Clock::of_zone(column.example);
        return sure || zones ? (heading.ends() == times.heading.ends() ? 2 : 1) : 0;
    });
    return best.empty() ? nullptr : best[0];
}

// A clock that changes its offset at the first time seen with the new one.
Clock clock_of(Shifts seen) {
    if (!std::ranges::all_of(seen, [&](const Clock::Shift& shift) { return shift.offset == seen[0].offset; })) {
        std::ranges::stable_sort(seen, {}, &Clock::Shift::from);
    }
    const auto repeats = std::ranges::unique(seen, {}, &Clock::Shift::offset);
    return Clock{Shifts(seen.begin(), repeats.begin())};
}

}  // namespace

struct Zoning::Survey {
    Shifts own_offsets;
    Shifts labelled_offsets;
    const Label* place = nullptr;
    Tally other_places;
    Tally contradictions;
    Tally bare;  ///< times with neither an offset nor a label

    void add(const Label& label, const Stamp& stamp, Time time, std::size_t row) {
        if (label.place) {
            place = place == nullptr ? &label : place;
            if (place != &label) {
                other_places.add(row);
            }
            return;
        }
        const std::chrono::seconds offset = label.clock.shifts()[0].offset;
        labelled_offsets.push_back({time, offset});
        if (stamp.offset && *stamp.offset != offset) {
            contradictions.add(row);
        }
    }
};

Zoning::Zoning(const Table& table, const Columns& columns, std::span<const TimeColumn* const> times, DateOrder order,
               const Source& source)
    : order_{order}, overridden_{!source.options().time_zone.empty()} {
    const TableOptions& options = source.options();
    site_ = overridden_ ? *Clock::of_zone(options.time_zone) : options.clock;
    std::string origin = site_.zoned() ? "that of the scenario" : "none; times are taken as written";
    for (const TimeColumn* column : times) {
        Track& track = tracks_.emplace_back(Track{column, {}, site_});
        const auto named = zone_in(table.names[column->column->index]);
        if (named && !overridden_) {
            track.clock = *named;
            if (column == times[0]) {
                site_ = *named;
                origin = "from the name " + column->column->label;
            }
        } else if (named && column == times[0] && named->shifts() != site_.shifts()) {
            source.warn(table.header_line, fmt::format("{} names a zone, but {} overrides it.", column->column->label,
                                                       source.option("time_zone")));
        }
        if (const Column* zones = overridden_ ? nullptr : zone_column_for(*column->column, columns)) {
            read_labels(track, *zones, table, source);
        }
    }
    if (overridden_) {
        source.fact("time zone", printable(options.time_zone) + ", as set; a time with an offset keeps it");
        return;
    }
    Survey found = survey();
    if (found.own_offsets.empty() && found.labelled_offsets.empty() && found.place == nullptr) {
        source.fact("time zone", origin);
        return;
    }
    source.fact("time zone", choose_site_clock(found, table, source));
    if (found.bare.count > 0 && !tracks_[0].clock.zoned()) {
        source.warn(table.line(found.bare.first_row),
                    fmt::format("{} without a zone took the offset of the times around them. Set {} if that is wrong.",
                                counted(found.bare.count, "time"), source.option("time_zone")));
    }
    for (Track& track : tracks_) {
        track.clock = track.clock.zoned() ? track.clock : site_;
    }
}

void Zoning::read_labels(Track& track, const Column& zones, const Table& table, const Source& source) {
    // More than there are zones in the world.
    constexpr std::size_t most_labels = 1000;
    const bool first_use = zone_column_ == nullptr;
    zone_column_ = first_use ? &zones : zone_column_;
    track.labels.resize(table.size());
    Tally unknown;
    for (std::size_t row = 0; row < table.size(); ++row) {
        const std::string_view text = table.at(row, zones.index);
        auto entry = labels_.find(text);
        if (entry == labels_.end() && labels_.size() < most_labels) {
            const auto offset = parse_offset(text);
            auto clock = offset ? fixed_clock(*offset) : Clock::of_zone(text);
            entry = labels_.emplace(text, Label{clock ? *clock : zone_in(text).value_or(Clock{}), !offset}).first;
        }
        if (entry != labels_.end() && entry->second.clock.zoned()) {
            track.labels[row] = &entry->second;
        } else if (!is_missing(text)) {
            unknown.add(row);
        }
    }
    if (unknown.count > 0 && first_use) {
        source.warn(table.line(unknown.first_row),
                    fmt::format("{} is not a known zone, so {} was ignored in {}. Set {}.",
                                in_quotes(table.at(unknown.first_row, zones.index)), zones.label,
                                counted(unknown.count, "row"), source.option("time_zone")));
    }
}

const Zoning::Label* Zoning::label_at(const Track& track, std::size_t row) {
    return track.labels.empty() ? nullptr : track.labels[row];
}

Zoning::Survey Zoning::survey() const {
    Survey found;
    for (const Track& track : tracks_) {
        for (std::size_t row = 0; row < track.times->stamps.size(); ++row) {
            const Stamp& stamp = track.times->stamps[row];
            const Label* label = label_at(track, row);
            if (!stamp.offset && label == nullptr) {
                if (stamp.has_date()) {
                    found.bare.add(row);
                }
                continue;
            }
            const auto moment = at(&track - tracks_.data(), row);
            if (!moment) {
                continue;
            }
            if (stamp.offset) {
                found.own_offsets.push_back({moment->first, *stamp.offset});
            }
            if (label != nullptr) {
                found.add(*label, stamp, moment->first, row);
            }
        }
    }
    return found;
}

std::string Zoning::choose_site_clock(Survey& found, const Table& table, const Source& source) {
    if (found.place != nullptr) {
        site_ = found.place->clock;
        const std::string name =
            printable(std::ranges::find(labels_, found.place, [](const auto& entry) { return &entry.second; })->first);
        if (found.other_places.count > 0) {
            source.warn(table.line(found.other_places.first_row),
                        fmt::format("the rows name several zones. The site's clock is that of the first, {}.", name));
        }
        return fmt::format("{}, from {}", name, zone_column_->label);
    }
    if (found.labelled_offsets.empty()) {
        site_ = clock_of(std::move(found.own_offsets));
        return "the offsets that the times carry";
    }
    site_ = clock_of(std::move(found.labelled_offsets));
    contradicted_ = found.contradictions.count > 0;
    if (contradicted_) {
        return fmt::format(
            "{} disagrees with the offsets that the times carry (first on line {}); the offsets give "
            "the instants, and that column gives the local clock",
            zone_column_->label, table.line(found.contradictions.first_row));
    }
    return "from " + zone_column_->label;
}

std::optional<Moment> Zoning::at(std::size_t which, std::size_t row, Duration earlier) const {
    const Track& track = tracks_[which];
    const Stamp& stamp = track.times->stamps[row];
    auto wall = stamp.wall(order_);
    if (!wall) {
        return std::nullopt;
    }
    *wall -= earlier;
    if (stamp.offset) {
        const Time time{wall->time_since_epoch() - *stamp.offset};
        return Moment{*wall, time, time};
    }
    const Label* label = label_at(track, row);
    const Clock& clock = label != nullptr ? label->clock : track.clock;
    const Time first = clock.instant(*wall);
    return Moment{*wall, first, clock.instant(*wall, true), clock.wall(first) != *wall};
}

std::string Zoning::as_written(std::size_t row) const {
    const Moment moment = at(0, row).value();
    const Time written{moment.wall.time_since_epoch()};
    if (contradicted_ || (!tracks_[0].times->stamps[row].offset && label_at(tracks_[0], row) == nullptr)) {
        return Clock{}.format(written);
    }
    return fixed_clock(std::chrono::floor<std::chrono::seconds>(written - moment.first)).format(moment.first);
}

}  // namespace plugsim::scenarios
