#include "scenarios/loading/document.hpp"

#include <fmt/core.h>
#include <yaml-cpp/depthguard.h>
#include <yaml-cpp/yaml.h>

#include <algorithm>
#include <charconv>
#include <set>

#include "scenarios/reading/text.hpp"
#include "scenarios/reading/text_file.hpp"

namespace plugsim::scenarios {
namespace {

// Text that was pasted from a web page or a chat brings no-break spaces and code fences. Lines keep their numbers.
std::string without_paste_marks(std::string_view text) {
    std::string clean;
    for (std::size_t i = 0; i < text.size(); ++i) {
        if (text.substr(i, 2) == "\xC2\xA0") {
            clean += ' ';
            ++i;
        } else if ((i == 0 || text[i - 1] == '\n') && text.substr(i, 3) == "```") {
            i = std::min(text.find('\n', i), text.size()) - 1;
        } else {
            clean += text[i];
        }
    }
    return clean;
}

class Parser {
public:
    Parser(std::string source, bool has_lines) : source_{std::move(source)}, has_lines_{has_lines} {}

    Node parse(const std::string& text) {
        refuse_tabs(text);
        try {
            auto documents = YAML::LoadAll(text);
            std::erase_if(documents, [](const YAML::Node& document) { return document.IsNull(); });
            if (documents.size() > 1) {
                throw InputError{place(documents[1].Mark()),
                                 "a second YAML document begins here. Keep one scenario to a file."};
            }
            return documents.empty() ? Node{.where = {source_}} : convert(documents.front(), 0);
        } catch (const YAML::DeepRecursion& error) {
            throw too_deep(error.mark);
        } catch (const YAML::Exception& error) {
            throw InputError{place(error.mark), fmt::format("this is not valid YAML ({}). Check the indentation, "
                                                            "colons, quotes and brackets here and on the line before.",
                                                            error.msg)};
        }
    }

private:
    [[nodiscard]] Location place(const YAML::Mark& mark) const {
        return has_lines_ && !mark.is_null() ? Location{source_, mark.line + 1, mark.column + 1} : Location{source_};
    }
    [[nodiscard]] InputError too_deep(const YAML::Mark& mark) const {
        return {place(mark), fmt::format("this is nested more than {} deep. Check for an alias that refers to itself.",
                                         max_scenario_depth)};
    }

    // yaml-cpp takes some tab-indented lines as part of the value above them.
    void refuse_tabs(std::string_view text) const {
        int line = 1;
        for (std::size_t start = 0; start < text.size(); ++line) {
            const std::size_t end = std::min(text.find('\n', start), text.size());
            const std::string_view content = text.substr(start, end - start);
            const std::size_t first = content.find_first_not_of(" \t");
            if (first != std::string_view::npos && content[first] != '#' && content.find('\t') < first) {
                throw InputError{{source_, has_lines_ ? line : 0},
                                 "this line is indented with a tab, which YAML forbids. Indent it with spaces."};
            }
            start = end + 1;
        }
    }

    Node convert(const YAML::Node& yaml, int depth) {
        if (depth > max_scenario_depth) {
            throw too_deep(yaml.Mark());
        }
        Node node{.where = place(yaml.Mark())};
        bytes_ += yaml.Scalar().size();
        if (++nodes_ > max_scenario_nodes || bytes_ > 4 * max_scenario_bytes) {
            throw InputError{node.where, fmt::format("with its aliases expanded, the scenario has more than {} values "
                                                     "or {} MiB. Move long lists into CSV files.",
                                                     max_scenario_nodes, 4 * max_scenario_bytes >> 20)};
        }
        if (yaml.IsScalar()) {
            node.kind = Node::Kind::scalar;
            node.text = yaml.Scalar();
        } else if (yaml.IsSequence()) {
            node.kind = Node::Kind::list;
            for (const auto& item : yaml) {
                node.children.push_back(convert(item, depth + 1));
            }
        } else if (yaml.IsMap()) {
            node.kind = Node::Kind::map;
            convert_entries(yaml, depth, node);
        }
        return node;
    }

