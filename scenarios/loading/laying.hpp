// Lays windows of time, daily patterns and series from files over the run.
#pragma once

#include <functional>

#include "scenarios/loading/data_files.hpp"

namespace plugsim::scenarios {

using Steps = std::vector<Series::Step>;

/// Refuses a series of so many steps, if that is too many.
void require_size(double steps, const Location& where);
void require_range(const Series& series, double min, double max, const Location& where, std::string_view remedy);

/// The stretch of the run between a fault's or an event's `from` and `to`, either of which may be empty.
engine::Interval check_window(const google::protobuf::Message& written, const std::string& from_text,
                              const std::string& to_text, const Context& context);

/// `pattern` counts from the epoch, which stands for a local midnight, and recurs after `cycle`.
Series repeat_on_clock(const Steps& pattern, std::chrono::days cycle, const Location& where, const Context& context);
Series place(const schema::SeriesFile& written, const SeriesFile& file, const Context& context);

/// `usual` has the mean and the sd, and the times that hold unless they are written.
template <typename Written>
Wander check_wander(const Written& written, Wander usual, const Context& context) {
    usual.correlation_time = duration_or(written.correlation_time(), usual.correlation_time);
    usual.step = duration_or(written.step(), usual.step);
    require_size(static_cast<double>((context.period().to - context.period().from) / usual.step),
                 context.source.at(written));
    return usual;
}

template <typename Holder>
Series plus_file(const Series& series, const Holder& written, const DataFiles& files, const Context& context) {
    if (!written.has_series()) {
        return series;
    }
    return combine(series, place(written.series(), files.series.at(&written.series()), context), context.period().from,
                   std::plus{});
}

/// The part of a record that `resample` draws from.
inline engine::Interval resampled_part(const schema::Resample& written, const Context& context) {
    return {written.has_from() ? context.time(written.from(), {}) : Time::min(),
            written.has_to() ? context.time(written.to(), {}) : engine::never};
}

}  // namespace plugsim::scenarios
