// The studies' results as JSON, in the shapes of schema/studies.proto.
#pragma once

#include "studies/claims/reproduce.hpp"
#include "studies/compare/sweep.hpp"
#include "studies/run/replay.hpp"
#include "studies/stress/stress.hpp"

namespace plugsim::studies {

std::string to_json(const Replay& replay);
std::string to_json(const Comparison& comparison);
std::string to_json(const Sweep& sweep);
std::string to_json(const Risk& risk);
std::string to_json(const Capacity& capacity);
std::string to_json(const Stress& stress);
std::string to_json(const std::vector<Reproduction>& reproductions);

}  // namespace plugsim::studies
