// The physical world that the agents share: the grid, driven by the trace's background and by the chargers.
#pragma once

#include "agents/probes.hpp"
#include "engine/calendar.hpp"

namespace plugsim::agents {

class Site {
public:
    Site(const scenarios::Trace& trace, power::Grid& grid, engine::Calendar& calendar, Probes& probes);

    [[nodiscard]] const scenarios::Trace& trace() const { return trace_; }
    [[nodiscard]] const power::Grid& grid() const { return grid_; }
    [[nodiscard]] engine::Calendar& calendar() const { return calendar_; }
    [[nodiscard]] Probes& probes() const { return probes_; }
    [[nodiscard]] Time now() const { return calendar_.now(); }

    /// The grid is solved once, when the instant's agents have all acted.
    void set_charger_kw(std::uint32_t charger, double power_kw);

private:
    void on_background_change();
    void solve();

    const scenarios::Trace& trace_;
    power::Grid& grid_;
    engine::Calendar& calendar_;
    Probes& probes_;
    scenarios::SeriesCursor base_load_;
    scenarios::SeriesCursor pv_;
    scenarios::SeriesCursor price_;
    double kvar_per_kw_;
    engine::Alarm background_alarm_;
    engine::Alarm solve_alarm_;
};

}  // namespace plugsim::agents
