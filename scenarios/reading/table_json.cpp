// Reads a list of JSON records, such as ACN-Data's, as the table that table.hpp declares.
// The records are located first and parsed one by one: that gives each its line, and saves those of a download that
// was cut short.
#include <fmt/format.h>
#include <simdjson.h>

#include <map>
#include <numeric>

#include "scenarios/reading/table.hpp"
#include "scenarios/reading/text.hpp"

namespace plugsim::scenarios {
namespace {

constexpr std::size_t max_depth = 64;

struct Record {
    std::size_t at;
    std::size_t size;
    int line;
};

class RecordFinder {
public:
    RecordFinder(std::string_view text, const Source& source) : text_{text}, source_{source} {}

    /// ACN-Data's "_items", or the documents if there is one on each line, or else the longest list of objects.
    std::vector<Record> find() && {
        for (at_ = 0; at_ < text_.size(); ++at_) {
            step();
        }
        List* best = &documents_;
        if (lists_.contains("_items")) {
            best = &lists_["_items"];
        } else if (documents_.records.size() < 2 && !lists_.empty()) {
            best = &std::ranges::max_element(lists_, {}, [](const auto& list) {
                        return list.second.records.size();
                    })->second;
        }
        if (best->stray_line > 0) {
            source_.fail(
                best->stray_line,
                R"(this entry is not a JSON object. Give a list with one object a row, as in [{"time": ..., "kw": ...}].)");
        }
        if (!open_.empty() && best->records.empty()) {
            source_.fail(line_, "the JSON breaks off before its first record ends. Download it again.");
        }
        if (!open_.empty()) {
            source_.warn(line_, fmt::format("the JSON breaks off here, after {}. Download it again to get the rest.",
                                            counted(best->records.size(), "whole record")));
        }
        return std::move(best->records);
    }

private:
    struct List {
        std::vector<Record> records;
        int stray_line = 0;
    };
    struct Bracket {
        std::size_t at;
        int line;
        List* list;  ///< set for an array that is inside no other
    };

    List* enclosing_list() { return open_.empty() ? &documents_ : open_.back().list; }

    void step() {
        const char letter = text_[at_];
        line_ += letter == '\n' ? 1 : 0;
        if (letter == '}' || letter == ']') {
            close(letter);
            return;
        }
        const bool expected = letter == '{' || letter == ',' || letter == ' ' || letter == '\n' || letter == '\t' ||
                              (letter == '[' && open_.empty());
        if (List* list = enclosing_list(); list != nullptr && !expected && list->stray_line == 0) {
            list->stray_line = line_;
        }
        if (letter == '"') {
            skip_string();
        } else if (letter == '{' || letter == '[') {
            if (open_.size() == max_depth) {
                source_.fail(line_, fmt::format("the JSON is nested more than {} deep. Give a flat list of records.",
                                                max_depth));
            }
            const bool outermost = letter == '[' && arrays_++ == 0;
            open_.push_back({at_, line_, outermost ? &lists_[open_.empty() ? "" : last_string_] : nullptr});
        }
    }

    void skip_string() {
        const std::size_t from = ++at_;
        for (; at_ < text_.size() && text_[at_] != '"'; at_ += text_[at_] == '\\' ? 2 : 1) {
            if (text_[at_] == '\n' && !trim(text_.substr(at_)).empty()) {
                source_.fail(line_, "a JSON string does not close on this line. Add the missing quote.");
            }
        }
        last_string_ = text_.substr(from, at_ - from);
    }

    void close(char letter) {
        if (open_.empty() || text_[open_.back().at] != (letter == '}' ? '{' : '[')) {
            source_.fail(line_,
                         fmt::format("this \"{}\" closes nothing. Repair the JSON, or export it again.", letter));
        }
        const Bracket opening = open_.back();
        open_.pop_back();
        if (letter == ']') {
            --arrays_;
        } else if (List* list = enclosing_list()) {
            list->records.push_back({opening.at, at_ + 1 - opening.at, opening.line});
        }
    }

    std::string_view text_;
    const Source& source_;
    std::size_t at_ = 0;
    int line_ = 1;
    std::size_t arrays_ = 0;
    std::string_view last_string_;
    std::vector<Bracket> open_;
    List documents_;
    std::map<std::string_view, List> lists_;
};

class Flattener {
public:
    Flattener(Table& table, std::size_t rows, const Source& source) : table_{table}, rows_{rows}, source_{source} {}

    void add_row(simdjson::dom::element record, int line) {
        places_.assign(table_.names.size(), {});
        line_ = line;
        add(record);
        for (const auto& [at, size] : places_) {
            table_.cells.add(at, size);
        }
        table_.cells.close_row(line);
    }

private:
    // Nested keys are joined by dots. A list stands for its first entry: in ACN-Data, what the driver said on arrival.
    void add(simdjson::dom::element value) {
        if (simdjson::dom::object object; value.get(object) == simdjson::SUCCESS) {
            const std::size_t parent = path_.size();
            for (const auto field : object) {
                constexpr std::size_t longest_key = 200;
                path_.append(parent == 0 ? "" : ".").append(field.key.substr(0, longest_key));
                add(field.value);
                path_.resize(parent);
            }
        } else if (simdjson::dom::array array; value.get(array) == simdjson::SUCCESS) {
            if (array.begin() != array.end()) {
                add(*array.begin());
            }
        } else if (std::string_view text; value.get(text) == simdjson::SUCCESS) {
            set(trim(text));
        } else if (double number = 0;
                   value.type() == simdjson::dom::element_type::DOUBLE && value.get(number) == simdjson::SUCCESS) {
            set(fmt::to_string(number));
        } else if (!value.is_null()) {
            set(simdjson::minify(value));
        }
    }

    void set(std::string_view text) {
        const auto [entry, fresh] = columns_.try_emplace(path_, columns_.size());
        if (fresh) {
            check_table_size(columns_.size(), columns_.size() * rows_, source_, line_);
            table_.names.push_back(path_);
            places_.emplace_back();
        }
        places_[entry->second] = {table_.cells.text.size(), text.size()};
        table_.cells.text += text;
    }

    Table& table_;
    std::size_t rows_;
    const Source& source_;
    int line_ = 0;
    std::string path_;
    std::map<std::string, std::size_t> columns_;
    std::vector<std::pair<std::size_t, std::size_t>> places_;
};

}  // namespace

Table tabulate_json(std::string text, const Source& source) {
    source.fact("format", "JSON");
    const std::vector<Record> records = RecordFinder{text, source}.find();
    text.append(simdjson::SIMDJSON_PADDING, ' ');
    Table table;
    Flattener flattener{table, records.size(), source};
    simdjson::dom::parser parser;
    for (const Record& record : records) {
        simdjson::dom::element parsed;
        if (const auto error = parser.parse(text.data() + record.at, record.size, false).get(parsed)) {
            source.fail(record.line, fmt::format("the record that opens here is not valid JSON ({}). Repair it, or "
                                                 "set {} if the file is not UTF-8.",
                                                 simdjson::error_message(error), source.option("encoding")));
        }
        flattener.add_row(parsed, record.line);
    }
    table.data_rows.resize(records.size());
    std::iota(table.data_rows.begin(), table.data_rows.end(), 0);
    return table;
}

}  // namespace plugsim::scenarios
