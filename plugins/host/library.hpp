// Finds plugins, loads them and checks their descriptors.
#pragma once

#include <plugsim/abi.h>

#include <filesystem>
#include <memory>
#include <string>
#include <vector>

#include "scenarios/reading/input_error.hpp"

namespace plugsim::host {

/// A loaded plugin whose descriptor is sound. Copies share the library, which stays loaded while any exists.
class Library {
public:
    /// Throws an InputError that names the plugin. `named_at` is the place that asks for it.
    static Library load(const std::filesystem::path& file, const scenarios::Location& named_at = {});
    /// Checks a descriptor that is linked into the program.
    explicit Library(const plugsim_plugin* descriptor, const scenarios::Location& named_at = {});
    /// The same, for one whose behaviour is defined by the file `source`.
    static Library defined_by(const std::filesystem::path& source, const plugsim_plugin* descriptor);

    [[nodiscard]] const std::string& name() const { return name_; }
    [[nodiscard]] const plugsim_plugin& descriptor() const { return *descriptor_; }
    [[nodiscard]] const std::vector<const plugsim_parameter*>& parameters() const { return parameters_; }
    [[nodiscard]] const std::filesystem::path& file() const { return file_; }
    /// Its PLUGSIM_NEEDS_ bits.
    [[nodiscard]] std::uint32_t needs() const { return descriptor_->needs; }
    /// Of "charger", "concentrator" and "schedule builder".
    [[nodiscard]] std::vector<std::string> roles() const;

private:
    Library(const plugsim_plugin* descriptor, std::string name, const scenarios::Location& named_at);

    std::shared_ptr<void> handle_;
    const plugsim_plugin* descriptor_;
    std::string name_;
    std::filesystem::path file_;
    std::vector<const plugsim_parameter*> parameters_;
};

/// Plugins that the program itself provides, such as Python classes. Forked workers inherit them.
std::vector<Library>& provided_plugins();

/// Where plugins are looked for: among the provided ones, then in the given folders, then in those of
/// PLUGSIM_PLUGIN_PATH, then among the bundled ones.
class Catalogue {
public:
    explicit Catalogue(std::vector<std::filesystem::path> folders = {});

    /// Every plugin's name, sorted. Nothing is loaded.
    [[nodiscard]] std::vector<std::string> names() const;
    /// Only names are accepted, never paths, so that a scenario from elsewhere cannot run code of its own choosing.
    [[nodiscard]] Library load(const std::string& name, const scenarios::Location& named_at = {}) const;

private:
    std::vector<std::filesystem::path> folders_;
};

}  // namespace plugsim::host
