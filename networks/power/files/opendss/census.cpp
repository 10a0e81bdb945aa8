#include "networks/power/files/opendss/census.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "scenarios/reading/text.hpp"

namespace plugsim::power::opendss {

void Census::count(std::string_view text, const std::string& file) {
    // What follows on a longer line is a list of values.
    constexpr std::size_t head_bytes = 200;
    each_command(text, file, [&](std::string_view line, const Location& where) {
        const std::string head = scenarios::lower(line.substr(0, std::min(head_bytes, line.find('!'))));
        if ((head.starts_with("new ") || head.starts_with("new\t")) && ++elements_ > max_elements) {
            refuse_elements(where);
        }
        if (const std::size_t at = head.find("npts"); at != std::string::npos) {
            const double points = to_number(split(std::string_view{head}.substr(at), where)[0].text).value_or(0);
            points_ += std::clamp<double>(points, 0, max_points);
            if (points_ > max_points_in_all) {
                refuse_points(where);
            }
        }
    });
}

void refuse_elements(const Location& where) {
    throw InputError{where, fmt::format("the script defines more than {} elements. Split the grid.", max_elements)};
}

void refuse_points(const Location& where) {
    throw InputError{where,
                     fmt::format("the shapes hold more than {} points in all. Use fewer shapes.", max_points_in_all)};
}

}  // namespace plugsim::power::opendss
