#include "scenarios/reading/source.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "scenarios/reading/text.hpp"

namespace plugsim::scenarios {

Source::Source(const std::filesystem::path& path, const TableOptions& options, Findings& findings)
    : file_{printable(path.string(), std::string::npos)}, options_{options}, findings_{findings} {
    if (!options.decimal.empty() && !is_among(options.decimal, ". ,")) {
        fail_option("decimal", options.decimal, R"(Give "." or ",".)");
    }
    if (!options.date_order.empty() && !is_among(lower(options.date_order), "dmy mdy ymd ydm")) {
        fail_option("date_order", options.date_order, "Give dmy, mdy, ymd or ydm.");
    }
    if (!options.time_zone.empty() && !Clock::of_zone(options.time_zone)) {
        fail_option("time_zone", options.time_zone,
                    "Give a name such as Europe/Oslo, UTC or an offset such as +02:00.");
    }
}

void Source::fact(std::string topic, std::string value) const {
    findings_.facts.push_back({std::move(topic), std::move(value)});
}

void Source::warn(int line, std::string_view message) const {
    findings_.warnings.push_back(Location{file_, line}.say(message));
}

void Source::fail(int line, std::string_view message) const { throw InputError{{file_, line}, message}; }

void Source::fail_option(std::string_view name, std::string_view value, std::string_view remedy) const {
    throw InputError{options_.named_at.file.empty() ? Location{file_} : options_.named_at,
                     fmt::format("{} cannot be {}. {}", option(name), in_quotes(value), remedy)};
}

std::string Source::option(std::string_view name) const {
    std::string flag{name};
    if (!options_.named_at.file.empty() ||
        !is_among(name, "encoding separator decimal date_order time_zone energy_unit duration_unit")) {
        return flag;
    }
    std::ranges::replace(flag, '_', '-');
    return fmt::format("{} (--{})", name, flag);
}

std::string Source::column_option(std::string_view role) const {
    return options_.named_at.file.empty() ? fmt::format("--column {}=NAME", role)
                                          : fmt::format("columns: {{{}: NAME}}", role);
}

}  // namespace plugsim::scenarios
