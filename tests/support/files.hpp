// Files for tests: scratch folders, the project's own folders and the real data, which is not part of the project.
#pragma once

#include <gtest/gtest.h>

#include <filesystem>
#include <string>
#include <string_view>

namespace plugsim::tests {

std::filesystem::path source_dir();
std::filesystem::path binary_dir();
/// The folder that holds `data/` and `acceptance/`. It may be absent.
std::filesystem::path shared_dir();

std::string contents_of(const std::filesystem::path& path);

/// A folder that is removed with the object.
class Scratch {
public:
    Scratch();
    Scratch(const Scratch&) = delete;
    Scratch& operator=(const Scratch&) = delete;
    ~Scratch();

    [[nodiscard]] const std::filesystem::path& path() const { return path_; }
    std::filesystem::path write(const std::filesystem::path& name, std::string_view bytes) const;

private:
    std::filesystem::path path_;
};

/// The message of the `Error` that `action` throws, or "no error".
template <typename Error, typename Action>
std::string message_of(Action action) {
    try {
        action();
    } catch (const Error& error) {
        return error.what();
    }
    return "no error";
}

}  // namespace plugsim::tests

#define SKIP_WITHOUT_REAL_DATA()                                                         \
    if (!std::filesystem::exists(plugsim::tests::shared_dir() / "data")) {               \
        GTEST_SKIP() << "the real data is absent from " << plugsim::tests::shared_dir(); \
    }                                                                                    \
    static_assert(true)
