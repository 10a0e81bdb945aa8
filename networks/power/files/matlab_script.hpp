// Works out the tables of a MATPOWER case, by following its assignments. Any other statement is refused.
#pragma once

#include "networks/power/files/matlab_expression.hpp"

namespace plugsim::power::matlab {

/// The fields of the case, such as "bus", whether it is a structure or, as in version 1, separate variables.
Variables read_case(std::string_view text, const std::string& file);

}  // namespace plugsim::power::matlab