    void convert_entries(const YAML::Node& yaml, int depth, Node& map) {
        std::set<std::string> keys;
        std::vector<Node> merged;
        for (const auto& entry : yaml) {
            Node child = convert(entry.second, depth + 1);
            child.key = entry.first.Scalar();
            bytes_ += child.key.size();
            child.where = place(entry.first.Mark());
            if (child.key == "<<" && child.kind == Node::Kind::map) {
                merged.push_back(std::move(child));
            } else if (child.key == "<<" && child.kind == Node::Kind::list) {
                std::ranges::move(child.children, std::back_inserter(merged));
            } else if (keys.insert(lower(child.key)).second) {
                map.children.push_back(std::move(child));
            } else {
                throw InputError{child.where,
                                 fmt::format("the key {} is given twice. Remove one.", in_quotes(child.key))};
            }
        }
        for (Node& defaults : merged) {
            for (Node& child : defaults.children) {
                if (keys.insert(lower(child.key)).second) {
                    map.children.push_back(std::move(child));
                }
            }
        }
    }

    std::string source_;
    bool has_lines_;
    std::size_t nodes_ = 0;
    std::size_t bytes_ = 0;
};

Node& list_item(Node& list, std::string_view digits, const Location& where) {
    std::size_t index = 0;
    const auto [end, error] = std::from_chars(digits.begin(), digits.end(), index);
    if (list.kind == Node::Kind::empty) {
        list.kind = Node::Kind::list;
    }
    if (error != std::errc{} || end != digits.end() || list.kind != Node::Kind::list || index > list.children.size()) {
        throw InputError{where, fmt::format("there is no item [{}] here. Items of a list count from 0.", digits)};
    }
    return index < list.children.size() ? list.children[index] : list.children.emplace_back(Node{.where = where});
}

Node& map_entry(Node& map, const std::string& key, const Location& where) {
    if (map.kind == Node::Kind::list) {
        throw InputError{where, fmt::format("{0} is a list. Name one of its items, as in {0}[0].{1}.", map.key, key)};
    }
    if (map.kind == Node::Kind::scalar) {
        // The short form of a map, as in "sessions: log.csv". It stays as the entry without a key.
        map.children.push_back({Node::Kind::scalar, "", std::move(map.text), {}, map.where});
    }
    map.kind = Node::Kind::map;
    const auto found = std::ranges::find(map.children, lower(key), [](const Node& child) { return lower(child.key); });
    return found != map.children.end() ? *found : map.children.emplace_back(Node{.key = key, .where = where});
}

}  // namespace

Node read_document(const std::filesystem::path& file) {
    const Text text = decode_text(read_bytes(file, {}, max_scenario_bytes), file);
    return Parser{file, true}.parse(without_paste_marks(text.utf8));
}

void apply_override(Node& root, const std::string& assignment) {
    const Location where{"--set " + assignment};
    const std::size_t equals = assignment.find('=');
    if (equals == std::string::npos || equals == 0) {
        throw InputError{where, "this is not PATH=VALUE. Write it as in --set fleet[0].count=80."};
    }
    const std::string path = assignment.substr(0, equals);
    Node* node = &root;
    int depth = 0;
    for (std::size_t at = 0; at < path.size();) {
        const bool indexed = path[at] == '[';
        const std::size_t from = indexed || path[at] == '.' ? at + 1 : at;
        const std::size_t to = std::min(path.find_first_of(indexed ? "]" : ".[", from), path.size());
        if (to == from || ++depth > max_scenario_depth) {
            throw InputError{where, "this path cannot be read. Write it as in fleet[0].count."};
        }
        const std::string step = path.substr(from, to - from);
        node = indexed ? &list_item(*node, step, where) : &map_entry(*node, step, where);
        at = indexed ? to + 1 : to;
    }
    Node value = Parser{where.file, false}.parse(decode_text(assignment.substr(equals + 1) + '\n', where.file).utf8);
    value.key = node->key;
    *node = std::move(value);
}

}  // namespace plugsim::scenarios
