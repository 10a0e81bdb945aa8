#include "networks/power/files/opendss/model.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <numbers>

#include "networks/power/files/opendss/census.hpp"
#include "scenarios/reading/text.hpp"

namespace plugsim::power::opendss {
namespace {

using scenarios::lower;
using scenarios::printable;

std::vector<Class> all_classes() {
    std::vector<Class> all;
    for (const auto list : {line_classes, load_classes, transformer_classes, source_classes, geometry_classes,
                            regulator_classes, generation_classes, shunt_classes, shape_classes, unmodelled_classes}) {
        std::ranges::move(list(), std::back_inserter(all));
    }
    return all;
}

}  // namespace

void Terminal::connect(const Word& word) {
    std::string_view rest = scenarios::trim(word.text);
    bus = lower(rest.substr(0, rest.find('.')));
    if (bus.empty()) {
        word.refuse("names no bus. Write a name and its nodes, as in 632.1.2.");
    }
    numbers.clear();
    for (rest.remove_prefix(bus.size()); rest.size() > 1;) {
        const std::string_view number = rest.substr(1, rest.find('.', 1) - 1);
        numbers.push_back(static_cast<std::uint32_t>(Word{"node", number, false, word.where}.whole(0, 999)));
        rest.remove_prefix(number.size() + 1);
    }
}

std::uint32_t Terminal::number(std::size_t conductor, std::size_t phases) const {
    if (conductor < numbers.size()) {
        return numbers[conductor];
    }
    return conductor < phases ? static_cast<std::uint32_t>(conductor + 1) : 0;
}

std::string Element::full_name() const { return fmt::format("{}.{}", type->name, name); }

void Element::refuse(std::string_view reason) const {
    throw InputError{where, fmt::format("{} {}", printable(full_name()), reason)};
}

Terminal& Element::terminal(std::size_t index) {
    terminals.resize(std::max(terminals.size(), index + 1));
    return terminals[index];
}

bool set_number(const Word& word, std::initializer_list<std::pair<std::string_view, double*>> fields) {
    for (const auto& [name, field] : fields) {
        if (name == word.name) {
            *field = word.number();
            return true;
        }
    }
    return false;
}

double phase_volts(double kv, std::size_t phases, bool delta) {
    return 1000 * kv / (!delta && (phases == 2 || phases == 3) ? std::numbers::sqrt3 : 1);
}

Earth earth_model(const Word& word) {
    const std::string_view name = word.choice("carson fullcarson deri");
    return name == "deri" ? Earth::deri : name == "carson" ? Earth::carson : Earth::full_carson;
}

Model::Model(Files& script_files, double frequency_hz) : files{script_files}, settings{.frequency_hz = frequency_hz} {
    // Every OpenDSS circuit has this shape.
    const Location nowhere;
    edit(define(class_named("loadshape", nowhere), "default", nowhere),
         split("npts=24 mult=(.677 .6256 .6087 .5833 .58028 .6025 .657 .7477 .832 .88 .94 .989 .985 .98 .9898 .999 1 "
               ".958 .936 .913 .876 .876 .828 .756)",
               nowhere));
}

const Class& Model::class_named(std::string_view name, const Location& where) {
    static const std::vector<Class> classes = all_classes();
    const std::string wanted = lower(name);
    const auto found = std::ranges::find(classes, wanted, &Class::name);
    if (found == classes.end()) {
        std::vector<std::string> choices;
        std::ranges::transform(classes, std::back_inserter(choices),
                               [](const Class& type) { return std::string{type.name}; });
        throw InputError{where, fmt::format("unknown class {}. {}", scenarios::in_quotes(name),
                                            scenarios::suggest(wanted, choices))};
    }
    return *found;
}

Element& Model::define(const Class& type, std::string_view name, const Location& where) {
    Element*& known = by_name_[fmt::format("{}.{}", type.name, lower(name))];
    if (known != nullptr) {
        if (known->where.line > 0 && (known->where.line != where.line || known->where.file != where.file)) {
            warnings.push_back(
                where.say(fmt::format("{} is already defined, so this line edits it.", printable(known->full_name()))));
        }
        return *known;
    }
    if (elements_.size() > max_elements) {
        refuse_elements(where);
    }
    known = elements_.emplace_back(type.make(*this)).get();
    known->type = &type;
    known->name = lower(name);
    known->where = where;
    return *known;
}

Element& Model::find(std::string_view type, const Word& name) {
    const auto found = by_name_.find(fmt::format("{}.{}", type, lower(name.text)));
    if (found == by_name_.end()) {
        name.refuse(fmt::format("names no {}. Define it before this line.", type));
    }
    return *found->second;
}

void Model::count_points(std::size_t count, const Location& where) {
    points_ += count;
    if (points_ > max_points_in_all) {
        refuse_points(where);
    }
}

void Model::edit(Element& element, std::span<const Word> words) {
    const auto empty = std::ranges::find_if(words, &std::string_view::empty, &Word::text);
    if (!std::ranges::all_of(empty, words.end(), &std::string_view::empty, &Word::text)) {
        warnings.push_back(
            empty->where->say(fmt::format("a value of {} is empty. As in OpenDSS, the rest of the line is ignored.",
                                          printable(element.full_name()))));
    }
    words = {words.begin(), empty};
    const Names& properties = element.type->properties;
    if (properties.size() == 0) {
        for (const Word& word : words) {
            element.set(word, *this);
        }
        return;
    }
    each_named(words, properties, fmt::format("{} property", element.type->name), [&](const Word& word) {
        if (word.name == "like") {
            Identity own = element;
            element.copy(find(element.type->name, word));
            static_cast<Identity&>(element) = std::move(own);
        } else if (word.name == "enabled") {
            element.enabled = word.yes();
        } else if (!element.set(word, *this)) {
            word.refuse(fmt::format("is not supported, in {}. Remove it if the result can do without it.",
                                    printable(element.full_name())));
        }
    });
    element.settle();
}

}  // namespace plugsim::power::opendss
