// What the C functions that plugins call have in common. Each checks its arguments and lets no exception out.
#pragma once

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "plugins/host/instance.hpp"

namespace plugsim::host {

/// The table that comes with each event.
extern const plugsim_host host_table;
/// Its `extension`.
const void* find_extension(plugsim_agent* agent, const char* name);

struct Calls {
    static Time time_of(plugsim_time time) { return Time{Duration{std::clamp(time, -PLUGSIM_NEVER, PLUGSIM_NEVER)}}; }

    template <typename Action, typename Result = std::invoke_result_t<Action, Instance&>>
    static Result guarded(plugsim_agent* agent, Action action) noexcept {
        auto& self = *static_cast<Instance*>(agent);
        try {
            return action(self);
        } catch (const std::exception& error) {
            if (self.misuse_.empty()) {
                self.misuse_ = error.what();
            }
        }
        if constexpr (!std::is_void_v<Result>) {
            return Result{};
        }
    }

    static ChargerServices& charger(Instance& self) {
        if (self.charger_ == nullptr) {
            throw std::logic_error{"its coordinator role called a function of the charger role"};
        }
        return *self.charger_;
    }
    static CoordinatorServices& coordinator(Instance& self) {
        if (self.coordinator_ == nullptr) {
            throw std::logic_error{"its charger role called a function of the coordinator role"};
        }
        return *self.coordinator_;
    }
    static std::uint32_t checked(Instance& self, std::uint32_t charger) {
        if (const auto count = coordinator(self).charger_count(); charger >= count) {
            throw std::out_of_range{fmt::format("it named charger {}, but there are {}, from 0", charger, count)};
        }
        return charger;
    }
    static double finite(double power_kw) {
        if (!std::isfinite(power_kw)) {
            throw std::domain_error{fmt::format("it gave a set-point of {} kW, which must be a finite number",
                                                std::isnan(power_kw) ? "NaN" : "infinite")};
        }
        return power_kw;
    }
    template <typename Lookup>
    static std::invoke_result_t<Lookup, Time&> step(plugsim_time* until, Lookup lookup) {
        Time end = engine::never;
        const auto value = lookup(end);
        if (until != nullptr) {
            *until = end.time_since_epoch().count();
        }
        return value;
    }
};

}  // namespace plugsim::host
