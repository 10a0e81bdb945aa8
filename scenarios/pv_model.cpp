#include "scenarios/pv_model.hpp"

#include <algorithm>

namespace plugsim::scenarios {
namespace {

Duration usual_step(const SeriesFile& series) {
    std::vector<Duration> steps(series.times.size(), series.end - series.times.back());
    std::transform(series.times.begin() + 1, series.times.end(), series.times.begin(), steps.begin(), std::minus{});
    const auto middle = steps.begin() + static_cast<std::ptrdiff_t>(steps.size() / 2);
    std::ranges::nth_element(steps, middle);
    return *middle;
}

// A value stands for one step, and not for a gap after it.
std::optional<double> value_at(const SeriesFile& series, Duration step, Time time) {
    const auto next = std::ranges::upper_bound(series.times, time) - series.times.begin();
    return next > 0 && time < series.times[next - 1] + step ? std::optional{series.values[next - 1]} : std::nullopt;
}

}  // namespace

PvModel::Inputs PvModel::scaled(Inputs inputs) const {
    std::ranges::transform(ranges, inputs, inputs.begin(), &Range::scaled);
    return inputs;
}

double PvModel::predict_kw(const Inputs& inputs) const {
    return std::lerp(power_kw.min, power_kw.max, std::clamp((network.output(scaled(inputs)) + 1) / 2, 0.0, 1.0));
}

PvRecord::PvRecord(const SeriesFile& power, const Weather& weather)
    : power_{power}, step_{usual_step(power)}, inputs_(power.times.size()) {
    using namespace std::chrono;
    const Duration temperature_step = usual_step(weather.temperature);
    const Duration irradiance_step = usual_step(weather.irradiance);
    for (std::size_t row = 1; row < inputs_.size(); ++row) {
        const Time time = power.times[row];
        const auto temperature = value_at(weather.temperature, temperature_step, time);
        const auto irradiance = value_at(weather.irradiance, irradiance_step, time);
        if (temperature && irradiance && abs(time - power.times[row - 1] - step_) * 10 <= step_) {
            const WallTime wall = power.clock.wall(time);
            const hh_mm_ss time_of_day{wall - floor<days>(wall)};
            inputs_[row] = {*temperature,
                            *irradiance,
                            power.values[row - 1],
                            static_cast<double>(static_cast<unsigned>(year_month_day{floor<days>(wall)}.day())),
                            static_cast<double>(time_of_day.hours().count()),
                            static_cast<double>(time_of_day.minutes().count())};
        }
    }
}

double PvRecord::forecast_kw(const PvModel& model, std::size_t row, Duration ahead) const {
    const auto unknown =
        std::ranges::upper_bound(power_.times, power_.times[row] - ahead + step_ / 10) - power_.times.begin();
    const std::size_t first = std::clamp<std::size_t>(unknown, 1, std::max<std::size_t>(row, 1));
    double power_kw = power_.values[first - 1];
    for (std::size_t next = first; next <= row; ++next) {
        if (std::optional<PvModel::Inputs> inputs = inputs_[next]) {
            (*inputs)[PvModel::previous_power] = power_kw;
            power_kw = model.predict_kw(*inputs);
        }
    }
    return power_kw;
}

}  // namespace plugsim::scenarios
