// Counts what a script defines, each file before it is followed, so that too much is refused before it takes memory.
#pragma once

#include "networks/power/files/opendss/files.hpp"

namespace plugsim::power::opendss {

inline constexpr std::size_t max_elements = max_buses;
inline constexpr std::size_t max_points_in_all = 20 * max_points;

/// It sees only each `new` and `npts` that is written out. The model's own counts catch the rest.
class Census {
public:
    void count(std::string_view text, const std::string& file);

private:
    std::size_t elements_ = 0;
    double points_ = 0;
};

[[noreturn]] void refuse_elements(const Location& where);
[[noreturn]] void refuse_points(const Location& where);

}  // namespace plugsim::power::opendss
