// Fits a model of drivers' behaviour to a charging log, and judges it on days that it has not seen.
#pragma once

#include "maths/mixture_fit.hpp"
#include "scenarios/behaviour.hpp"
#include "scenarios/reading/charging_log.hpp"

namespace plugsim::studies {

struct BehaviourOptions {
    std::optional<std::size_t> components;  ///< chosen by the criterion if not given
    std::size_t max_components = 20;
    maths::Criterion criterion = maths::Criterion::bic;
};

/// How well something foretells the held-out sessions. behaviour.proto explains the figures.
struct BehaviourScore {
    std::optional<double> log_likelihood;
    double arrival_distance = 0;
    double stay_distance = 0;
    double energy_distance = 0;
    double mean_stay_hours = 0;
    double mean_energy_kwh = 0;
    double load_error = 0;
};

/// Every fifth day, which reaches all weekdays and seasons.
struct HeldOutDays {
    std::size_t days = 0;
    std::size_t sessions = 0;
    double mean_stay_hours = 0;
    double mean_energy_kwh = 0;
    BehaviourScore mixture;
    BehaviourScore one_gaussian;
    BehaviourScore other_days;
};

struct BehaviourFit {
    scenarios::Behaviour model;  ///< of all days
    std::size_t sessions = 0;
    std::size_t days = 0;
    std::size_t cars = 0;
    double log_likelihood = 0;
    std::optional<HeldOutDays> held_out;
    std::vector<std::string> warnings;
};

/// Throws an InputError, under the name `file`, if the log cannot bear the model that is asked for.
BehaviourFit fit_behaviour(const scenarios::ChargingLog& log, const std::string& file, const BehaviourOptions& options);

std::string to_json(const BehaviourFit& fit);

}  // namespace plugsim::studies
