#include "agents/simulation.hpp"

#include "agents/charger.hpp"
#include "agents/concentrator.hpp"
#include "agents/schedule_builder.hpp"

namespace plugsim::agents {
namespace {

class Simulation {
public:
    Simulation(const scenarios::Scenario& scenario, const Control& control, Site& site)
        : site_{site},
          chargers_(site.trace().chargers.size()),
          arrival_alarm_{site.calendar(), engine::Phase::world, this, engine::calls<&Simulation::on_arrival>} {
        if (control.coordinated()) {
            post_.emplace(site, scenario.link, scenario.protocol);
            if (control.strategy->descriptor().coordinator_agent == PLUGSIM_SCHEDULE_BUILDER) {
                coordinator_ = std::make_unique<ScheduleBuilder>(site, *post_, control);
            } else {
                coordinator_ = std::make_unique<Concentrator>(site, *post_, control);
            }
        }
        for (std::uint32_t number = 0; number < chargers_.size(); ++number) {
            Charger& charger = chargers_[number].emplace(site, number, control, post_ ? &*post_ : nullptr);
            charger.start();
            if (coordinator_) {
                coordinator_->add_charger(number, charger.make_report().status);
            }
        }
    }

    void run() {
        if (coordinator_) {
            coordinator_->start();
        }
        expect_arrival();
        site_.calendar().run_until(site_.trace().period.to);
        for (auto& charger : chargers_) {
            charger->end_run();
        }
    }

private:
    void expect_arrival() {
        if (next_session_ < site_.trace().sessions.size()) {
            arrival_alarm_.set(site_.trace().sessions[next_session_].arrival);
        }
    }
    void on_arrival() {
        const scenarios::Session& session = site_.trace().sessions[next_session_++];
        chargers_[session.charger]->plug_in(session);
        expect_arrival();
    }

    Site& site_;
    std::optional<Post> post_;
    std::unique_ptr<Coordinator> coordinator_;
    std::vector<std::optional<Charger>> chargers_;  // optional, since a charger cannot move
    std::size_t next_session_ = 0;
    engine::Alarm arrival_alarm_;
};

}  // namespace

void simulate(const scenarios::Scenario& scenario, const scenarios::Trace& trace, const Control& control,
              power::Grid& grid, Probes& probes) {
    engine::Calendar calendar{trace.period.from};
    try {
        Site site{trace, grid, calendar, probes, scenario.meter_every};
        Simulation{scenario, control, site}.run();
    } catch (const engine::RunFailure& failure) {
        throw engine::RunFailure{"at " + trace.clock.format(calendar.now()) + ", " + failure.what()};
    }
}

}  // namespace plugsim::agents
