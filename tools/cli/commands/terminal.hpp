// Text for a person: messages on standard error, numbers and aligned tables.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

namespace plugsim::cli {

/// Prints a message on standard error, without the control characters that users' text may have brought into it.
void tell(std::string_view message);
void warn(const std::string& warning);
void warn(std::span<const std::string> warnings);

/// With thousands marks. A figure that would round to zero, and is not zero, shows as "<0.1" or the like.
std::string figure(double value, int decimals, bool with_sign = false);
inline std::string whole(std::uint64_t number) { return figure(static_cast<double>(number), 0); }

/// With its line end, and safe to print.
std::string line(std::string_view text);

using Row = std::vector<std::string>;
/// The first `text_columns` columns are aligned to the left, and the rest to the right.
std::string table(const std::vector<Row>& rows, std::size_t text_columns = 1);

}  // namespace plugsim::cli
