#include "scenarios/reading/clock.hpp"

#include <date/tz.h>
#include <fmt/format.h>

#include <algorithm>

#include "scenarios/reading/stamp.hpp"
#include "scenarios/reading/text.hpp"

namespace plugsim::scenarios {
namespace {

namespace chrono = std::chrono;
using namespace std::chrono_literals;

constexpr int last_listed_year = 2037;

chrono::sys_days first_of(int year, chrono::month month) { return chrono::year{year} / month / 1; }

// The system's database lists shifts up to 2037. A later year repeats those of the last listed year whose dates
// fall on the same weekdays from March on.
void extend(std::vector<Clock::Shift>& shifts) {
    const std::vector<Clock::Shift> listed = shifts;
    if (listed.back().from < first_of(last_listed_year, chrono::January) ||
        listed.back().from >= first_of(last_listed_year + 1, chrono::January)) {
        return;
    }
    for (int year = last_listed_year + 1; year <= latest_year; ++year) {
        const auto days_since = [&](int model) {
            return first_of(year, chrono::March) - first_of(model, chrono::March);
        };
        int model = last_listed_year;
        while (days_since(model).count() % 7 != 0) {
            --model;
        }
        for (const Clock::Shift& shift : listed) {
            if (shift.from >= first_of(model, chrono::January) && shift.from < first_of(model + 1, chrono::January)) {
                shifts.push_back({shift.from + days_since(model), shift.offset});
            }
        }
    }
}

std::vector<Clock::Shift> shifts_of(const date::time_zone& zone) {
    std::vector<Clock::Shift> shifts;
    for (chrono::sys_seconds from = first_of(earliest_year, chrono::January);
         from < first_of(latest_year + 1, chrono::January);) {
        const date::sys_info info = zone.get_info(from);
        if (shifts.empty() || shifts.back().offset != info.offset) {
            shifts.push_back({from, info.offset});
        }
        from = info.end;
    }
    extend(shifts);
    return shifts;
}

std::size_t index_at(const std::vector<Clock::Shift>& shifts, Time time) {
    const auto after = std::ranges::upper_bound(shifts, time, {}, &Clock::Shift::from);
    return after == shifts.begin() ? 0 : static_cast<std::size_t>(after - shifts.begin()) - 1;
}

}  // namespace

std::optional<Clock> Clock::of_zone(std::string_view name) {
    name = trim(name);
    const std::string folded = lower(name);
    if (folded == "z" || folded.starts_with("utc") || folded.starts_with("gmt") || folded.starts_with('+') ||
        folded.starts_with('-')) {
        const auto offset = parse_offset(name);
        return offset ? std::optional{Clock{{{Time{}, *offset}}}} : std::nullopt;
    }
    try {
        for (const date::time_zone& zone : date::get_tzdb().zones) {
            if (lower(zone.name()) == folded) {
                return Clock{shifts_of(zone)};
            }
        }
    } catch (const std::runtime_error&) {
        // The system has no zone database, or this entry of it is no zone.
        return std::nullopt;
    }
    return std::nullopt;
}

WallTime Clock::wall(Time time) const {
    return WallTime{time.time_since_epoch() + (zoned() ? shifts_[index_at(shifts_, time)].offset : 0s)};
}

Time Clock::instant(WallTime wall, bool second) const {
    const Time as_written{wall.time_since_epoch()};
    if (!zoned()) {
        return as_written;
    }
    std::optional<Time> found;
    Time skipped = as_written;
    const std::size_t first = index_at(shifts_, as_written - 24h);
    for (std::size_t i = first; i < shifts_.size() && (i == first || shifts_[i].from <= as_written + 24h); ++i) {
        const Time time = as_written - shifts_[i].offset;
        if (i + 1 < shifts_.size() && time >= shifts_[i + 1].from) {
            skipped = time;
        } else if (i == 0 || time >= shifts_[i].from) {
            found = time;
            if (!second) {
                break;
            }
        }
    }
    return found.value_or(skipped);
}

Time Clock::next(Duration time_of_day, Time from) const {
    for (auto day = chrono::floor<chrono::days>(wall(from)) - chrono::days{1};; day += chrono::days{1}) {
        for (const bool second : {false, true}) {
            if (const Time time = instant(day + time_of_day, second); time >= from) {
                return time;
            }
        }
    }
}

std::string Clock::format(Time time) const {
    const WallTime shown = wall(time);
    const auto day = chrono::floor<chrono::days>(shown);
    const chrono::year_month_day date{day};
    const chrono::hh_mm_ss of_day{shown - day};
    std::string text = fmt::format("{:04}-{:02}-{:02}T{:02}:{:02}:{:02}", static_cast<int>(date.year()),
                                   static_cast<unsigned>(date.month()), static_cast<unsigned>(date.day()),
                                   of_day.hours().count(), of_day.minutes().count(), of_day.seconds().count());
    if (const auto micros = of_day.subseconds().count(); micros != 0) {
        text += micros % 1000 == 0 ? fmt::format(".{:03}", micros / 1000) : fmt::format(".{:06}", micros);
    }
    if (zoned()) {
        const auto minutes = (shown.time_since_epoch() - time.time_since_epoch()) / 1min;
        text += fmt::format("{}{:02}:{:02}", minutes < 0 ? '-' : '+', std::abs(minutes) / 60, std::abs(minutes) % 60);
    }
    return text;
}

}  // namespace plugsim::scenarios
