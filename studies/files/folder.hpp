// Writes a set of result files all or not at all, and never over earlier ones unless asked to.
#pragma once

#include <cstdio>
#include <filesystem>
#include <map>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace plugsim::studies {

/// Throws for the write that has just failed, going by errno.
[[noreturn]] void cannot_write(const std::filesystem::path& path);

class OutputFile {
public:
    OutputFile(const std::filesystem::path& path, std::filesystem::path shown);
    void write(std::string_view text);
    void close();

private:
    std::filesystem::path shown_;
    std::unique_ptr<std::FILE, int (*)(std::FILE*)> file_;
};

class OutputFolder {
public:
    /// Throws an InputError if the folder cannot be written, or if it holds one of `names` and `replace` is not set.
    /// One of the `inputs` is never replaced.
    OutputFolder(std::filesystem::path folder, std::vector<std::string> names, bool replace,
                 std::span<const std::string> inputs = {});
    OutputFolder(const OutputFolder&) = delete;
    OutputFolder& operator=(const OutputFolder&) = delete;
    /// Removes whatever was not committed.
    ~OutputFolder();

    /// One of the names. It is written out of sight until `commit`.
    OutputFile& file(const std::string& name);
    /// Puts the files in place. Earlier files of the names that were not written are removed, as they would mislead.
    void commit();

private:
    void discard() noexcept;

    std::filesystem::path folder_;
    std::vector<std::string> names_;
    std::vector<std::filesystem::path> made_;  // the folders that did not exist, innermost first
    std::filesystem::path staging_;
    std::shared_ptr<void> held_;  // a lock, which tells others that `staging_` is in use
    std::map<std::string, OutputFile> files_;
};

/// One file, by the same rules. Its place is claimed at once, and it is written by `save` or not at all.
class SingleFile {
public:
    SingleFile(const std::filesystem::path& path, bool replace, std::span<const std::string> inputs = {})
        : name_{path.filename()}, folder_{path.parent_path(), {name_}, replace, inputs} {}
    void save(std::string_view text) {
        folder_.file(name_).write(text);
        folder_.commit();
    }

private:
    std::string name_;
    OutputFolder folder_;
};

/// `out` itself if it ends in .json, and otherwise the file of that name in it.
inline std::filesystem::path json_file(const std::filesystem::path& out, const std::string& name) {
    return out.extension() == ".json" ? out : out / name;
}

}  // namespace plugsim::studies
