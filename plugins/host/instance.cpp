#include "plugins/host/instance.hpp"

#include "plugins/host/calls.hpp"

namespace plugsim::host {

Instance::Instance(const Strategy& strategy, const plugsim_role& role, engine::Calendar& calendar,
                   const Identity& identity, AgentServices& services)
    : strategy_{strategy},
      role_{role},
      calendar_{calendar},
      identity_{identity},
      services_{services},
      timer_{calendar, engine::Phase::agents, this, engine::calls<&Instance::ring>} {
    if (const char* reason = role.create(&strategy.params(), &state_)) {
        fail(reason);
    }
}

Instance::Instance(const Strategy& strategy, engine::Calendar& calendar, const Identity& identity,
                   ChargerServices& charger)
    : Instance{strategy, *strategy.descriptor().charger, calendar, identity, charger} {
    charger_ = &charger;
}

Instance::Instance(const Strategy& strategy, engine::Calendar& calendar, const Identity& identity,
                   CoordinatorServices& coordinator)
    : Instance{strategy, *strategy.descriptor().coordinator, calendar, identity, coordinator} {
    coordinator_ = &coordinator;
}

Instance::~Instance() { role_.destroy(state_); }

void Instance::handle(std::uint32_t kind, std::uint32_t charger) { dispatch({sizeof(plugsim_event), kind, charger}); }

void Instance::deliver(std::uint32_t charger, const std::string& topic, std::span<const std::uint8_t> bytes) {
    dispatch({sizeof(plugsim_event), PLUGSIM_MESSAGE, charger, topic.c_str(), bytes.data(), bytes.size()});
}

void Instance::set_clock_error(Duration error) {
    if (timer_.pending() && error != clock_error_) {
        timer_.set(timer_.due() + clock_error_ - error);
    }
    clock_error_ = error;
}

double Instance::ceiling_kw(const plugsim_status& status) const {
    const double ceiling_kw = role_.ceiling_kw != nullptr ? role_.ceiling_kw(state_, &status) : status.rating_kw;
    if (std::isnan(ceiling_kw)) {
        fail("it gave NaN as the most that it would draw");
    }
    return std::clamp(ceiling_kw, 0.0, status.rating_kw);
}

void Instance::dispatch(const plugsim_event& event) {
    const char* reason = role_.handle(state_, &event, &host_table, this);
    if (refusal_) {
        throw scenarios::InputError{
            strategy_.named_at(), fmt::format("plugin \"{}\" refuses this scenario: {}", strategy_.name(), *refusal_)};
    }
    if (!misuse_.empty()) {
        fail(misuse_);
    }
    if (reason != nullptr) {
        fail(reason);
    }
}

void Instance::fail(std::string_view reason) const {
    throw engine::RunFailure{fmt::format("plugin \"{}\" failed on {}: {}", strategy_.name(), identity_.name, reason)};
}

}  // namespace plugsim::host
