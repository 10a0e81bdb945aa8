// Reads when each row of a charging log arrives and departs.
#pragma once

#include <optional>
#include <vector>

#include "scenarios/reading/log_amounts.hpp"
#include "scenarios/reading/zoning.hpp"

namespace plugsim::scenarios {

struct Stay {
    std::optional<Time> arrival;
    std::optional<Time> departure;
    std::optional<Time> stated_departure;
};

class LogStays {
public:
    LogStays(const Table& table, const Columns& columns, const LogColumns& roles, const LogOptions& options,
             const Source& source);
    LogStays(const LogStays&) = delete;
    LogStays& operator=(const LogStays&) = delete;
    ~LogStays() = default;

    /// To be called once for each row, in order.
    Stay read(std::size_t row);
    /// Warns of what the rows that were read have shown.
    void report() const;
    [[nodiscard]] const Zoning& zoning() const { return *zoning_; }

private:
    [[nodiscard]] TimeColumn read_column(const Column& dates, const Column* times, const std::string& role) const;
    [[nodiscard]] std::optional<Duration> duration(std::size_t row);
    [[nodiscard]] bool gives_likely_stays(DateOrder order) const;
    void date_the_departures();
    void note_odd_stay(std::size_t row, Duration length);

    const Table& table_;
    const LogColumns& roles_;
    const Source& source_;
    const LogOptions& options_;
    std::vector<double> durations_s_;  ///< read on first use, since most logs with end times never need them
    TimeColumn arrivals_;
    TimeColumn departures_;
    TimeColumn stated_departures_;
    DateOrder order_ = DateOrder::ymd;
    std::optional<Zoning> zoning_;
    Tally repeated_hour_;
    Tally skipped_hour_;
    Tally negative_;
    Tally week_long_;
    Tally mended_by_swap_;
};

}  // namespace plugsim::scenarios
