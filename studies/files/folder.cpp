#include "studies/files/folder.hpp"

#include <dirent.h>
#include <fmt/core.h>
#include <sys/file.h>

#include <algorithm>
#include <csignal>
#include <cstdlib>
#include <cstring>

#include "scenarios/reading/input_error.hpp"

namespace plugsim::studies {

namespace fs = std::filesystem;

namespace {

constexpr std::string_view staging_prefix = ".plugsim-partial-";

bool is_full(int cause) { return cause == ENOSPC || cause == EDQUOT; }

/// Null if another process holds the folder.
std::shared_ptr<void> hold(const fs::path& folder) {
    DIR* opened = opendir(folder.c_str());
    if (opened == nullptr) {
        return nullptr;
    }
    const std::shared_ptr<DIR> held{opened, closedir};
    return flock(dirfd(opened), LOCK_EX | LOCK_NB) == 0 ? held : nullptr;
}

// A process that is killed leaves its files behind. An empty folder may be one that is only just being set up.
void remove_abandoned(const fs::path& folder) {
    std::error_code ignored;
    for (const fs::path& path : fs::directory_iterator{folder, ignored}) {
        if (path.filename().string().starts_with(staging_prefix) && !fs::is_empty(path, ignored) && hold(path)) {
            fs::remove_all(path, ignored);
        }
    }
}

// Ctrl-C between two renamings would leave a mixture of earlier and new results.
class SignalsDeferred {
public:
    SignalsDeferred() {
        sigset_t all;
        sigfillset(&all);
        pthread_sigmask(SIG_BLOCK, &all, &before_);
    }
    SignalsDeferred(const SignalsDeferred&) = delete;
    SignalsDeferred& operator=(const SignalsDeferred&) = delete;
    ~SignalsDeferred() { pthread_sigmask(SIG_SETMASK, &before_, nullptr); }

private:
    sigset_t before_{};
};

}  // namespace

void cannot_write(const fs::path& path) {
    const int cause = errno;
    throw std::runtime_error{fmt::format("{}: cannot write: {}. Earlier results are unchanged.{}", path.string(),
                                         std::strerror(cause),
                                         is_full(cause) ? " Make room, and repeat the command." : "")};
}

OutputFile::OutputFile(const fs::path& path, fs::path shown)
    : shown_{std::move(shown)}, file_{std::fopen(path.c_str(), "wb"), std::fclose} {
    if (!file_) {
        cannot_write(shown_);
    }
}

void OutputFile::write(std::string_view text) {
    if (std::fwrite(text.data(), 1, text.size(), file_.get()) != text.size()) {
        cannot_write(shown_);
    }
}

void OutputFile::close() {
    if (std::fclose(file_.release()) != 0) {
        cannot_write(shown_);
    }
}

OutputFolder::OutputFolder(fs::path folder, std::vector<std::string> names, bool replace,
                           std::span<const std::string> inputs)
    : folder_{folder.empty() ? "." : std::move(folder)}, names_{std::move(names)} {
    std::error_code error;
    for (const std::string& name : names_) {
        if (std::ranges::any_of(inputs,
                                [&](const auto& input) { return fs::equivalent(input, folder_ / name, error); })) {
            throw scenarios::InputError{{(folder_ / name).lexically_normal()},
                                        "this is an input, and saving would replace it. Choose another place."};
        }
    }
    for (const std::string& name : names_) {
        const fs::file_status status = fs::symlink_status(folder_ / name, error);
        if (fs::exists(status) && (!replace || fs::is_directory(status))) {
            throw scenarios::InputError{{(folder_ / name).lexically_normal()},
                                        "this already exists. Choose another place, or add --force to replace a file."};
        }
    }
    for (fs::path missing = folder_; missing.has_relative_path() && !fs::exists(fs::symlink_status(missing, error));
         missing = missing.parent_path()) {
        made_.push_back(missing);
    }
    fs::create_directories(folder_, error);
    remove_abandoned(folder_);
    std::string pattern = (folder_ / staging_prefix).string() + "XXXXXX";
    if (error || mkdtemp(pattern.data()) == nullptr) {
        const int cause = error ? error.value() : errno;
        discard();
        if (is_full(cause)) {
            errno = cause;
            cannot_write(folder_);
        }
        throw scenarios::InputError{
            {folder_}, fmt::format("cannot write in this folder: {}. Choose another.", std::strerror(cause))};
    }
    staging_ = pattern;
    held_ = hold(staging_);
}

OutputFolder::~OutputFolder() { discard(); }

void OutputFolder::discard() noexcept {
    std::error_code ignored;
    files_.clear();
    if (!staging_.empty()) {
        fs::remove_all(staging_, ignored);
    }
    for (const fs::path& folder : made_) {
        fs::remove(folder, ignored);  // only if it is empty
    }
}

OutputFile& OutputFolder::file(const std::string& name) {
    return files_.try_emplace(name, staging_ / name, folder_ / name).first->second;
}

void OutputFolder::commit() {
    for (auto& [name, file] : files_) {
        file.close();
    }
    const SignalsDeferred deferred;
    for (const std::string& name : names_) {
        if (files_.contains(name)) {
            fs::rename(staging_ / name, folder_ / name);
        } else {
            fs::remove(folder_ / name);
        }
    }
    made_.clear();
}

}  // namespace plugsim::studies
