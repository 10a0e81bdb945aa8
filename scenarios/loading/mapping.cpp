#include "scenarios/loading/mapping.hpp"

#include <fmt/format.h>
#include <google/protobuf/message.h>

#include <algorithm>
#include <sstream>

#include "scenarios/reading/text.hpp"
#include "scenarios/reading/values.hpp"
#include "scenarios/setting.hpp"
#include "schema/rules.pb.h"

namespace plugsim::scenarios {
namespace {

using google::protobuf::Descriptor;
using google::protobuf::Message;
using Field = google::protobuf::FieldDescriptor;
using schema::Rule;
// A field, after the flattened fields that lead to it.
using Route = std::vector<const Field*>;

const Rule& rule_of(const Field& field) { return field.options().GetExtension(schema::rule); }

std::vector<Route> routes_in(const Descriptor& type) {
    std::vector<Route> routes;
    for (int i = 0; i < type.field_count(); ++i) {
        const Field* field = type.field(i);
        for (Route route : rule_of(*field).flattened() ? routes_in(*field->message_type()) : std::vector<Route>(1)) {
            route.insert(route.begin(), field);
            routes.push_back(std::move(route));
        }
    }
    return routes;
}

// Keys that belong one level down, such as a reader's option beside `sessions`, are a common slip.
std::string hint_for(const std::string& key, const std::vector<Route>& routes) {
    std::vector<std::string> keys;
    for (const Route& route : routes) {
        keys.push_back(route.back()->name());
        const Descriptor* inner = route.back()->message_type();
        if (inner == nullptr || route.back()->is_map() || inner->name() == "Value") {
            continue;
        }
        for (const Route& deeper : routes_in(*inner)) {
            if (deeper.back()->name() == key) {
                return fmt::format("It belongs inside \"{}\".", keys.back());
            }
        }
    }
    return suggest(key, keys);
}

class Mapper {
public:
    Origins source;
    std::string whole;

    void fill(const Node& node, Message& message, const std::string& path) {
        source.note(message, "", node.where);
        const std::vector<Route> routes = routes_in(*message.GetDescriptor());
        const auto shorthand =
            std::ranges::find_if(routes, [](const Route& route) { return rule_of(*route.back()).shorthand(); });
        if (node.kind == Node::Kind::scalar && shorthand != routes.end()) {
            follow(node, message, *shorthand, path);
        } else if (node.kind != Node::Kind::map && message.GetDescriptor()->FindFieldByName("uniform") != nullptr) {
            throw InputError{node.where, fmt::format("{} must be one value, or a distribution such as "
                                                     "{{uniform: {{min: ..., max: ...}}}}.",
                                                     name_of(path))};
        } else if (node.kind != Node::Kind::map) {
            throw InputError{node.where, fmt::format("{} must hold keys and values. Write it as in \"{}: ...\".",
                                                     name_of(path), routes.front().back()->name())};
        }
        for (const Node& child : node.children) {
            const std::string key = lower(child.key);
            const auto route =
                key.empty() ? shorthand
                            : std::ranges::find(routes, key, [](const Route& one) { return one.back()->name(); });
            if (route == routes.end()) {
                throw InputError{child.where, fmt::format("unknown key {} in {}. {}", in_quotes(child.key),
                                                          name_of(path), hint_for(key, routes))};
            }
            follow(child, message, *route, path.empty() || key.empty() ? path + key : fmt::format("{}.{}", path, key));
        }
        for (const Route& route : routes) {
            if (rule_of(*route.back()).required() && !present(message, route)) {
                throw InputError{node.where,
                                 fmt::format("{} has no \"{}\". Add it{}.", name_of(path), route.back()->name(),
                                             route.back()->name() == "format" ? ", as \"format: 1\"" : "")};
            }
        }
    }

private:
    [[nodiscard]] std::string name_of(const std::string& path) const { return path.empty() ? whole : path; }

    static bool present(const Message& outer, const Route& route) {
        const Message* message = &outer;
        for (const Field* field : std::span{route}.first(route.size() - 1)) {
            message = &message->GetReflection()->GetMessage(*message, field);
        }
        const auto& fields = *message->GetReflection();
        return route.back()->is_repeated() ? fields.FieldSize(*message, route.back()) > 0
                                           : fields.HasField(*message, route.back());
    }

