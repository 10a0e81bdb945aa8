// The checks that turn each section of a scenario into its part of the world. The clock and period are already set.
#pragma once

#include "scenarios/loading/data_files.hpp"

namespace plugsim::scenarios {

/// Sets the scenario's grid. It needs neither clock nor period.
void check_grid(const schema::Scenario& scenario, const Context& context);
std::optional<Wander> check_wandering(const schema::Frequency& written, const Context& context);
/// Also sets the world's variations.
std::vector<Demand> check_demands(const schema::Scenario& written, const DataFiles& files, const Context& context);
/// What the coordinators expect of the load's file.
Series check_forecaster(const schema::Load& written, const DataFiles& files, const Context& context);
/// Also sets the world's generated signal.
Regulation check_regulation(const schema::Regulation& written, const DataFiles& files, const Context& context);
/// The fleet is already set too.
std::vector<StationaryBattery> check_storage(const schema::Scenario& written, const Context& context);
Scoring check_scoring(const schema::Scenario& written);
StrategyChoice check_strategy(const schema::Strategy& written, const Origins& source);
/// It needs the protocol.
std::vector<ControllerChoice> check_controllers(const schema::Scenario& written, const Context& context);
/// Sets all of a group but its name and its stays, and adds its unmanaged plugin to the world's.
void check_equipment(const schema::Group& written, const Context& context, Group& group);
Background check_background(const schema::Scenario& written, const DataFiles& files, const Context& context);
std::vector<Group> check_fleet(const schema::Scenario& written, const DataFiles& files, const Context& context);
/// Sets the scenario's links, gateways and protocol, and the meter's times.
void check_comms(const schema::Scenario& written, const Context& context);
/// The sorted names of all groups, and of all chargers that a replication is likely to have.
std::vector<std::string> charger_names(const World& world);
/// These two need the fleet and the storage.
std::vector<Homing> check_homings(const schema::Comms& written, const Context& context);
std::vector<Fault> check_faults(const schema::Comms& written, const Context& context);

}  // namespace plugsim::scenarios
