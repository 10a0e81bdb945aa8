#include "agents/simulation.hpp"

#include <map>

#include "agents/charger.hpp"
#include "agents/concentrator.hpp"
#include "agents/schedule_builder.hpp"

namespace plugsim::agents {
namespace {

class Simulation {
public:
    Simulation(const scenarios::Scenario& scenario, const Control& control, Site& site)
        : site_{site},
          chargers_(control.strategy != nullptr ? site.trace().chargers.size() : 0),
          arrival_alarm_{site.calendar(), engine::Phase::world, this, engine::calls<&Simulation::on_arrival>} {
        if (control.coordinated()) {
            post_.emplace(site, scenario.link, scenario.protocol);
        }
        for (std::uint32_t number = 0; number < chargers_.size(); ++number) {
            Charger& charger = chargers_[number].emplace(site, number, control, post_ ? &*post_ : nullptr);
            charger.start();
            if (post_) {
                coordinator_of(number, control).add_charger(number, charger.make_report().status);
            }
        }
    }

    void run() {
        for (const auto& [meter, coordinator] : coordinators_) {
            coordinator->start();
        }
        expect_arrival();
        site_.calendar().run_until(site_.trace().period.to);
        site_.close_span();
        for (auto& charger : chargers_) {
            charger->end_run();
        }
    }

private:
    // Each site with chargers has a concentrator. One schedule builder serves them all.
    Coordinator& coordinator_of(std::uint32_t charger, const Control& control) {
        const bool central = control.strategy->descriptor().coordinator_agent == PLUGSIM_SCHEDULE_BUILDER;
        const std::uint32_t meter = central ? 0 : site_.grid().attachment(charger).site;
        std::unique_ptr<Coordinator>& coordinator = coordinators_[meter];
        if (!coordinator && central) {
            coordinator = std::make_unique<ScheduleBuilder>(site_, *post_, control);
        } else if (!coordinator) {
            coordinator = std::make_unique<Concentrator>(site_, *post_, control, meter);
        }
        return *coordinator;
    }

    void expect_arrival() {
        if (!chargers_.empty() && next_session_ < site_.trace().sessions.size()) {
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
    std::map<std::uint32_t, std::unique_ptr<Coordinator>> coordinators_;
    std::vector<std::optional<Charger>> chargers_;  // optional, since a charger cannot move
    std::size_t next_session_ = 0;
    engine::Alarm arrival_alarm_;
};

}  // namespace

void simulate(const scenarios::Scenario& scenario, const scenarios::Trace& trace, const Control& control,
              power::Grid& grid, Probes& probes) {
    engine::Calendar calendar{trace.period.from};
    try {
        Site site{scenario, trace, grid, calendar, probes};
        Simulation{scenario, control, site}.run();
    } catch (const engine::RunFailure& failure) {
        throw engine::RunFailure{"at " + trace.clock.format(calendar.now()) + ", " + failure.what()};
    }
}

}  // namespace plugsim::agents
