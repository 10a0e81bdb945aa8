// One running instance of a plugin's role.
#pragma once

#include <memory>
#include <optional>
#include <string_view>

#include "engine/calendar.hpp"
#include "engine/random.hpp"
#include "plugins/host/services.hpp"
#include "plugins/host/strategy.hpp"

// The handle that plugins pass back. Instance derives from it.
struct plugsim_agent {};  // NOLINT(readability-identifier-naming): the name belongs to the C interface

namespace plugsim::host {

/// What keys an instance's random stream, and names its agent in errors.
struct Identity {
    engine::Replication replication;
    std::string_view name;
    std::uint32_t restarts = 0;
};

class Instance : private plugsim_agent {
public:
    Instance(const Strategy& strategy, engine::Calendar& calendar, const Identity& identity, ChargerServices& charger);
    Instance(const Strategy& strategy, engine::Calendar& calendar, const Identity& identity,
             CoordinatorServices& coordinator);
    Instance(const Instance&) = delete;
    Instance& operator=(const Instance&) = delete;
    ~Instance();

    /// These throw a RunFailure that names the plugin if it fails or misuses the host, and an InputError if it refuses
    /// the scenario.
    void handle(std::uint32_t kind, std::uint32_t charger = 0);
    void deliver(std::uint32_t charger, const std::string& topic, std::span<const std::uint8_t> bytes);
    [[nodiscard]] double ceiling_kw(const plugsim_status& status) const;

    void cancel_timer() { timer_.cancel(); }
    /// How far its agent's clock is ahead. The timer goes by that clock.
    void set_clock_error(Duration error);
    [[nodiscard]] const Strategy& strategy() const { return strategy_; }

private:
    friend struct Calls;
    friend struct HostTable;
    friend struct Extensions;
    Instance(const Strategy& strategy, const plugsim_role& role, engine::Calendar& calendar, const Identity& identity,
             AgentServices& services);
    void dispatch(const plugsim_event& event);
    void ring() { services_.wake(*this); }
    [[noreturn]] void fail(std::string_view reason) const;

    const Strategy& strategy_;
    const plugsim_role& role_;
    engine::Calendar& calendar_;
    Identity identity_;
    AgentServices& services_;
    ChargerServices* charger_ = nullptr;
    CoordinatorServices* coordinator_ = nullptr;
    engine::Alarm timer_;
    Duration clock_error_{};
    std::optional<engine::RandomStream> random_;
    std::unique_ptr<plugsim_terms> terms_;  // once it has asked for them
    std::string misuse_;  // the first one in the running call; exceptions cannot cross the plugin's frames
    std::optional<std::string> refusal_;
    void* state_ = nullptr;
};

}  // namespace plugsim::host
