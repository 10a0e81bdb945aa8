#include "scenarios/draw_log.hpp"

#include <algorithm>

#include "scenarios/draw_car.hpp"

namespace plugsim::scenarios {
namespace {

class Copy {
public:
    Copy(const World& world, const Group& group, std::size_t number, Trace& trace)
        : world_{world}, group_{group}, number_{number}, trace_{trace}, places_(group.recording.chargers.size()) {
        draws_.reserve(places_.size());
        for (const ChargerSpec& charger : group.recording.chargers) {
            draws_.emplace_back(trace, name_in_copy(charger.name, number));
        }
    }

    void add_chargers(std::size_t count) {
        std::vector<std::pair<double, std::size_t>> lots(places_.size());
        for (std::size_t own = 0; own < lots.size(); ++own) {
            lots[own] = {group_.count ? draws_[own].uniform(0, Purpose::place_in_copy) : 0, own};
        }
        std::ranges::sort(lots);
        for (std::size_t index = 0; index < count; ++index) {
            const std::size_t own = lots[index].second;
            places_[own] = trace_.chargers.size();
            ChargerSpec& charger = trace_.chargers.emplace_back(group_.recording.chargers[own]);
            charger.name = name_in_copy(charger.name, number_);
            draw_hardware(world_, group_, draws_[own], number_ * places_.size() + index, charger);
        }
    }

    void replay() {
        for (std::size_t row = 0; row < group_.recording.sessions.size(); ++row) {
            const Session& session = group_.recording.sessions[row];
            Draws& own = draws_[session.charger];
            // A count would depend on where the run, or its warm-up, begins.
            own.car = own.visit = static_cast<std::uint64_t>(session.arrival.time_since_epoch().count());
            add(session, row);
        }
    }

    void resample() {
        std::vector<Stay> stays = draw_stays();
        // Days that did not follow each other may overlap. The car that comes next finds the charger free.
        std::vector<Time> next_arrival(places_.size(), engine::never);
        for (std::size_t i = stays.size(); i-- > 0;) {
            Session& session = stays[i].session;
            Time& next = next_arrival[session.charger];
            if (session.arrival >= next) {
                continue;
            }
            session.stated_departure -= std::max(Duration{0}, session.departure - next);
            session.departure = std::min(session.departure, next);
            next = session.arrival;
            draws_[session.charger].car = draws_[session.charger].visit = stays[i].visit;
            add(session, stays[i].row);
        }
    }

private:
    struct Stay {
        Session session;
        std::uint64_t visit;
        std::size_t row;
    };

    [[nodiscard]] std::vector<Stay> draw_stays() const {
        const RecordedDays& record = *group_.recorded_days;
        const Draws site{trace_, name_in_copy(group_.name, number_)};
        const WallTime origin = world_.clock.wall(world_.start());
        std::vector<Stay> stays;
        for (auto [day, end] = world_.day_range(); day < end; ++day) {
            const auto index = static_cast<std::uint64_t>(day.count());
            for (const auto& [offset, number] :
                 record.days[record.pool.pick(origin + day, site.uniform(index, Purpose::recorded_day))]) {
                Session session = group_.recording.sessions[number];
                const Duration shift = world_.clock.instant(origin + day + offset) - session.arrival;
                session.arrival += shift;
                session.departure += shift;
                session.stated_departure += shift;
                if (session.arrival >= world_.period.from && session.arrival < world_.period.to) {
                    stays.push_back({session, (index << 32) + number, number});
                }
            }
        }
        return stays;
    }

    void add(Session session, std::size_t row) {
        const Draws& own = draws_[session.charger];
        if (const auto place = places_[session.charger]) {
            session.charger = *place;
            const auto& logged = group_.recording.preferences;
            add_session(group_, own, session, trace_, logged.empty() ? Preferences{} : logged[row]);
        }
    }

    const World& world_;
    const Group& group_;
    std::size_t number_;
    Trace& trace_;
    std::vector<Draws> draws_;                        // by the log's chargers
    std::vector<std::optional<std::size_t>> places_;  // likewise, in the trace
};

}  // namespace

void draw_log(const World& world, const Group& group, std::size_t count, Trace& trace) {
    const std::size_t size = group.recording.chargers.size();
    for (std::size_t number = 0; number * size < count; ++number) {
        Copy copy{world, group, number, trace};
        copy.add_chargers(std::min(size, count - number * size));
        if (!group.recorded_days || (number == 0 && group.recorded_days->keeps_first_copy)) {
            copy.replay();
        } else {
            copy.resample();
        }
    }
}

}  // namespace plugsim::scenarios
