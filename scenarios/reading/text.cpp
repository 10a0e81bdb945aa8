#include "scenarios/reading/text.hpp"

#include <algorithm>

namespace plugsim::scenarios {
namespace {

char32_t code_point(std::string_view character) {
    char32_t point = static_cast<unsigned char>(character[0]);
    if (character.size() > 1) {
        point &= 0xFFU >> (character.size() + 1);
    }
    for (const char byte : character.substr(1)) {
        point = point << 6U | (static_cast<unsigned char>(byte) & 0x3FU);
    }
    return point;
}

// The ASCII stand-in for a character, or 0.
char ascii_kin(char32_t point) {
    constexpr std::string_view latin_1 = "AAAAAAACEEEEIIIIDNOOOOOxOUUUUYTsaaaaaaaceeeeiiiidnooooo/ouuuuyty";
    if (point >= 0xC0 && point <= 0xFF) {
        return latin_1[point - 0xC0];
    }
    if (point >= 0xFF01 && point <= 0xFF5E) {
        return static_cast<char>(point - 0xFF01 + '!');
    }
    if (point == 0xA0 || point == 0x202F || point == 0x3000 || (point >= 0x2000 && point <= 0x200A)) {
        return ' ';
    }
    if (point == 0x2212 || (point >= 0x2010 && point <= 0x2015)) {
        return '-';
    }
    return point == 0x2019 ? '\'' : '\0';
}

// Controls, line separators and the marks that reverse the direction of text.
bool is_control(char32_t point) {
    return point < 0x20 || (point >= 0x7F && point < 0xA0) || (point >= 0x2028 && point <= 0x202E) ||
           (point >= 0x2066 && point <= 0x2069);
}

}  // namespace

std::string_view trim(std::string_view text) {
    constexpr std::string_view no_break = "\u00A0";
    const auto is_space = [](char letter) { return letter == ' ' || letter == '\t' || letter == '\n'; };
    while (!text.empty() && (is_space(text.front()) || text.starts_with(no_break))) {
        text.remove_prefix(is_ascii(text.front()) ? 1 : no_break.size());
    }
    while (!text.empty() && (is_space(text.back()) || text.ends_with(no_break))) {
        text.remove_suffix(is_ascii(text.back()) ? 1 : no_break.size());
    }
    return text;
}

std::string_view take_line(std::string_view& text) {
    const std::string_view line = text.substr(0, text.find('\n'));
    text.remove_prefix(std::min(line.size() + 1, text.size()));
    return line;
}

std::string lower(std::string_view text) {
    std::string result{text};
    for (char& letter : result) {
        letter = is_upper(letter) ? static_cast<char>(letter - 'A' + 'a') : letter;
    }
    return result;
}

std::string plain_letters(std::string_view text) {
    std::string result;
    while (!text.empty()) {
        const std::string_view character = text.substr(0, std::max<std::size_t>(1, character_length(text)));
        const char32_t point = code_point(character);
        const bool invisible =
            (point >= 0x300 && point <= 0x36F) || point == 0xFEFF || (point >= 0x200B && point <= 0x200F);
        if (const char kin = ascii_kin(point); kin != 0) {
            result += kin;
        } else if (!invisible) {
            result += character;
        }
        text.remove_prefix(character.size());
    }
    return result;
}

bool is_among(std::string_view word, std::string_view list) {
    if (word.empty() || word.find(' ') != std::string_view::npos) {
        return false;
    }
    for (std::size_t at = list.find(word); at != std::string_view::npos; at = list.find(word, at + 1)) {
        const std::size_t end = at + word.size();
        if ((at == 0 || list[at - 1] == ' ') && (end == list.size() || list[end] == ' ')) {
            return true;
        }
    }
    return false;
}

std::size_t character_length(std::string_view text) {
    if (text.empty() || is_ascii(text[0])) {
        return text.empty() ? 0 : 1;
    }
    const auto lead = static_cast<unsigned char>(text[0]);
    const std::size_t length = lead < 0xE0 ? 2 : (lead < 0xF0 ? 3 : 4);
    const auto continues = [](char byte) { return (static_cast<unsigned char>(byte) & 0xC0U) == 0x80; };
    if (lead < 0xC2 || lead > 0xF4 || text.size() < length ||
        !std::ranges::all_of(text.substr(1, length - 1), continues)) {
        return 0;
    }
    const char32_t point = code_point(text.substr(0, length));
    const bool overlong = (length == 3 && point < 0x800) || (length == 4 && point < 0x10000);
    return overlong || point > 0x10FFFF || (point >= 0xD800 && point <= 0xDFFF) ? 0 : length;
}

std::string printable(std::string_view text, std::size_t most_characters) {
    std::string result;
    for (std::size_t shown = 0; !text.empty() && shown < most_characters; ++shown) {
        const std::string_view character = text.substr(0, character_length(text));
        if (character.empty()) {
            result += "\uFFFD";
        } else {
            result += is_control(code_point(character)) ? " " : character;
        }
        text.remove_prefix(std::max<std::size_t>(1, character.size()));
    }
    return text.empty() ? result : result + "...";
}

std::string in_quotes(std::string_view text) { return '"' + printable(text) + '"'; }

std::string counted(std::size_t count, std::string_view noun) {
    return std::to_string(count) + ' ' + std::string{noun} + (count == 1 ? "" : "s");
}

}  // namespace plugsim::scenarios
