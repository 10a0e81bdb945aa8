// The frequency of the wider system over time.
#pragma once

#include <algorithm>
#include <memory>

#include "scenarios/frequency_settings.hpp"
#include "scenarios/series.hpp"

namespace plugsim::power {

struct FrequencyBand {
    double low_hz;
    double high_hz;

    [[nodiscard]] bool excludes(double hz) const { return hz < low_hz || hz > high_hz; }
    [[nodiscard]] double distance_hz(double hz) const { return std::max({0.0, low_hz - hz, hz - high_hz}); }
};

/// What the frequency did over a stretch of time.
struct FrequencySpan {
    double min_hz;
    double max_hz;
    /// The distance outside the band, integrated.
    double outside_hz_hours;
};

/// It has a present, which only moves forward. Times that are passed in are never before it.
class FrequencyModel {
public:
    virtual ~FrequencyModel() = default;

    /// Moves the present to `time`, and reports on the way there, both ends included.
    virtual FrequencySpan advance(Time time, FrequencyBand band) = 0;
    /// From the present on: the load on the system beyond what is scheduled, lost generation included.
    virtual void set_imbalance_kw(double imbalance_kw) = 0;

    /// These assume that the imbalance stays as it is.
    [[nodiscard]] virtual double at(Time time) const = 0;
    /// The first microsecond from `from` on, and before `end`, at which it is outside the band; or never.
    [[nodiscard]] virtual Time first_outside(FrequencyBand band, Time from, Time end) const = 0;
    /// The next time after `time` that a plot of it needs.
    [[nodiscard]] virtual Time next_sample(Time time) const = 0;
};

/// Each starts at `start`; one with dynamics starts at rest, at the nominal frequency.
std::unique_ptr<FrequencyModel> reheat_frequency(const scenarios::ReheatSettings& settings, double nominal_hz,
                                                 Time start);
/// Follows a series. With a finite stiffness, it lies lower by the imbalance over that stiffness.
std::unique_ptr<FrequencyModel> series_frequency(scenarios::Series frequency_hz, double stiffness_kw_per_hz,
                                                 Time start);

}  // namespace plugsim::power