    static void require_value(const Node& node, const std::string& path) {
        if (node.kind == Node::Kind::empty || (node.kind == Node::Kind::scalar && node.text.empty())) {
            throw InputError{node.where, fmt::format("{} has no value. Give one, or remove it.", path)};
        }
    }

    void follow(const Node& node, Message& outer, const Route& route, const std::string& path) {
        Message* message = &outer;
        for (const Field* field : std::span{route}.first(route.size() - 1)) {
            const Location around = source.at(*message);
            message = message->GetReflection()->MutableMessage(message, field);
            source.note(*message, "", around);
        }
        const Field& field = *route.back();
        source.note(*message, field.name(), node.where);
        require_value(node, path);
        if (const auto* choice = field.real_containing_oneof();
            choice != nullptr && message->GetReflection()->HasOneof(*message, choice)) {
            throw InputError{node.where,
                             fmt::format("{} is a second value or distribution in one place. Keep one.", path)};
        }
        if (field.is_map()) {
            fill_map(node, *message, field, path);
        } else if (field.is_repeated() && node.kind == Node::Kind::list) {
            for (std::size_t i = 0; i < node.children.size(); ++i) {
                store(node.children[i], *message, field, fmt::format("{}[{}]", path, i));
            }
        } else {
            store(node, *message, field, field.is_repeated() ? path + "[0]" : path);
        }
    }

    void fill_map(const Node& node, Message& message, const Field& field, const std::string& path) {
        if (node.kind != Node::Kind::map) {
            throw InputError{node.where,
                             fmt::format("{} must hold keys and values. Write it as {{name: value}}.", path)};
        }
        for (const Node& child : node.children) {
            Message& entry = *message.GetReflection()->AddMessage(&message, &field);
            entry.GetReflection()->SetString(&entry, entry.GetDescriptor()->map_key(), child.key);
            store(child, entry, *entry.GetDescriptor()->map_value(), fmt::format("{}.{}", path, printable(child.key)));
            source.note(message, fmt::format("{}.{}", field.name(), child.key), child.where);
        }
    }

    void store(const Node& node, Message& message, const Field& field, const std::string& path) {
        const auto& fields = *message.GetReflection();
        require_value(node, path);
        if (field.cpp_type() == Field::CPPTYPE_MESSAGE) {
            fill(node,
                 field.is_repeated() ? *fields.AddMessage(&message, &field) : *fields.MutableMessage(&message, &field),
                 path);
            return;
        }
        if (node.kind != Node::Kind::scalar) {
            throw InputError{node.where, fmt::format("{} must be a single value, not a {}. Give one value.", path,
                                                     node.kind == Node::Kind::list ? "list" : "map")};
        }
        if (field.cpp_type() == Field::CPPTYPE_STRING) {
            const std::string text = checked_text(node, rule_of(field), path);
            field.is_repeated() ? fields.AddString(&message, &field, text) : fields.SetString(&message, &field, text);
        } else if (field.cpp_type() == Field::CPPTYPE_BOOL) {
            const auto flag = parse_flag(node.text);
            if (!flag) {
                throw InputError{node.where,
                                 fmt::format("{} cannot be {}. Give true or false.", path, in_quotes(node.text))};
            }
            fields.SetBool(&message, &field, *flag);
        } else {
            store_number(node, message, field, path);
        }
    }

    static void store_number(const Node& node, Message& message, const Field& field, const std::string& path) {
        const auto& fields = *message.GetReflection();
        const bool whole = field.cpp_type() != Field::CPPTYPE_DOUBLE;
        const double largest = field.cpp_type() == Field::CPPTYPE_UINT32 ? 0x1p32 : 0x1p53;
        const auto value = bounded_value(rule_of(field), node.text);
        if (!value || (whole && (*value != std::floor(*value) || *value < 0 || *value >= largest))) {
            throw InputError{node.where, refusal(rule_of(field), path, node.text, whole)};
        }
        if (!whole) {
            field.is_repeated() ? fields.AddDouble(&message, &field, *value)
                                : fields.SetDouble(&message, &field, *value);
        } else if (field.cpp_type() == Field::CPPTYPE_UINT32) {
            fields.SetUInt32(&message, &field, static_cast<std::uint32_t>(*value));
        } else {
            fields.SetUInt64(&message, &field, static_cast<std::uint64_t>(*value));
        }
    }

