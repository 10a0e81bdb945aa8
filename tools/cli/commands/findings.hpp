// What each study but a comparison comes to, as text for the terminal.
#pragma once

#include "studies/claims/reproduce.hpp"
#include "studies/run/replay.hpp"
#include "studies/stress/stress.hpp"

namespace plugsim::cli {

std::string describe(const studies::Replay& replay);
std::string describe(const studies::Risk& risk);
std::string describe(const studies::Capacity& capacity);
std::string describe(const studies::Stress& stress);
std::string describe(const std::vector<studies::Reproduction>& reproductions);

}  // namespace plugsim::cli
