#include "studies/compare/sweep.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "scenarios/reading/text.hpp"

namespace plugsim::studies {

using scenarios::InputError;

namespace {

class PointWarnings {
public:
    void add(std::span<const std::string> overrides, std::span<const std::string> warnings) {
        ++points_;
        for (const std::string& text : warnings) {
            if (const auto known = std::ranges::find(entries_, text, &Entry::text); known != entries_.end()) {
                ++known->points;
            } else if (points_ == 1 || entries_.size() < most) {
                entries_.push_back({text, fmt::format("with {}: ", fmt::join(overrides, ", "))});
            }
        }
    }
    [[nodiscard]] std::vector<std::string> texts() const {
        std::vector<std::string> texts(entries_.size());
        std::ranges::transform(entries_, texts.begin(), [this](const Entry& entry) {
            return entry.points < points_ ? entry.first_point + entry.text : entry.text;
        });
        return texts;
    }

private:
    static constexpr std::size_t most = 20;
    struct Entry {
        std::string text;
        std::string first_point;
        std::size_t points = 1;
    };

    std::vector<Entry> entries_;
    std::size_t points_ = 0;
};

}  // namespace

Parameter parse_parameter(const std::string& text) {
    const scenarios::Location where{"--vary " + text};
    const std::size_t equals = text.find('=');
    if (equals == std::string::npos || equals == 0) {
        throw InputError{where, "give a path and its values, as in --vary fleet[0].count=40,60,80."};
    }
    Parameter parameter{std::string{scenarios::trim(text.substr(0, equals))}, {""}};
    int depth = 0;
    char quote = 0;
    for (std::size_t i = equals + 1; i < text.size(); ++i) {
        const char letter = text[i];
        // Within a word, as in O'Neil, a quote opens nothing.
        const bool may_open = std::string_view{"=,:[{ '"}.find(text[i - 1]) != std::string_view::npos;
        if (quote == '"' && letter == '\\' && i + 1 < text.size()) {
            parameter.values.back() += {letter, text[++i]};
            continue;
        }
        if (quote != 0) {
            quote = letter == quote ? '\0' : quote;
        } else if (may_open && (letter == '"' || letter == '\'')) {
            quote = letter;
        } else if (letter == ',' && depth == 0) {
            parameter.values.emplace_back();
            continue;
        } else {
            depth +=
                static_cast<int>(letter == '[' || letter == '{') - static_cast<int>(letter == ']' || letter == '}');
        }
        parameter.values.back() += letter;
    }
    for (std::string& value : parameter.values) {
        value = std::string{scenarios::trim(value)};
        if (value.empty()) {
            throw InputError{where, "one of the values is empty. Give it, or remove the spare comma."};
        }
    }
    return parameter;
}

std::vector<std::string> Sweep::values_at(std::size_t point) const {
    std::vector<std::string> values(parameters.size());
    for (std::size_t i = parameters.size(); i-- > 0;) {
        values[i] = parameters[i].values[point % parameters[i].values.size()];
        point /= parameters[i].values.size();
    }
    return values;
}

SweepCases sweep_cases(Pool& pool, const Source& source, const std::vector<Parameter>& parameters) {
    std::size_t count = 1;
    for (const Parameter& parameter : parameters) {
        const scenarios::Location where{"--vary " + parameter.path};
        if (std::ranges::count(parameters, parameter.path, &Parameter::path) > 1) {
            throw InputError{where, "this path is varied twice. List all its values in one --vary."};
        }
        if (source.seed && scenarios::lower(parameter.path) == "seed") {
            throw InputError{where, "--seed would override every value. Leave it out."};
        }
        count *= parameter.values.size();
        if (count > max_sweep_points) {
            throw InputError{where,
                             fmt::format("the sweep has more than {} points. Use fewer values.", max_sweep_points)};
        }
    }
    const Sweep sweep{parameters};
    std::vector<Case> cases;
    cases.reserve(count);
    PointWarnings warnings;
    for (std::size_t point = 0; point < count; ++point) {
        std::vector<std::string> overrides = sweep.values_at(point);
        for (std::size_t i = 0; i < parameters.size(); ++i) {
            overrides[i].insert(0, parameters[i].path + '=');
        }
        const auto study = pool.study(cases.emplace_back(pool.open(source.with(overrides))));
        warnings.add(overrides, study->warnings(study->trace(0)));
    }
    return {std::move(cases), warnings.texts()};
}

}  // namespace plugsim::studies
