#include "networks/power/files/pgm_components.hpp"

#include <fmt/core.h>
#include <simdjson.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <map>

#include "networks/power/files/grid_file.hpp"
#include "scenarios/reading/text.hpp"

namespace plugsim::power::pgm {
namespace {

using scenarios::in_quotes;
using scenarios::InputError;
using simdjson::ondemand::json_type;
using Json = simdjson::ondemand::value;

constexpr std::size_t max_attributes = 200;

json_type json_type_of(Json& value) { return value.type().value(); }

std::optional<Attribute> read_attribute(std::string_view name, Json value) {
    Attribute attribute{std::string{name}};
    if (json_type_of(value) == json_type::null) {
        return std::nullopt;
    }
    if (json_type_of(value) == json_type::number) {
        attribute.values[attribute.count++] = value.get_double();
    } else if (json_type_of(value) == json_type::string && value.get_string().value().ends_with("inf")) {
        attribute.values[attribute.count++] = std::numeric_limits<double>::infinity();
    } else if (json_type_of(value) == json_type::array) {
        std::size_t entries = 0;
        std::size_t numbers = 0;
        for (Json entry : value.get_array()) {
            if (++entries <= 3 && json_type_of(entry) == json_type::number) {
                attribute.values[numbers++] = entry.get_double();
            }
        }
        attribute.count = entries == 3 && numbers == 3 ? 3 : 0;
    }
    return attribute;
}

class Reader {
public:
    Reader(std::string text, const std::string& file) : text_{std::move(text)}, where_{file} {
        text_.reserve(text_.size() + simdjson::SIMDJSON_PADDING);
    }

    std::vector<Component> read() {
        try {
            simdjson::ondemand::parser parser;
            simdjson::ondemand::document document = parser.iterate(text_.data(), text_.size(), text_.capacity());
            const bool wrapped = read_heading(document.get_object());
            if (document.current_location().error() == simdjson::SUCCESS) {
                fail("text follows the end of the JSON. Remove it.");
            }
            const auto data = [&] {
                document.rewind();
                return wrapped ? document["data"].get_object() : document.get_object();
            };
            // Any other error must end the reading, since simdjson gives up the document after most.
            if (auto nodes = data()["node"]; nodes.error() != simdjson::NO_SUCH_FIELD) {
                simdjson::ondemand::array rows = nodes.get_array();
                check_bus_count(rows.count_elements().value(), {where_.file});
            }
            read_data(data());
        } catch (const simdjson::simdjson_error& error) {
            fail(
                fmt::format("this is not power-grid-model's JSON, here or just below ({}). Check that the file is "
                            "whole, and written by its json_serialize.",
                            error.what()));
        }
        return std::move(components_);
    }

private:
    [[noreturn]] void fail(std::string_view message) const { throw InputError{where_, message}; }

    void move_to(Json& value) {
        const auto offset = static_cast<std::size_t>(value.raw_json_token().data() - text_.data());
        if (offset < offset_ || where_.line == 0) {
            offset_ = 0;
            where_.line = 1;
        }
        where_.line += static_cast<int>(std::count(&text_[offset_], &text_[offset], '\n'));
        offset_ = offset;
    }

    /// False for the oldest layout, in which the components stand at the top.
    bool read_heading(simdjson::ondemand::object top) {
        bool wrapped = false;
        for (simdjson::ondemand::field field : top) {
            const std::string_view key = field.unescaped_key();
            Json value = field.value();
            move_to(value);
            if ((key == "type" && value.get_string().value() != "input") ||
                (key == "is_batch" && value.get_bool().value())) {
                fail(
                    "this file holds results, updates or a batch, or its type is misspelt. Give one of type "
                    "\"input\".");
            }
            if (key == "data" && std::exchange(wrapped, true)) {
                fail("this file has \"data\" twice. Keep one.");
            }
            if (key == "attributes") {
                read_columns(value.get_object());
            }
        }
        return wrapped;
    }

    void read_columns(simdjson::ondemand::object types) {
        for (simdjson::ondemand::field type : types) {
            std::vector<std::string>& names = columns_[std::string{type.unescaped_key().value()}];
            for (Json name : type.value().get_array()) {
                names.emplace_back(name.get_string().value());
            }
        }
    }

