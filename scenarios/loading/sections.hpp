// The checks that turn each section of a scenario into its part of the world. The clock and period are already set.
#pragma once

#include "scenarios/loading/data_files.hpp"

namespace plugsim::scenarios {

Background check_background(const schema::Scenario& written, const DataFiles& files, const Context& context);
std::vector<Group> check_fleet(const schema::Scenario& written, const DataFiles& files, const Context& context);
/// Sets the scenario's link and protocol.
void check_comms(const schema::Comms& written, const Context& context);
/// The fleet is already set too.
std::vector<Fault> check_faults(const schema::Comms& written, const Context& context);

}  // namespace plugsim::scenarios
