// The file that a table reader works on, and the way that it reports facts, warnings and errors about it.
#pragma once

#include <filesystem>
#include <string>
#include <string_view>

#include "scenarios/reading/table_options.hpp"

namespace plugsim::scenarios {

/// Counts the rows that share a trait, and keeps the first.
struct Tally {
    std::size_t count = 0;
    std::size_t first_row = 0;

    void add(std::size_t row) { first_row = count++ == 0 ? row : first_row; }
};

class Source {
public:
    /// Refuses options that no file could make right.
    Source(const std::filesystem::path& path, const TableOptions& options, Findings& findings);

    [[nodiscard]] const std::string& file() const { return file_; }
    [[nodiscard]] const TableOptions& options() const { return options_; }

    void fact(std::string topic, std::string value) const;
    void warn(int line, std::string_view message) const;
    [[noreturn]] void fail(int line, std::string_view message) const;
    /// Refuses the value that the user gave an option, at the place where it was given.
    [[noreturn]] void fail_option(std::string_view name, std::string_view value, std::string_view remedy) const;

    /// An option's name as the user would type it: "date_order", or "date_order (--date-order)".
    [[nodiscard]] std::string option(std::string_view name) const;
    /// How to name the column of a log that has this role.
    [[nodiscard]] std::string column_option(std::string_view role) const;

private:
    std::string file_;
    const TableOptions& options_;
    Findings& findings_;
};

}  // namespace plugsim::scenarios
