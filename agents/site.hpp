// The physical world that the agents share: the grid, driven by the trace's background and by the chargers.
#pragma once

#include "agents/probes.hpp"
#include "engine/calendar.hpp"

namespace plugsim::agents {

class Site {
public:
    Site(const scenarios::Trace& trace, power::Grid& grid, engine::Calendar& calendar, Probes& probes,
         Duration meter_every);

    [[nodiscard]] const scenarios::Trace& trace() const { return trace_; }
    [[nodiscard]] const power::Grid& grid() const { return grid_; }
    [[nodiscard]] engine::Calendar& calendar() const { return calendar_; }
    [[nodiscard]] Probes& probes() const { return probes_; }
    [[nodiscard]] Time now() const { return calendar_.now(); }

    /// All meters, the chargers' included, are read at the same instants, as with OCPP's clock-aligned values.
    [[nodiscard]] Duration meter_every() const { return meter_every_; }
    /// The last such instant that has passed. Before the first it lies before the run.
    [[nodiscard]] Time last_reading() const {
        const Time passed = calendar_.sensed_until();
        return passed - (passed + meter_every_ - trace_.period.from) % meter_every_;
    }

    /// The grid is solved once, when the instant's agents have all acted.
    void set_charger_kw(std::uint32_t charger, double power_kw);

private:
    void on_background_change();
    void solve();

    const scenarios::Trace& trace_;
    power::Grid& grid_;
    engine::Calendar& calendar_;
    Probes& probes_;
    Duration meter_every_;
    scenarios::SeriesCursor base_load_;
    scenarios::SeriesCursor pv_;
    scenarios::SeriesCursor price_;
    double kvar_per_kw_;
    engine::Alarm background_alarm_;
    engine::Alarm solve_alarm_;
};

}  // namespace plugsim::agents
