#include "agents/site.hpp"

#include <algorithm>

namespace plugsim::agents {

Site::Site(const scenarios::Scenario& scenario, const scenarios::Trace& trace, power::Grid& grid,
           engine::Calendar& calendar, Probes& probes)
    : scenario_{scenario},
      trace_{trace},
      grid_{grid},
      calendar_{calendar},
      probes_{probes},
      price_{trace.background.price_per_kwh, now()},
      ambient_{trace.background.ambient_c, now()},
      lost_generation_{trace.background.lost_generation_kw, now()},
      solved_at_{now()},
      series_alarm_{calendar, engine::Phase::world, this, engine::calls<&Site::on_series_change>},
      solve_alarm_{calendar, engine::Phase::solve, this, engine::calls<&Site::solve>} {
    if (scenario.grid.reheat) {
        frequency_ = power::reheat_frequency(*scenario.grid.reheat, *scenario.grid.nominal_hz, now());
    } else if (trace.background.frequency_hz) {
        frequency_ = power::series_frequency(*trace.background.frequency_hz, scenario.grid.stiffness_kw_per_hz, now());
    }
    inputs_.reserve(grid.inputs().size());
    for (const power::Input& input : grid.inputs()) {
        inputs_.emplace_back(input.series, now());
    }
    follow_series(true);
    grid_.solve();
}

void Site::set_charger_kw(std::uint32_t charger, double power_kw) {
    close_span();
    grid_.set_charger_kw(charger, power_kw);
    solve_alarm_.set_by(now());
}

void Site::listen(Listener& listener, bool on) {
    if (on) {
        listeners_.push_back(&listener);
    } else {
        std::erase(listeners_, &listener);
    }
}

void Site::on_series_change() {
    close_span();
    follow_series(false);
}

void Site::follow_series(bool all) {
    Time next = engine::never;
    for (std::size_t input = 0; input < inputs_.size(); ++input) {
        scenarios::SeriesCursor& series = inputs_[input];
        if (all || series.next_change() <= now()) {
            series.advance(now());
            grid_.set_input(input, series.value());
        }
        next = std::min(next, series.next_change());
    }
    for (scenarios::SeriesCursor* series : {&price_, &ambient_, &lost_generation_}) {
        series->advance(now());
        next = std::min(next, series->next_change());
    }
    solve_alarm_.set_by(now());
    series_alarm_.set(next);
}

void Site::close_span() {
    if (now() == solved_at_) {
        return;
    }
    const engine::Interval during{solved_at_, now()};
    solved_at_ = now();
    probes_.span.emit({during, grid_, price_.value(), ambient_.value(), frequency_.get()});

    const scenarios::Limits& limits = scenario_.limits;
    const power::FrequencyBand band{limits.min_frequency_hz, limits.max_frequency_hz};
    const double hz = grid_.state().frequency_hz;
    probes_.frequency.emit(
        frequency_ ? frequency_->advance(now(), band)
                   : power::FrequencySpan{hz, hz, band.distance_hz(hz) * engine::in_hours(during.to - during.from)});
}

void Site::solve() {
    probes_.solving.emit({});
    grid_.solve();
    if (frequency_) {
        frequency_->set_imbalance_kw(lost_generation_.value() + grid_.state().charging_kw -
                                     scenario_.grid.scheduled_kw);
    }
    for (Listener* listener : listeners_) {
        listener->on_solved();
    }
}

}  // namespace plugsim::agents
