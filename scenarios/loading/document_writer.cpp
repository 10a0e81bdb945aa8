#include "scenarios/loading/document_writer.hpp"

#include <yaml-cpp/emitter.h>

#include <algorithm>
#include <functional>

#include "scenarios/loading/document.hpp"

namespace plugsim::scenarios {
namespace {

namespace fs = std::filesystem;

// NOLINTNEXTLINE(misc-no-recursion): a document's depth is limited.
void write(YAML::Emitter& out, const Node& node, const std::function<std::string(const std::string&)>& moved) {
    if (node.kind == Node::Kind::empty) {
        out << YAML::Null;
        return;
    }
    if (node.kind == Node::Kind::scalar) {
        // Other readers of YAML take 18:00 for a number.
        const bool is_time = node.text.find(':') != std::string::npos;
        out << (is_time ? YAML::DoubleQuoted : YAML::Auto) << moved(node.text);
        return;
    }
    const bool is_map = node.kind == Node::Kind::map;
    if (std::ranges::all_of(node.children, [](const Node& child) { return child.children.empty(); })) {
        out << YAML::Flow;
    }
    out << (is_map ? YAML::BeginMap : YAML::BeginSeq);
    for (const Node& child : node.children) {
        if (is_map) {
            out << YAML::Key << child.key << YAML::Value;
        }
        write(out, child, moved);
    }
    out << (is_map ? YAML::EndMap : YAML::EndSeq);
}

}  // namespace

std::string rewrite_scenario(const fs::path& file, std::span<const std::string> overrides, const FileDigests& read,
                             const fs::path& folder) {
    Node root = read_document(file);
    for (const std::string& assignment : overrides) {
        apply_override(root, assignment);
    }
    YAML::Emitter out;
    write(out, root, [&](const std::string& text) {
        std::error_code ignored;
        const fs::path path = file.parent_path() / text;
        const auto is_it = [&](const auto& entry) { return fs::equivalent(entry.first, path, ignored); };
        return fs::is_regular_file(path, ignored) && std::ranges::any_of(read, is_it)
                   ? fs::proximate(path, folder).string()
                   : text;
    });
    return std::string{out.c_str()} + '\n';
}

std::string yaml_text(const std::string& text) {
    YAML::Emitter out;
    return (out << YAML::DoubleQuoted << text).c_str();
}

}  // namespace plugsim::scenarios
