#include "networks/power/files/opendss/files.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cstring>

#include "scenarios/reading/text.hpp"
#include "scenarios/reading/text_file.hpp"

namespace plugsim::power::opendss {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t max_files = 100'000;

template <typename Number>
double number_at(const char* bytes) {
    Number value{};
    std::memcpy(&value, bytes, sizeof value);
    return value;
}

}  // namespace

void each_command(std::string_view text, const std::string& file,
                  const std::function<void(std::string_view, const Location&)>& visit) {
    Location where{file};
    for (bool in_comment = false; !text.empty();) {
        const std::string_view line = scenarios::trim(scenarios::take_line(text));
        ++where.line;
        // As in OpenDSS, a block comment takes whole lines.
        if (in_comment || line.starts_with("/*")) {
            in_comment = line.find("*/") == std::string_view::npos;
        } else if (!line.empty() && line[0] != '!' && !line.starts_with("//")) {
            visit(line, where);
        }
    }
}

fs::path Files::find(std::string_view name) {
    std::string slashed{name};
    std::ranges::replace(slashed, '\\', '/');
    fs::path path = folder;
    std::error_code error;
    for (const fs::path& part : fs::path{slashed}) {
        if (fs::exists(path / part, error)) {
            path /= part;
            continue;
        }
        const auto [listing, is_new] = listings_.try_emplace(path);
        if (is_new) {
            for (const auto& entry : fs::directory_iterator{path.empty() ? "." : path, error}) {
                const fs::path found = entry.path().filename();
                fs::path& kept = listing->second[scenarios::lower(found.string())];
                kept = std::max(kept, found);
            }
        }
        const auto match = listing->second.find(scenarios::lower(part.string()));
        if (match == listing->second.end()) {
            return folder / slashed;
        }
        path /= match->second;
    }
    return path;
}

std::string Files::bytes(const fs::path& path, const Location& named_at) {
    std::string content = scenarios::read_bytes(path, named_at);
    bytes_read_ += content.size();
    if (++files_read_ > max_files || bytes_read_ > scenarios::max_file_bytes) {
        throw InputError{named_at, fmt::format("the script reads more than {} files or {} MiB, counting each time that "
                                               "a file is named. Remove repeated redirects.",
                                               max_files, scenarios::max_file_bytes >> 20)};
    }
    return content;
}

std::string Files::text(const fs::path& path, const Location& named_at) {
    return scenarios::decode_text(bytes(path, named_at), path.string()).utf8;
}

std::vector<double> Files::binary(const Word& file, std::size_t size) {
    const std::string content = bytes(find(file.text), *file.where);
    if (content.size() % size != 0 || content.size() / size > max_points) {
        file.refuse(fmt::format("must hold at most {} numbers of {} bytes each.", max_points, size));
    }
    std::vector<double> values;
    for (std::size_t at = 0; at < content.size(); at += size) {
        values.push_back(size == sizeof(float) ? number_at<float>(&content[at]) : number_at<double>(&content[at]));
        if (!std::isfinite(values.back())) {
            file.refuse(fmt::format("holds something that is not a number at byte {}.", at));
        }
    }
    return values;
}

std::vector<double> Files::rows(std::string_view form, const Word& file, std::size_t most, std::size_t width,
                                std::size_t first_column, bool header) {
    if (form == "sngfile" || form == "dblfile") {
        return binary(file, form == "sngfile" ? sizeof(float) : sizeof(double));
    }
    const fs::path path = find(file.text);
    const std::string content = text(path, *file.where);
    Location where{path.string()};
    const std::size_t lines = std::ranges::count(scenarios::trim(content), '\n') + (header ? 0 : 1);
    if (lines > max_points) {
        throw InputError{where, fmt::format("the file has more than {} rows. Use a longer interval.", max_points)};
    }
    std::vector<double> values;
    int empty_line = 0;
    for (std::string_view rest = content; !rest.empty() && values.size() < most * width;) {
        ++where.line;
        const std::vector<Word> cells = split(scenarios::take_line(rest), where);
        if (header && where.line == 1) {
            continue;
        }
        if (std::ranges::all_of(cells, &std::string_view::empty, &Word::text)) {
            empty_line = empty_line > 0 ? empty_line : where.line;
            continue;
        }
        if (empty_line > 0) {
            throw InputError{{where.file, empty_line},
                             "the row is empty, which OpenDSS takes for zero. Write its value, or remove it."};
        }
        if (cells.size() < first_column + width) {
            throw InputError{where, fmt::format("the row is too short. Give {} values.", first_column + width)};
        }
        if (!warning && first_column == 0 && cells.size() > width && !cells[width].text.empty()) {
            warning =
                where.say(fmt::format("as in OpenDSS, all after the first {} of a row is ignored. A decimal "
                                      "comma must be a point.",
                                      scenarios::counted(width, "value")));
        }
        for (std::size_t column = 0; column < width; ++column) {
            values.push_back(cells[first_column + column].number());
        }
    }
    return values;
}

std::vector<double> Files::numbers(const Word& list, std::size_t most) {
    if (list.text.find('=') == std::string_view::npos) {
        return list.numbers();
    }
    static const Names forms{"file sngfile dblfile"};
    static const Names settings{"column header"};
    const std::vector<Word> words = split(list.text, *list.where);
    if (words.empty()) {
        return {};
    }
    std::size_t column = 1;
    bool header = false;
    for (const Word& word : std::span{words}.subspan(1)) {
        if (settings.find(word.name, "setting of a file", *list.where) == 0) {
            column = word.whole(1, max_points);
        } else {
            header = word.yes();
        }
    }
    return rows(forms[forms.find(words[0].name, "kind of file", *list.where)], words[0], most, 1, column - 1, header);
}

}  // namespace plugsim::power::opendss
