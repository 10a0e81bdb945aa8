// Small operations on UTF-8 text that all readers share.
#pragma once

#include <string>
#include <string_view>

namespace plugsim::scenarios {

constexpr bool is_digit(char letter) { return letter >= '0' && letter <= '9'; }
constexpr bool is_upper(char letter) { return letter >= 'A' && letter <= 'Z'; }
constexpr bool is_lower(char letter) { return letter >= 'a' && letter <= 'z'; }
constexpr bool is_letter(char letter) { return is_upper(letter) || is_lower(letter); }
constexpr bool is_ascii(char letter) { return static_cast<unsigned char>(letter) < 0x80; }

/// Without the white space at either end, no-break spaces included.
std::string_view trim(std::string_view text);
/// Takes the first line off `text`, and gives it without its line feed.
std::string_view take_line(std::string_view& text);
/// With ASCII letters in lower case.
std::string lower(std::string_view text);
/// With Latin letters stripped of accents, and full-width forms, odd spaces and dashes replaced by their ASCII kin.
std::string plain_letters(std::string_view text);
/// Whether `word` is one of the space-separated words of `list`.
bool is_among(std::string_view word, std::string_view list);

/// The length of the UTF-8 character that opens `text`, or 0 if none does.
std::size_t character_length(std::string_view text);
/// Safe to print: valid UTF-8, shortened and free of control characters.
std::string printable(std::string_view text, std::size_t most_characters = 60);
/// Printable and in double quotes.
std::string in_quotes(std::string_view text);
/// "1 row" or "2 rows".
std::string counted(std::size_t count, std::string_view noun);

}  // namespace plugsim::scenarios
