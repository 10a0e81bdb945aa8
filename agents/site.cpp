#include "agents/site.hpp"

#include <algorithm>

namespace plugsim::agents {

Site::Site(const scenarios::Trace& trace, power::Grid& grid, engine::Calendar& calendar, Probes& probes,
           Duration meter_every)
    : trace_{trace},
      grid_{grid},
      calendar_{calendar},
      probes_{probes},
      meter_every_{meter_every},
      base_load_{trace.background.base_load_kw, now()},
      pv_{trace.background.pv_kw, now()},
      price_{trace.background.price_per_kwh, now()},
      kvar_per_kw_{std::tan(std::acos(trace.background.base_load_power_factor))},
      background_alarm_{calendar, engine::Phase::world, this, engine::calls<&Site::on_background_change>},
      solve_alarm_{calendar, engine::Phase::solve, this, engine::calls<&Site::solve>} {
    background_alarm_.set(now());
}

void Site::set_charger_kw(std::uint32_t charger, double power_kw) {
    grid_.set_charger_kw(charger, power_kw);
    solve_alarm_.set_by(now());
}

void Site::on_background_change() {
    for (scenarios::SeriesCursor* series : {&base_load_, &pv_, &price_}) {
        series->advance(now());
    }
    grid_.set_background(base_load_.value(), base_load_.value() * kvar_per_kw_, pv_.value());
    solve_alarm_.set_by(now());
    background_alarm_.set(std::min({base_load_.next_change(), pv_.next_change(), price_.next_change()}));
}

void Site::solve() {
    grid_.solve();
    probes_.grid.emit({now(), grid_.state(), base_load_.value(), pv_.value(), price_.value()});
}

}  // namespace plugsim::agents
