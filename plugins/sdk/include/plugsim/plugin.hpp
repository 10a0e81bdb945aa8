// The one header that a C++ plugin includes. It turns controller classes into the C descriptor:
//
//     PLUGSIM_PLUGIN(plugsim::Plugin{"my-strategy", "What it does, in a line."}.charger<MyStrategy>())
//
// The folder detail/ and the namespace `detail` are no part of the interface, and can change in any release.
#pragma once

#include <plugsim/controllers.hpp>
#include <plugsim/detail/role.hpp>
#include <plugsim/params.hpp>

#include <concepts>
#include <vector>

namespace plugsim {

/// What a plugin declares. Its texts must outlive it, as literals do.
class Plugin {
public:
    /// `name` is also the library's file name, without ".so".
    Plugin(const char* name, const char* summary, const char* version = "1") {
        descriptor_.size = sizeof descriptor_;
        descriptor_.abi_major = PLUGSIM_ABI_MAJOR;
        descriptor_.abi_minor = PLUGSIM_ABI_MINOR;
        descriptor_.name = name;
        descriptor_.version = version;
        descriptor_.summary = summary;
    }

    Plugin& parameter(const Parameter& declared) {
        parameters_.push_back({sizeof(plugsim_parameter), declared.kind, declared.name, declared.unit,
                               declared.default_text, declared.min, declared.max, declared.choices, declared.help});
        return *this;
    }
    Plugin& parameters(std::span<const Parameter> declared) {
        for (const Parameter& one : declared) {
            parameter(one);
        }
        return *this;
    }

    /// A scenario without these is refused before it runs.
    Plugin& needs_battery() {
        descriptor_.needs |= PLUGSIM_NEEDS_BATTERY;
        return *this;
    }
    Plugin& needs_topology() {
        descriptor_.needs |= PLUGSIM_NEEDS_TOPOLOGY;
        return *this;
    }

    template <std::derived_from<ChargerController> Controller>
    Plugin& charger() {
        descriptor_.charger = &detail::Role<Controller>::table;
        return *this;
    }
    template <std::derived_from<CoordinatorController> Controller>
    Plugin& concentrator() {
        descriptor_.coordinator = &detail::Role<Controller>::table;
        descriptor_.coordinator_agent = PLUGSIM_CONCENTRATOR;
        return *this;
    }
    template <std::derived_from<CoordinatorController> Controller>
    Plugin& schedule_builder() {
        concentrator<Controller>().descriptor_.coordinator_agent = PLUGSIM_SCHEDULE_BUILDER;
        return *this;
    }

    /// Valid for as long as this object is neither changed nor destroyed.
    const plugsim_plugin* descriptor() {
        pointers_.clear();
        for (const plugsim_parameter& declared : parameters_) {
            pointers_.push_back(&declared);
        }
        pointers_.push_back(nullptr);
        descriptor_.parameters = pointers_.data();
        return &descriptor_;
    }

private:
    plugsim_plugin descriptor_{};
    std::vector<plugsim_parameter> parameters_;
    std::vector<const plugsim_parameter*> pointers_;
};

}  // namespace plugsim

#define PLUGSIM_PLUGIN(...)                                                  \
    extern "C" const plugsim_plugin* plugsim_entry(void) {                   \
        static plugsim::Plugin plugin = __VA_ARGS__;                         \
        static const plugsim_plugin* const descriptor = plugin.descriptor(); \
        return descriptor;                                                   \
    }
