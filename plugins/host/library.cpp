#include "plugins/host/library.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <boost/dll/shared_library.hpp>
#include <cstdlib>
#include <set>
#include <sstream>

#include "engine/home.hpp"

namespace plugsim::host {
namespace {

using scenarios::InputError;
using scenarios::Location;

constexpr std::size_t max_parameters = 1000;
// The ends of the structs as version 1.0 has them. Fields that are added later must be read by size.
constexpr std::size_t least_plugin_size = offsetof(plugsim_plugin, extension) + sizeof(void*);
constexpr std::size_t least_role_size = offsetof(plugsim_role, ceiling_kw) + sizeof(void*);
constexpr std::size_t least_parameter_size = offsetof(plugsim_parameter, help) + sizeof(void*);

[[noreturn]] void refuse(const Location& where, const std::string& plugin, std::string_view problem) {
    throw InputError{where, fmt::format("plugin \"{}\" {}", plugin, problem)};
}

bool sound(const plugsim_role* role) {
    return role == nullptr || (role->size >= least_role_size && role->create != nullptr && role->destroy != nullptr &&
                               role->handle != nullptr);
}

bool sound(const plugsim_parameter& parameter) {
    return parameter.size >= least_parameter_size && parameter.name != nullptr && parameter.kind <= PLUGSIM_TEXT &&
           (parameter.kind != PLUGSIM_CHOICE || parameter.choices != nullptr);
}

}  // namespace

Library::Library(const plugsim_plugin* descriptor, const Location& named_at)
    : Library{descriptor, descriptor->name, named_at} {}

Library::Library(const plugsim_plugin* descriptor, std::string name, const Location& named_at)
    : descriptor_{descriptor}, name_{std::move(name)} {
    if (descriptor == nullptr) {
        refuse(named_at, name_, "returns no descriptor from plugsim_entry. Return a static plugsim_plugin.");
    }
    if (descriptor->abi_major != PLUGSIM_ABI_MAJOR || descriptor->abi_minor > PLUGSIM_ABI_MINOR) {
        refuse(named_at, name_,
               fmt::format("was built for version {}.{} of the plugin interface, and this plugsim has version {}.{}. "
                           "Rebuild it against this SDK, or update plugsim.",
                           descriptor->abi_major, descriptor->abi_minor, PLUGSIM_ABI_MAJOR, PLUGSIM_ABI_MINOR));
    }
    if (descriptor->size < least_plugin_size || descriptor->name == nullptr) {
        refuse(named_at, name_, "has an incomplete descriptor. Set its size to sizeof(plugsim_plugin), and its name.");
    }
    if (name_ != descriptor->name) {
        refuse(named_at, name_, fmt::format("calls itself \"{0}\". Name its file {0}.so.", descriptor->name));
    }
    if (descriptor->charger == nullptr && descriptor->coordinator == nullptr) {
        refuse(named_at, name_, "has no role. Give it a charger role, a coordinator role or both.");
    }
    if (!sound(descriptor->charger) || !sound(descriptor->coordinator) ||
        descriptor->coordinator_agent > PLUGSIM_SCHEDULE_BUILDER) {
        refuse(named_at, name_, "has an incomplete role. Set its size, create, destroy and handle, and a known agent.");
    }
    for (const auto* next = descriptor->parameters; next != nullptr && *next != nullptr; ++next) {
        if (parameters_.size() == max_parameters || !sound(**next)) {
            refuse(named_at, name_,
                   fmt::format("declares parameter {} incompletely. Set its size, name and kind, and end the list "
                               "with NULL.",
                               parameters_.size() + 1));
        }
        if (std::ranges::find(parameters_, std::string_view{(*next)->name}, &plugsim_parameter::name) !=
            parameters_.end()) {
            refuse(named_at, name_, fmt::format("declares the parameter \"{}\" twice. Rename one.", (*next)->name));
        }
        parameters_.push_back(*next);
    }
}

Library Library::load(const std::filesystem::path& file, const Location& named_at) {
    const std::string name = file.stem();
    auto shared = std::make_shared<boost::dll::shared_library>();
    try {
        shared->load(std::filesystem::absolute(file).string(), boost::dll::load_mode::rtld_now);
    } catch (const std::exception& error) {
        refuse(named_at, name,
               fmt::format("cannot be loaded from {}: {}. Rebuild it as a shared library for this machine.",
                           file.string(), error.what()));
    }
    if (!shared->has("plugsim_entry")) {
        refuse(named_at, name,
               fmt::format("({}) does not export the symbol plugsim_entry. Define it as plugsim/abi.h declares it, "
                           "or with PLUGSIM_PLUGIN.",
                           file.string()));
    }
    Library library{shared->get<const plugsim_plugin*()>("plugsim_entry")(), name, named_at};
    library.handle_ = shared;
    library.file_ = file;
    return library;
}

Library Library::defined_by(const std::filesystem::path& source, const plugsim_plugin* descriptor) {
    Library library{descriptor};
    library.file_ = source;
    return library;
}

std::vector<std::string> Library::roles() const {
    std::vector<std::string> roles;
    if (descriptor_->charger != nullptr) {
        roles.emplace_back("charger");
    }
    if (descriptor_->coordinator != nullptr) {
        roles.emplace_back(descriptor_->coordinator_agent == PLUGSIM_CONCENTRATOR ? "concentrator"
                                                                                  : "schedule builder");
    }
    return roles;
}

std::vector<Library>& provided_plugins() {
    static std::vector<Library> provided;
    return provided;
}

Catalogue::Catalogue(std::vector<std::filesystem::path> folders) : folders_{std::move(folders)} {
    for (const auto& folder : folders_) {
        if (!std::filesystem::is_directory(folder)) {
            throw InputError{{folder}, "there is no such folder. Name the folder that holds the plugins' .so files."};
        }
    }
    const char* variable = std::getenv("PLUGSIM_PLUGIN_PATH");
    std::istringstream listed{variable != nullptr ? variable : ""};
    for (std::string folder; std::getline(listed, folder, ':');) {
        if (!folder.empty()) {
            folders_.emplace_back(folder);
        }
    }
    folders_.push_back(engine::home() / "lib/plugsim");
}

std::vector<std::string> Catalogue::names() const {
    std::set<std::string> names;
    for (const auto& folder : folders_) {
        std::error_code absent;
        for (const auto& entry : std::filesystem::directory_iterator{folder, absent}) {
            if (entry.path().extension() == ".so") {
                names.insert(entry.path().stem());
            }
        }
    }
    return {names.begin(), names.end()};
}

Library Catalogue::load(const std::string& name, const Location& named_at) const {
    if (name.find('/') != std::string::npos || name.ends_with(".so")) {
        refuse(named_at, name, "is a path. Give the plugin's name, and its folder with --plugin-dir.");
    }
    if (const auto found = std::ranges::find(provided_plugins(), name, &Library::name);
        found != provided_plugins().end()) {
        return *found;
    }
    for (const auto& folder : folders_) {
        std::error_code unusable;
        if (const auto file = folder / (name + ".so"); std::filesystem::exists(file, unusable)) {
            return Library::load(file, named_at);
        }
    }
    throw InputError{named_at, fmt::format("unknown plugin \"{}\". {} For one of your own, add --plugin-dir FOLDER.",
                                           name, scenarios::suggest(name, names()))};
}

}  // namespace plugsim::host
