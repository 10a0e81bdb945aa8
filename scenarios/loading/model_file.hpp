// The files of the models that `plugsim fit` saves.
#pragma once

#include <filesystem>
#include <string>

#include "scenarios/behaviour.hpp"
#include "scenarios/pv_model.hpp"

namespace plugsim::schema {
class BehaviourModel;
class PvModel;
}  // namespace plugsim::schema

namespace plugsim::scenarios {

/// These read JSON or YAML. `named_at` is the place that names the file, for errors.
Behaviour read_behaviour(const std::filesystem::path& file, const Location& named_at = {});
PvModel read_pv_model(const std::filesystem::path& file, const Location& named_at = {});

void describe(const Behaviour& behaviour, schema::BehaviourModel& model);
void describe(const PvModel& model, schema::PvModel& saved);
std::string behaviour_to_json(const Behaviour& behaviour);

}  // namespace plugsim::scenarios
