#include "builder.hpp"

#include <cstring>
#include <deque>
#include <utility>

namespace plugsim::sph {
namespace {

/// Drift beyond this share of a slot at full power is worth a new plan.
constexpr double notable_share = 0.5;

const plugsim_topology& topology_of(const Coordinator& coordinator) {
    return *coordinator.extension<plugsim_topology>(PLUGSIM_TOPOLOGY);
}

bool has_more_to_draw(const Car& car, Time now) {
    return car.schedule && car.schedule->energy_kwh(now) > tolerance_kwh;
}

}  // namespace

void Builder::on_start(Coordinator& coordinator) {
    coordinator_ = &coordinator;
    records_ = {settings_.save_plans, now() + settings_.save_after};
    const plugsim_topology& topology = topology_of(coordinator);
    outlets_.resize(coordinator.charger_count());
    std::map<std::uint32_t, std::map<std::uint32_t, Connection>> by_transformer;
    for (std::uint32_t charger = 0; charger < outlets_.size(); ++charger) {
        by_transformer[topology.transformer(coordinator.handle(), charger)][charger] = {
            topology.impedance_ohm(coordinator.handle(), charger), coordinator.peer(charger).status->phases};
    }
    secondaries_.reserve(by_transformer.size());
    for (const auto& [transformer, connections] : by_transformer) {
        std::vector<std::uint32_t> chargers;
        chargers.reserve(connections.size());
        for (const auto& [charger, connection] : connections) {
            chargers.push_back(charger);
            outlets_[charger].secondary = secondaries_.size();
        }
        Circuit circuit{*this, outlets_.size(), connections, settings_.base_mass, settings_.slot()};
        secondaries_.push_back({transformer, std::move(chargers), Planner{std::move(circuit), settings_.planner}});
    }
}

Grid::Flow Builder::solve(Time time, std::span<const double> charger_kw, std::span<double> drop_pu) {
    Flow flow;
    plugsim_time until = PLUGSIM_NEVER;
    flow.solved =
        topology_of(*coordinator_)
            .solve(coordinator_->handle(), to_abi(time), charger_kw.data(), drop_pu.data(), &flow.source_pu, &until);
    flow.until = to_time(until);
    return flow;
}

void Builder::on_peer(Coordinator& coordinator, std::uint32_t charger) {
    coordinator_ = &coordinator;
    Secondary& secondary = secondaries_[outlets_[charger].secondary];
    expect(secondary, note_car(charger));
    expect(secondary, note_bookings(charger));
}

Builder::News Builder::note_car(std::uint32_t charger) {
    const Peer& peer = coordinator_->peer(charger);
    const Status& status = *peer.status;
    Outlet& outlet = outlets_[charger];
    const bool returned = peer.reachable && !outlet.reachable;
    outlet.reachable = peer.reachable;
    bool urgent = false;
    if (outlet.car && outlet.car->session != status.session) {
        urgent = has_more_to_draw(*outlet.car, now());
        outlet.car.reset();
    }
    if (status.session == 0) {
        return urgent ? News::urgent : News::none;
    }
    if (!outlet.car) {
        auto booking = outlet.booked.extract(status.booked_as);
        outlet.car = booking ? std::move(booking.mapped()) : Car{.id = ++cars_, .charger = charger};
        outlet.car->restate(status, settings_);
    }
    Car& car = *outlet.car;
    if (car.revision != status.revision) {
        car.restate(status, settings_);
        car.sent = false;
        urgent = true;
    }
    if (car.sent && peer.reachable && !peer.pending && !returned && status.time >= to_abi(car.catching_up_until)) {
        car.held = *car.schedule;
    }
    car.sent = car.sent && !returned;  // the last schedule may never have reached it
    const bool left_out = returned && std::exchange(car.missed_plan, false);
    return urgent ? News::urgent : std::max(check(car), left_out ? News::routine : News::none);
}

Builder::News Builder::note_bookings(std::uint32_t charger) {
    const std::span<const Booking> bookings = bookings_of(coordinator_->peer(charger));
    std::map<std::uint32_t, Car>& booked = outlets_[charger].booked;
    bool urgent = false;
    std::erase_if(booked, [&](const auto& entry) {
        const bool withdrawn = std::ranges::find(bookings, entry.first, &Booking::number) == bookings.end();
        urgent = urgent || (withdrawn && has_more_to_draw(entry.second, now()));
        return withdrawn;
    });
    for (const Booking& booking : bookings) {
        if (!booked.contains(booking.number)) {
            Car& car = booked[booking.number] = {.id = ++cars_, .charger = charger};
            car.book(booking, settings_);
            urgent = urgent || to_time(booking.arrival) <= now() + settings_.horizon;
        }
    }
    return urgent ? News::urgent : News::none;
}

// Holds a car that is there against its schedule.
Builder::News Builder::check(Car& car) {
    if (status_of(car).unmanaged) {
        return std::exchange(car.noticed, true) ? News::none : News::routine;
    }
    if (!steerable(car) || (car.sent && coordinator_->peer(car.charger).pending)) {
        return News::none;
    }
    const Demand demand = demand_of(car);
    if (!car.schedule) {
        return status_of(car).accepted_kw > 0 ? News::urgent : News::none;
    }
    const double within_kwh = car.schedule->energy_kwh(demand.from, demand.to);
    const double drift_kwh = std::abs(demand.energy_kwh - within_kwh) + car.schedule->energy_kwh(now()) - within_kwh;
    if (car.sent && drift_kwh <= tolerance_kwh) {
        return News::none;
    }
    const bool notable = drift_kwh > notable_share * car.stated.max_power_kw * hours(settings_.slot());
    // Mending knows nothing of voltage, so it is no way to begin, nor to keep to a limit.
    if ((notable && !car.sent) || (!settings_.planner.settle && drift_kwh > tolerance_kwh && demand.energy_kwh > 0)) {
        car.sent = false;
        return News::urgent;
    }
    car.schedule = mended(*car.schedule, demand, settings_.slot());
    send(car);
    return notable ? News::routine : News::none;
}

void Builder::on_message(Coordinator& coordinator, std::uint32_t charger, const Message& message) {
    coordinator_ = &coordinator;
    Outlet& outlet = outlets_[charger];
    plugsim_time resume_at = 0;
    if (message.topic != pause_topic || message.bytes.size() != sizeof resume_at || !outlet.car) {
        return;
    }
    std::memcpy(&resume_at, message.bytes.data(), sizeof resume_at);
    Car& car = *outlet.car;
    if (to_time(resume_at) <= car.paused_until) {
        return;
    }
    car.paused_until = to_time(resume_at);
    Secondary& secondary = secondaries_[outlet.secondary];
    if (settings_.response == Response::delay) {
        if (car.sent) {
            car.held = delayed(car.held, car.paused_until - settings_.pause, settings_.pause, car.stated.max_power_kw);
            car.catching_up_until = car.paused_until + settings_.pause;
        }
    } else if (secondary.wall <= now()) {
        secondary.wall = car.paused_until;
        expect(secondary, News::urgent);
    } else if (secondary.due > now() + settings_.gather) {
        expect(secondary, check(car));
    }
}

void Builder::expect(Secondary& secondary, News news) {
    if (news == News::none) {
        return;
    }
    const Time next_slot = slot_start(now(), settings_.slot()) + settings_.slot();
    secondary.due = std::min(secondary.due, news == News::urgent ? now() + settings_.gather : next_slot);
    if (secondary.due < wake_at_) {
        coordinator_->wake_at(wake_at_ = secondary.due);
    }
}

void Builder::on_wake(Coordinator& coordinator) {
    coordinator_ = &coordinator;
    wake_at_ = never;
    for (Secondary& secondary : secondaries_) {
        if (secondary.due <= now()) {
            secondary.due = never;
            plan(secondary);
        }
        wake_at_ = std::min(wake_at_, secondary.due);
    }
    coordinator.wake_at(wake_at_);
}

void Builder::plan(Secondary& secondary) {
    std::vector<Car*> cars;
    std::vector<Request> requests;
    std::deque<Schedule> expected;
    std::vector<Load> fixed;
    const auto add = [&](Car& car) {
        car.missed_plan = !outlets_[car.charger].reachable;
        if (!steerable(car)) {
            fixed.push_back({car.charger, &expected.emplace_back(expected_of(car))});
        } else if (const Demand demand = demand_of(car); demand.energy_kwh > 0) {
            cars.push_back(&car);
            requests.push_back({car.id, demand, car.schedule ? &*car.schedule : nullptr});
        } else if (car.schedule.emplace(); car.session != 0 && !car.sent) {
            send(car);
        }
    };
    for (const std::uint32_t charger : secondary.chargers) {
        if (outlets_[charger].car) {
            add(*outlets_[charger].car);
        }
        for (auto& [number, car] : outlets_[charger].booked) {
            if (to_time(car.stated.arrival) <= now() + settings_.horizon) {
                add(car);
            }
        }
    }
    if (requests.empty()) {
        return;
    }
    Plan plan = secondary.planner.plan(requests, fixed, loads_outside(secondary),
                                       records_.begin_plan(*coordinator_, secondary.transformer, requests.size()));
    std::size_t sent = 0;
    for (std::size_t i = 0; i < cars.size(); ++i) {
        Car& car = *cars[i];
        if (!car.sent || difference_kwh(*car.schedule, plan.schedules[i], now()) > tolerance_kwh) {
            car.schedule = std::move(plan.schedules[i]);
            if (car.session != 0) {
                send(car);
                ++sent;
            }
        }
    }
    records_.end_plan(*coordinator_, secondary.transformer, plan, sent);
}

void Builder::send(Car& car) {
    const Status& status = status_of(car);
    car.sent = true;
    if (status.accepted_kw <= 0) {
        return;
    }
    coordinator_->send_profile(car.charger, car.profile(status, now()));
    const double needed_kwh = car.needed_kwh(status, now());
    const double possible_kwh = car.schedule->energy_kwh(now(), to_time(car.stated.departure));
    if (needed_kwh - possible_kwh > 5 * tolerance_kwh && !std::exchange(car.shortfall_reported, true)) {
        Records::shortfall(*coordinator_, car.charger, needed_kwh, possible_kwh);
    }
}

bool Builder::steerable(const Car& car) const {
    const Status& status = status_of(car);
    return !status.unmanaged &&
           (car.session == 0 || (outlets_[car.charger].reachable && now() >= car.catching_up_until));
}

Demand Builder::demand_of(const Car& car) const {
    return car.demand(status_of(car), now(), secondaries_[outlets_[car.charger].secondary].wall);
}

Schedule Builder::expected_of(const Car& car) const {
    const Status& status = status_of(car);
    return status.unmanaged ? first_come(car.demand(status, now(), now())) : car.held;
}

std::vector<Load> Builder::loads_outside(const Secondary& secondary) const {
    std::vector<Load> loads;
    if (settings_.planner.initial != Initial::admission) {
        return loads;
    }
    for (const Outlet& outlet : outlets_) {
        if (&secondaries_[outlet.secondary] == &secondary) {
            continue;
        }
        if (outlet.car && outlet.car->schedule) {
            loads.push_back({outlet.car->charger, &*outlet.car->schedule});
        }
        for (const auto& [number, car] : outlet.booked) {
            if (car.schedule) {
                loads.push_back({car.charger, &*car.schedule});
            }
        }
    }
    return loads;
}

}  // namespace plugsim::sph
