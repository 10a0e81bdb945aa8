// Makes a role's table of C functions from a controller class.
#pragma once

#include <plugsim/controllers.hpp>
#include <plugsim/params.hpp>

#include <type_traits>

namespace plugsim::detail {

template <typename Action>
const char* guarded(Action action) noexcept {
    static thread_local std::string reason;
    try {
        action();
        return nullptr;
    } catch (const std::exception& error) {
        reason = error.what();
    } catch (...) {
        reason = "it threw something that is not a std::exception";
    }
    return reason.c_str();
}

inline Message message_in(const plugsim_event& event) { return {event.topic, {event.bytes, event.byte_count}}; }

inline void dispatch(ChargerController& controller, const plugsim_event& event, Charger charger) {
    switch (event.kind) {
        case PLUGSIM_START:
            return controller.on_start(charger);
        case PLUGSIM_WAKE:
            return controller.on_wake(charger);
        case PLUGSIM_MESSAGE:
            return controller.on_message(charger, message_in(event));
        case PLUGSIM_PLUG_IN:
            return controller.on_plug_in(charger);
        case PLUGSIM_UNPLUG:
            return controller.on_unplug(charger);
        case PLUGSIM_TAKE_OVER:
            return controller.on_take_over(charger);
        case PLUGSIM_HAND_OVER:
            return controller.on_hand_over(charger);
        case PLUGSIM_THRESHOLD:
            return controller.on_threshold(charger);
        case PLUGSIM_SAMPLE:
            return controller.on_sample(charger);
        case PLUGSIM_REVISION:
            return controller.on_revision(charger);
        case PLUGSIM_COMMAND:
            return controller.on_command(charger);
        default:
            return;
    }
}

inline void dispatch(CoordinatorController& controller, const plugsim_event& event, Coordinator coordinator) {
    switch (event.kind) {
        case PLUGSIM_START:
            return controller.on_start(coordinator);
        case PLUGSIM_WAKE:
            return controller.on_wake(coordinator);
        case PLUGSIM_MESSAGE:
            return controller.on_message(coordinator, event.charger, message_in(event));
        case PLUGSIM_PEER:
            return controller.on_peer(coordinator, event.charger);
        case PLUGSIM_METER:
            return controller.on_meter(coordinator);
        default:
            return;
    }
}

template <typename Controller>
struct Role {
    static const char* create(const plugsim_params* params, void** instance) {
        return guarded([&] {
            if constexpr (std::is_constructible_v<Controller, const Params&>) {
                *instance = new Controller{Params{*params}};
            } else {
                *instance = new Controller{};
            }
        });
    }
    static void destroy(void* instance) { delete static_cast<Controller*>(instance); }
    static const char* handle(void* instance, const plugsim_event* event, const plugsim_host* host,
                              plugsim_agent* agent) {
        return guarded([&] {
            try {
                dispatch(*static_cast<Controller*>(instance), *event, {host, agent});
            } catch (const Refusal& refusal) {
                host->refuse(agent, refusal.what());
            }
        });
    }
    static double ceiling_kw(void* instance, const plugsim_status* status) {
        if constexpr (std::is_base_of_v<ChargerController, Controller>) {
            return static_cast<const Controller*>(instance)->ceiling_kw(*status);
        }
        return status->rating_kw;
    }
    static constexpr plugsim_role table{sizeof(plugsim_role), create, destroy, handle, ceiling_kw};
};

}  // namespace plugsim::detail
