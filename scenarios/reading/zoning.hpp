// Turns a table's wall times into instants, and finds the clock of the site.
// A time's own offset comes first. Then come the time_zone option, a column of zones, a zone in the column's name and
// the scenario's clock.
#pragma once

#include <map>
#include <span>

#include "scenarios/reading/time_column.hpp"

namespace plugsim::scenarios {

struct Moment {
    WallTime wall;
    Time first;
    Time second;           ///< later than `first` in the hour that the clock repeats
    bool skipped = false;  ///< the clock never shows this time
};

class Zoning {
public:
    Zoning(const Table& table, const Columns& columns, std::span<const TimeColumn* const> times, DateOrder order,
           const Source& source);

    /// The time in a row of `times[which]`, if it has one, or that much `earlier` on the wall.
    [[nodiscard]] std::optional<Moment> at(std::size_t which, std::size_t row, Duration earlier = {}) const;
    /// The time in a row of the first column as the file writes it, in ISO 8601: with the offset, if the file gives
    /// one and does not contradict it.
    [[nodiscard]] std::string as_written(std::size_t row) const;
    [[nodiscard]] const Clock& site_clock() const { return site_; }

private:
    /// What a cell in a column of zones says.
    struct Label {
        Clock clock;         ///< without a zone if the text is not understood
        bool place = false;  ///< it names a place, and so claims no offset
    };
    struct Track {
        const TimeColumn* times;
        std::vector<const Label*> labels;  ///< one a row, or none
        Clock clock;                       ///< for times with neither an offset nor a label
    };
    struct Survey;

    void read_labels(Track& track, const Column& zones, const Table& table, const Source& source);
    [[nodiscard]] static const Label* label_at(const Track& track, std::size_t row);
    [[nodiscard]] Survey survey() const;
    std::string choose_site_clock(Survey& found, const Table& table, const Source& source);

    DateOrder order_;
    bool overridden_;
    std::vector<Track> tracks_;
    std::map<std::string_view, Label> labels_;
    const Column* zone_column_ = nullptr;
    Clock site_;
    bool contradicted_ = false;
};

}  // namespace plugsim::scenarios
