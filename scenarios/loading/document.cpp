#include "scenarios/loading/document.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <utility>

#include "scenarios/loading/yaml.hpp"
#include "scenarios/reading/stored_format.hpp"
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

Node& list_item(Node& list, std::string_view digits, const Location& where) {
    std::size_t index = 0;
    const auto [end, error] = std::from_chars(digits.begin(), digits.end(), index);
    if (list.kind == Node::Kind::scalar || list.kind == Node::Kind::map) {
        // A list of one may be written as its item.
        list.children = {Node{list.kind, "", std::exchange(list.text, {}), std::move(list.children), list.where}};
    }
    list.kind = Node::Kind::list;
    if (error != std::errc{} || end != digits.end() || index > list.children.size()) {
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

const Node* Node::find(std::string_view name) const {
    const auto found = std::ranges::find(children, name, [](const Node& child) { return lower(child.key); });
    return found != children.end() ? &*found : nullptr;
}

Node read_document(const std::filesystem::path& file, const Location& named_at) {
    const Text text = decode_text(read_bytes(file, named_at, max_scenario_bytes), file);
    return parse_yaml(without_paste_marks(text.utf8), file, true);
}

void refuse_newer_document(const Node& root, std::uint32_t known, std::string_view what) {
    if (const Node* format = root.find("format")) {
        refuse_newer_format(format->text, known, what, format->where);
    }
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
        if (to == from || (indexed && node == &root) || ++depth > max_scenario_depth) {
            throw InputError{where, "this path cannot be read. Write it as in fleet[0].count."};
        }
        const std::string step = path.substr(from, to - from);
        node = indexed ? &list_item(*node, step, where) : &map_entry(*node, step, where);
        at = indexed ? to + 1 : to;
    }
    Node value = parse_yaml(decode_text(assignment.substr(equals + 1) + '\n', where.file).utf8, where.file, false);
    value.key = node->key;
    *node = std::move(value);
}

}  // namespace plugsim::scenarios
