// The event whose probability is asked for.
#pragma once

#include <string>

namespace plugsim::scenarios {
struct Limits;
}

namespace plugsim::studies {

struct Outcome;
class Study;

struct Event {
    std::string metric;  ///< empty for an overloaded run
    double threshold = 0;
    bool below = false;

    [[nodiscard]] bool is_overload() const { return metric.empty(); }
    /// The metric by which events are ranked.
    [[nodiscard]] std::string measure() const { return is_overload() ? "overload_kwh" : metric; }
    /// Its value, with the sign that makes higher worse. Throws an InputError if there is no such metric.
    [[nodiscard]] double severity(const Outcome& outcome) const;
    [[nodiscard]] bool happened(const Outcome& outcome) const;
    /// Such as "min_voltage_pu below 0.9".
    [[nodiscard]] std::string describe() const;
};

/// A metric past its usual limit: the scenario's for voltage and frequency, 1 for a loading, and 0 for what is harm
/// in any amount. Throws an InputError if it has none.
Event usual_event(const std::string& metric, const scenarios::Limits& limits);

/// Throws an InputError if the grid lacks what the metric measures, so that every run would look safe.
void check_measurable(const Study& study, const std::string& metric);

}  // namespace plugsim::studies
