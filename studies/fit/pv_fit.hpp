// Trains the PV forecaster on the first 93% of a measured series, and tests it on the rest beside persistence.
#pragma once

#include "scenarios/pv_model.hpp"

namespace plugsim::studies {

struct ForecastErrors {
    double rms_kw = 0;
    double mean_absolute_kw = 0;
};

struct ForecastTest {
    std::size_t rows = 0;
    ForecastErrors network;
    ForecastErrors persistence;  ///< the power that was measured so long before
};

struct PvFit {
    scenarios::PvModel model;
    std::size_t training_rows = 0;
    std::size_t unused_rows = 0;  ///< without weather, or without a row one step before
    double effective_weights = 0;
    ForecastTest step_ahead;
    ForecastTest day_ahead;  ///< it may have no rows
};

/// Throws an InputError that names `file` if there are too few or too many rows.
PvFit fit_pv(const scenarios::SeriesFile& power, const scenarios::Weather& weather,
             const scenarios::WeatherColumns& columns, const std::string& file);

std::string to_json(const PvFit& fit);
/// The text of the model's file.
std::string to_json(const scenarios::PvModel& model);

}  // namespace plugsim::studies