    static std::string checked_text(const Node& node, const Rule& rule, const std::string& path) {
        if (!rule.choices().empty()) {
            std::vector<std::string> choices;
            std::istringstream listed{rule.choices()};
            for (std::string choice; std::getline(listed, choice, '|');) {
                choices.push_back(choice);
            }
            std::string chosen = lower(node.text);
            std::ranges::replace(chosen, '_', '-');
            if (std::ranges::find(choices, chosen) == choices.end()) {
                throw InputError{node.where, fmt::format("{} cannot be {}. {}", path, in_quotes(node.text),
                                                         suggest(node.text, choices))};
            }
            return chosen;
        }
        const bool takes_clock_time = rule.kind() == Rule::TIME_OF_DAY || rule.kind() == Rule::TIME;
        const bool takes_date = rule.kind() == Rule::DATE_TIME || rule.kind() == Rule::TIME;
        if (rule.kind() == Rule::PLAIN || (rule.kind() == Rule::DURATION && bounded_value(rule, node.text)) ||
            (takes_clock_time && parse_time_of_day(node.text)) || (takes_date && parse_date_time(node.text))) {
            return node.text;
        }
        throw InputError{node.where, refusal(rule, path, node.text)};
    }
};

std::string bounds_of(const Rule& rule) {
    const auto show = [&](double bound) {
        return rule.kind() == Rule::DURATION ? format_duration(engine::from_seconds(bound))
                                             : fmt::format("{:.10g}", bound);
    };
    std::vector<std::string> bounds;
    if (rule.has_min()) {
        bounds.push_back(" of at least " + show(rule.min()));
    }
    if (rule.has_above()) {
        bounds.push_back(" above " + show(rule.above()));
    }
    if (rule.has_max()) {
        bounds.push_back((bounds.empty() ? " of at most " : " at most ") + show(rule.max()));
    }
    return fmt::format("{}", fmt::join(bounds, " and"));
}

}  // namespace

Location Origins::at(const Message& message, const std::string& key) const {
    auto found = places_.find({&message, key});
    if (found == places_.end()) {
        found = places_.find({&message, ""});
    }
    return found != places_.end() ? found->second : Location{};
}

Origins map_document(const Node& root, Message& message, std::string_view whole) {
    Mapper mapper;
    mapper.whole = whole;
    mapper.fill(root, message, "");
    return std::move(mapper.source);
}

const Rule& rule_of(const Message& message, const std::string& key) {
    return rule_of(*message.GetDescriptor()->FindFieldByName(key));
}

std::optional<double> bounded_value(const Rule& rule, std::string_view text) {
    std::optional<double> value;
    if (rule.kind() != Rule::DURATION) {
        value = parse_number(text);
    } else if (const auto span = parse_duration(text)) {
        value = engine::in_seconds(*span);
    }
    const bool inside = value && (!rule.has_min() || *value >= rule.min()) &&
                        (!rule.has_above() || *value > rule.above()) && (!rule.has_max() || *value <= rule.max());
    return inside ? value : std::nullopt;
}

std::string refusal(const Rule& rule, std::string_view name, std::string_view text, bool whole) {
    std::string wanted;
    switch (rule.kind()) {
        case Rule::DURATION:
            wanted = fmt::format("a duration{}, with its unit, such as 200ms, 2min, 24h or 7d", bounds_of(rule));
            break;
        case Rule::TIME_OF_DAY:
            wanted = "a time of day, such as 18:00";
            break;
        case Rule::DATE_TIME:
            wanted = "a date that cannot be read two ways, such as 2026-01-15 18:00";
            break;
        case Rule::TIME:
            wanted = "a time of day, such as 18:00, or a date that cannot be read two ways, such as 2026-01-15 18:00";
            break;
        default:
            wanted = fmt::format("a {}number{}", whole ? "whole " : "", bounds_of(rule));
            if (!text.empty() && is_digit(text.front()) && !parse_number(text)) {
                wanted += whole ? ", in digits alone"
                                : ", with a decimal point if any, and no unit: the key names the unit, and a share "
                                  "runs from 0 to 1";
            }
    }
    return fmt::format("{} cannot be {}. Give {}.", name, in_quotes(text), wanted);
}

}  // namespace plugsim::scenarios
