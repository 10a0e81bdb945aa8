// Finds and reads the files that a script names, as Windows would find them, within a budget for the whole script.
#pragma once

#include <filesystem>
#include <functional>
#include <map>

#include "networks/power/files/opendss/words.hpp"

namespace plugsim::power::opendss {

class Files {
public:
    /// Where relative paths start.
    std::filesystem::path folder;
    /// About the first file that has more columns than are read.
    std::optional<std::string> warning;

    /// Takes "\" for "/", and a name in another case if the exact one is absent. The result may not exist.
    std::filesystem::path find(std::string_view name);
    std::string text(const std::filesystem::path& path, const Location& named_at);

    /// A list of numbers, or those in the file of `(file=NAME col=N header=yes)`, `(sngfile=NAME)` or `(dblfile=NAME)`.
    std::vector<double> numbers(const Word& list, std::size_t most = max_points);
    /// The rows of a file, run together. `form` is "sngfile" or "dblfile" for a binary one. Text after the `most`
    /// rows that are wanted is not read.
    std::vector<double> rows(std::string_view form, const Word& file, std::size_t most, std::size_t width,
                             std::size_t first_column = 0, bool header = false);

private:
    std::string bytes(const std::filesystem::path& path, const Location& named_at);
    std::vector<double> binary(const Word& file, std::size_t size);

    std::size_t files_read_ = 0;
    std::size_t bytes_read_ = 0;
    /// The entries of folders, by their names in lower case.
    std::map<std::filesystem::path, std::map<std::string, std::filesystem::path>> listings_;
};

/// Visits the lines of a script, trimmed, but for those that are empty or all comment.
void each_command(std::string_view text, const std::string& file,
                  const std::function<void(std::string_view, const Location&)>& visit);

}  // namespace plugsim::power::opendss
