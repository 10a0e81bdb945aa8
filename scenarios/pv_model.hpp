// The PV forecaster of Yoo et al. (Energies 14, 2530, 2021, section 3.1.1), and forecasting with it.
#pragma once

#include <array>
#include <optional>

#include "maths/perceptron.hpp"
#include "scenarios/reading/weather_file.hpp"

namespace plugsim::scenarios {

struct PvModel {
    /// Temperature, irradiance, the previous power, day of the month, hour and minute.
    using Inputs = std::array<double, 6>;
    static constexpr std::size_t previous_power = 2;

    struct Range {
        double min = 0;
        double max = 0;
        /// From -1 to 1. What never varied is 0.
        [[nodiscard]] double scaled(double value) const { return max > min ? 2 * (value - min) / (max - min) - 1 : 0; }
    };

    Duration step{};
    WeatherColumns columns;
    std::array<Range, 6> ranges{};
    Range power_kw;
    maths::Perceptron network;

    [[nodiscard]] Inputs scaled(Inputs inputs) const;
    /// It stays within the powers that it was trained on.
    [[nodiscard]] double predict_kw(const Inputs& inputs) const;
};

/// A measured power and the weather beside it.
class PvRecord {
public:
    /// Both must outlive it.
    PvRecord(const SeriesFile& power, const Weather& weather);

    /// The usual time between its rows.
    [[nodiscard]] Duration step() const { return step_; }
    /// None if the row has no weather, or no row one step before it.
    [[nodiscard]] const std::optional<PvModel::Inputs>& inputs(std::size_t row) const { return inputs_[row]; }
    /// A row's power as foreseen `ahead` before it. From the power that was known then, each prediction feeds the next.
    /// The weather is taken as known. A row without inputs keeps the power of the one before.
    [[nodiscard]] double forecast_kw(const PvModel& model, std::size_t row, Duration ahead) const;

private:
    const SeriesFile& power_;
    Duration step_{};
    std::vector<std::optional<PvModel::Inputs>> inputs_;
};

}  // namespace plugsim::scenarios
