// `plugsim new plugin`: a project that builds against the SDK of this plugsim.
#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "engine/home.hpp"
#include "scenarios/reading/text.hpp"
#include "scenarios/reading/text_file.hpp"
#include "studies/files/folder.hpp"
#include "tools/cli/commands/commands.hpp"
#include "tools/cli/commands/terminal.hpp"

namespace plugsim::cli {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t longest_name = 64;
// The plugin's name is also that of its CMake target.
constexpr std::array<std::string_view, 8> reserved{"all",     "clean", "help",    "install",
                                                   "package", "test",  "plugins", "preinstall"};

void check_name(const std::string& name) {
    const auto allowed = [](char letter) {
        return scenarios::is_letter(letter) || scenarios::is_digit(letter) || letter == '-' || letter == '_';
    };
    if (name.empty() || name.size() > longest_name || !scenarios::is_letter(name.front()) ||
        !std::ranges::all_of(name, allowed)) {
        throw scenarios::InputError{
            {},
            fmt::format("a plugin cannot be named {}. Give up to {} letters, digits, hyphens and underscores, with a "
                        "letter first, as in: plugsim new plugin soft-start",
                        scenarios::in_quotes(name), longest_name)};
    }
    const bool bundled = fs::exists(engine::home() / "lib/plugsim" / (name + ".so"));
    if (bundled || std::ranges::count(reserved, name) > 0) {
        throw scenarios::InputError{
            {},
            fmt::format("the name {0} is taken by {1}. Choose another, such as my-{2}.", scenarios::in_quotes(name),
                        bundled ? "a bundled plugin" : "CMake", name)};
    }
}

std::string replaced(std::string text, std::string_view mark, std::string_view value) {
    for (std::size_t at = text.find(mark); at != std::string::npos; at = text.find(mark, at + value.size())) {
        text.replace(at, mark.size(), value);
    }
    return text;
}

}  // namespace

int create_plugin(const std::string& place, bool replace) {
    const fs::path path = fs::path{place}.has_filename() ? fs::path{place} : fs::path{place}.parent_path();
    const std::string name = path.filename();
    check_name(name);
    const std::vector<std::string> files{"CMakeLists.txt", "README.md", "plugin.cpp", "plugin_test.cpp",
                                         "scenario.yaml"};
    studies::OutputFolder folder{path, files, replace};
    for (const std::string& file : files) {
        const std::string text =
            scenarios::read_bytes(engine::home() / "share/plugsim/plugin-template" / (file + ".in"));
        folder.file(file).write(replaced(replaced(text, "@name@", name), "@home@", engine::home().string()));
    }
    folder.commit();
    fmt::print("{}", table({{fmt::format("Wrote {}. Edit plugin.cpp, and in that folder run:", path.string())},
                            {"  cmake -B build && cmake --build build && ctest --test-dir build"},
                            {"  plugsim compare scenario.yaml --plugin-dir build/plugins"}}));
    return 0;
}

}  // namespace plugsim::cli
