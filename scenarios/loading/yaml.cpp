#include "scenarios/loading/yaml.hpp"

#include <fmt/core.h>
#include <yaml-cpp/emitterstyle.h>
#include <yaml-cpp/eventhandler.h>
#include <yaml-cpp/exceptions.h>
#include <yaml-cpp/yaml.h>

#include <algorithm>
#include <map>
#include <optional>
#include <set>
#include <sstream>
#include <utility>

#include "scenarios/reading/text.hpp"

namespace plugsim::scenarios {
namespace {

InputError too_deep(const Location& where) {
    return {where, fmt::format("this is nested more than {} deep. Check for an alias that refers to itself.",
                               max_scenario_depth)};
}

InputError too_many_values(const Location& where) {
    return {where, fmt::format("with its aliases expanded, the file has more than {} values or {} MiB. Move long lists "
                               "into CSV files.",
                               max_scenario_nodes, 4 * max_scenario_bytes >> 20)};
}

InputError not_yaml(const Location& where, std::string_view cause) {
    return {where, fmt::format("this is not valid YAML ({}). Check the indentation, colons, quotes and brackets here "
                               "and on the line before.",
                               cause)};
}

// A line outside brackets gives a value for each "- " and ": ", and at least one.
std::size_t entries_in(std::string_view line) {
    line = line.substr(0, line.find_first_of("[{#"));
    std::size_t entries = 0;
    for (std::size_t at = 1; at < line.size(); ++at) {
        entries += line[at] == ' ' && (line[at - 1] == '-' || line[at - 1] == ':') ? 1 : 0;
    }
    return std::max<std::size_t>(entries, 1);
}

// yaml-cpp takes some tab-indented lines as part of the value above them. It also takes seconds over a million
// values, and holds all that stands between brackets in memory, so what is plainly past the limits is refused here.
void screen_lines(std::string_view text, Location where) {
    constexpr std::size_t most_open_brackets = 10'000;
    std::size_t open = 0;
    std::size_t items = 0;
    for (; !text.empty(); where.line += where.line > 0 ? 1 : 0) {
        const std::string_view line = take_line(text);
        const std::size_t first = line.find_first_not_of(" \t");
        if (first == std::string_view::npos || line[first] == '#') {
            continue;
        }
        if (line.find('\t') < first) {
            throw InputError{where, "this line is indented with a tab, which YAML forbids. Indent it with spaces."};
        }
        items += open == 0 ? entries_in(line) : 0;
        for (const char letter : line) {
            const bool opens = letter == '[' || letter == '{';
            const bool closes = open > 0 && (letter == ']' || letter == '}');
            open += static_cast<int>(opens) - static_cast<int>(closes);
            items += static_cast<int>(opens || letter == ',');
            if (open > most_open_brackets) {
                throw too_deep(where);
            }
        }
        if (items > max_scenario_nodes) {
            throw too_many_values(where);
        }
    }
}

class TreeBuilder final : public YAML::EventHandler {
public:
    TreeBuilder(const std::string& source, bool has_lines)
        : root{.where = {source}}, source_{source}, has_lines_{has_lines} {}

    [[nodiscard]] Location place(const YAML::Mark& mark) const {
        return has_lines_ && !mark.is_null() ? Location{source_, mark.line + 1, mark.column + 1} : Location{source_};
    }

    void OnDocumentStart(const YAML::Mark& mark) override {
        // At a stray comma or bracket, yaml-cpp reports empty documents without end.
        if (std::exchange(document_at_, mark.pos) == mark.pos) {
            throw not_yaml(place(mark), "a stray character");
        }
        anchors_.clear();
    }
    void OnDocumentEnd() override {}

    void OnNull(const YAML::Mark& mark, YAML::anchor_t anchor) override {
        open(Node::Kind::empty, mark, anchor);
        close();
    }
    void OnScalar(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t anchor,
                  const std::string& text) override {
        open(Node::Kind::scalar, mark, anchor, text);
        close();
    }
    void OnAlias(const YAML::Mark& mark, YAML::anchor_t anchor) override {
        const auto found = anchors_.find(anchor);
        if (found == anchors_.end()) {
            throw too_deep(place(mark));  // it stands within what it names
        }
        count_copy(found->second, open_.size(), place(mark));
        attach(found->second);
    }
    void OnSequenceStart(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t anchor,
                         YAML::EmitterStyle::value /*style*/) override {
        open(Node::Kind::list, mark, anchor);
    }
    void OnMapStart(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t anchor,
                    YAML::EmitterStyle::value /*style*/) override {
        open(Node::Kind::map, mark, anchor);
    }
    void OnSequenceEnd() override { close(); }
    void OnMapEnd() override { close(); }