    void read_data(simdjson::ondemand::object data) {
        for (simdjson::ondemand::field field : data) {
            const std::string type{field.unescaped_key().value()};
            if (type.ends_with("_sensor") || type == "fault") {
                continue;
            }
            move_to(field.value());
            for (Json row : field.value().get_array()) {
                move_to(row);
                components_.push_back({.type = type, .where = where_});
                read_row(row, columns_[type]);
            }
        }
    }

    void read_row(Json row, const std::vector<std::string>& columns) {
        if (json_type_of(row) != json_type::array) {
            for (simdjson::ondemand::field field : row.get_object()) {
                const std::string_view key = field.unescaped_key();
                add(read_attribute(key, field.value()));
            }
            return;
        }
        std::size_t count = 0;
        for (Json value : row.get_array()) {
            if (count++ < columns.size()) {
                add(read_attribute(columns[count - 1], value));
            }
        }
        if (count != columns.size()) {
            fail(fmt::format("this row has {}, and \"attributes\" names {} for its type. Make them agree.",
                             scenarios::counted(count, "value"), columns.size()));
        }
    }

    void add(std::optional<Attribute> attribute) {
        Component& component = components_.back();
        if (attribute && component.find(attribute->name) != nullptr) {
            component.fail(fmt::format("has {} twice. Keep one.", in_quotes(attribute->name)));
        }
        if (component.attributes.size() >= max_attributes) {
            component.fail(fmt::format("has more than {} attributes. Remove those it does not need.", max_attributes));
        }
        if (attribute) {
            component.attributes.push_back(std::move(*attribute));
        }
    }

    std::string text_;
    scenarios::Location where_;
    std::size_t offset_ = 0;
    std::map<std::string, std::vector<std::string>> columns_;
    std::vector<Component> components_;
};

}  // namespace

const Attribute* Component::find(std::string_view name) const {
    const auto found = std::ranges::find(attributes, name, &Attribute::name);
    return found == attributes.end() ? nullptr : &*found;
}

double Component::number(std::string_view name, std::optional<double> otherwise) const {
    const Attribute* attribute = find(name);
    if (attribute == nullptr && !otherwise) {
        fail(fmt::format("has no {}. Add it.", name));
    }
    if (attribute != nullptr && attribute->count != 1) {
        fail(fmt::format("needs a single number for {}. Correct it.", name));
    }
    return attribute != nullptr ? attribute->values[0] : *otherwise;
}

double Component::positive(std::string_view name, std::optional<double> otherwise) const {
    const double value = number(name, otherwise);
    if (!(value > 0)) {
        fail(fmt::format("has {} for {}. Give a number above zero.", value, name));
    }
    return value;
}

int Component::whole(std::string_view name, int min, int max, std::optional<int> otherwise) const {
    const double value = number(name, otherwise);
    if (value < min || value > max || value != std::floor(value)) {
        fail(fmt::format("has {} for {}. Give a whole number from {} to {}.", value, name, min, max));
    }
    return static_cast<int>(value);
}

int Component::id(std::string_view name) const {
    return whole(name, std::numeric_limits<int>::min(), std::numeric_limits<int>::max());
}

std::array<double, 3> Component::by_phase(std::string_view name) const {
    const Attribute* attribute = find(name);
    if (attribute == nullptr || attribute->count != 3) {
        fail(fmt::format("needs three numbers for {}. Give one for each phase.", name));
    }
    return attribute->values;
}

std::string Component::say(std::string_view problem) const {
    const Attribute* own = find("id");
    return own != nullptr && own->count == 1
               ? fmt::format("{} {} {}", scenarios::printable(type), own->values[0], problem)
               : fmt::format("this {} {}", scenarios::printable(type), problem);
}

void Component::fail(std::string_view problem) const { throw InputError{where, say(problem)}; }

std::vector<Component> read_components(std::string text, const std::string& file) {
    return Reader{std::move(text), file}.read();
}

}  // namespace plugsim::power::pgm