    Node root;

private:
    struct Unfinished {
        Node node;
        YAML::anchor_t anchor = YAML::NullAnchor;
        // The rest are for a map.
        std::optional<Node> key;  ///< that waits for its value
        std::set<std::string> keys;
        std::vector<Node> merged;
    };

    void count_copy(const Node& node, std::size_t depth, const Location& where) {
        count(1, node.key.size() + node.text.size(), depth, where);
        for (const Node& child : node.children) {
            count_copy(child, depth + 1, where);
        }
    }

    void count(std::size_t values, std::size_t bytes, std::size_t depth, const Location& where) {
        values_ += values;
        bytes_ += bytes;
        if (depth > max_scenario_depth) {
            throw too_deep(where);
        }
        if (values_ > max_scenario_nodes || bytes_ > 4 * max_scenario_bytes) {
            throw too_many_values(where);
        }
    }

    void open(Node::Kind kind, const YAML::Mark& mark, YAML::anchor_t anchor, const std::string& text = {}) {
        const bool is_key = !open_.empty() && open_.back().node.kind == Node::Kind::map && !open_.back().key;
        Node node{.kind = kind, .text = text, .where = place(mark)};
        count(is_key ? 0 : 1, text.size(), open_.size(), node.where);
        open_.push_back({std::move(node), anchor});
    }

    void close() {
        Unfinished last = std::move(open_.back());
        open_.pop_back();
        for (Node& defaults : last.merged) {
            for (Node& child : defaults.children) {
                if (last.keys.insert(lower(child.key)).second) {
                    last.node.children.push_back(std::move(child));
                }
            }
        }
        if (last.anchor != YAML::NullAnchor) {
            count_copy(last.node, 0, last.node.where);
            anchors_[last.anchor] = last.node;
        }
        attach(std::move(last.node));
    }

    void attach(Node node) {
        if (open_.empty()) {
            if (node.kind == Node::Kind::empty) {
                return;
            }
            if (root.kind != Node::Kind::empty) {
                throw InputError{node.where, "a second YAML document begins here. Keep one scenario to a file."};
            }
            root = std::move(node);
        } else if (Unfinished& parent = open_.back(); parent.node.kind == Node::Kind::list) {
            parent.node.children.push_back(std::move(node));
        } else if (!parent.key) {
            parent.key = std::move(node);
        } else {
            node.key = std::move(parent.key->text);
            node.where = std::move(parent.key->where);
            parent.key.reset();
            add_entry(parent, std::move(node));
        }
    }

    static void add_entry(Unfinished& map, Node entry) {
        if (entry.key == "<<" && entry.kind == Node::Kind::map) {
            map.merged.push_back(std::move(entry));
        } else if (entry.key == "<<" && entry.kind == Node::Kind::list) {
            std::ranges::move(entry.children, std::back_inserter(map.merged));
        } else if (map.keys.insert(lower(entry.key)).second) {
            map.node.children.push_back(std::move(entry));
        } else {
            throw InputError{entry.where, fmt::format("the key {} is given twice. Remove one.", in_quotes(entry.key))};
        }
    }

    std::string source_;
    bool has_lines_;
    int document_at_ = -1;
    std::vector<Unfinished> open_;
    std::map<YAML::anchor_t, Node> anchors_;
    std::size_t values_ = 0;
    std::size_t bytes_ = 0;
};

}  // namespace

Node parse_yaml(const std::string& text, const std::string& source, bool has_lines) {
    screen_lines(text, {source, has_lines ? 1 : 0});
    TreeBuilder builder{source, has_lines};
    try {
        std::istringstream stream{text};
        YAML::Parser parser{stream};
        while (parser.HandleNextDocument(builder)) {
        }
    } catch (const YAML::Exception& error) {
        throw not_yaml(builder.place(error.mark), error.msg);
    }
    return std::move(builder.root);
}

}  // namespace plugsim::scenarios
