#include "studies/fit/behaviour_fit.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <numeric>
#include <set>

#include "maths/day_circle.hpp"
#include "maths/latin_hypercube.hpp"
#include "scenarios/loading/model_file.hpp"
#include "scenarios/schema/json.hpp"
#include "schema/behaviour.pb.h"
#include "studies/fit/log_summary.hpp"

namespace plugsim::studies {
namespace {

using maths::Point;
using scenarios::Behaviour;
/// The hour of arrival from midnight, the stay in hours and the energy in kWh.
using Sessions = std::vector<Point>;

// Logs round their values, and a component on a single one would have an endless density.
constexpr maths::EmOptions em{.variance_floor = 1e-3, .tolerance = 1e-4, .max_steps = 300};
/// A longer log has its mixture's size chosen on an even selection of about this many sessions.
constexpr std::size_t most_to_search = 20'000;

struct Fitted {
    Behaviour model;
    double cut_h;

    // The density of a logarithm is that of its quantity, times the quantity.
    [[nodiscard]] double log_likelihood(const Sessions& sessions) const {
        std::vector<double> shares(model.mixture.size());
        double sum = 0;
        for (const auto& [arrival_hours, stay_hours, energy_kwh] : sessions) {
            const Point point{maths::wrapped_h(arrival_hours, cut_h), std::log(stay_hours), std::log(energy_kwh)};
            sum += model.mixture.log_density(point, shares) - point[1] - point[2];
        }
        return sum / static_cast<double>(sessions.size());
    }

    [[nodiscard]] Sessions draws() const {
        engine::RandomStream stream{{}, 0, 0};
        Sessions sessions;
        for (const maths::Uniforms& uniforms : maths::latin_hypercube(50'000, [&] { return stream.next(); })) {
            const Behaviour::Stay stay = model.stay_at(uniforms);
            sessions.push_back({engine::in_hours(stay.time_of_day), engine::in_hours(stay.length), stay.energy_kwh});
        }
        return sessions;
    }
};

std::optional<Fitted> fit_to(const Sessions& sessions, const BehaviourOptions& options) {
    std::vector<Point> points;
    points.reserve(sessions.size());
    Point most{};  // mean power, stay and energy
    for (const auto& [arrival_hours, stay_hours, energy_kwh] : sessions) {
        points.push_back({arrival_hours, std::log(stay_hours), std::log(energy_kwh)});
        most = {std::max(most[0], energy_kwh / stay_hours), std::max(most[1], stay_hours),
                std::max(most[2], energy_kwh)};
    }
    const double cut_h = maths::cut_at_quietest_hour(points);

    // Steps of the golden ratio fall in with no rhythm that a log may have.
    std::vector<Point> searched;
    const double share = static_cast<double>(most_to_search) / static_cast<double>(points.size());
    for (std::size_t i = 0; i < points.size(); ++i) {
        if (std::fmod(static_cast<double>(i) * 0.6180339887498949, 1) < share) {
            searched.push_back(points[i]);
        }
    }
    auto mixture = maths::fit_mixture(searched, {.em = em,
                                                 .criterion = options.criterion,
                                                 .min_components = options.components.value_or(1),
                                                 .max_components = options.components.value_or(options.max_components),
                                                 .starts = options.components ? 8 : 2});
    if (!mixture) {
        return std::nullopt;
    }
    if (searched.size() < points.size()) {
        mixture = maths::refine(*mixture, points, em).value_or(*mixture);
    }
    return Fitted{{std::move(*mixture), 1, most[1], most[2], most[0]}, cut_h};
}

std::vector<double> sorted_axis(const Sessions& sessions, std::size_t axis) {
    std::vector<double> values(sessions.size());
    std::ranges::transform(sessions, values.begin(), [&](const Point& session) { return session[axis]; });
    std::ranges::sort(values);
    return values;
}

double kolmogorov_smirnov(const Sessions& left, const Sessions& right, std::size_t axis) {
    const std::array values{sorted_axis(left, axis), sorted_axis(right, axis)};
    const auto share_up_to = [](const std::vector<double>& sorted, double value) {
        return static_cast<double>(std::ranges::upper_bound(sorted, value) - sorted.begin()) /
               static_cast<double>(sorted.size());
    };
    double distance = 0;
    for (const auto& side : values) {
        for (const double value : side) {
            distance = std::max(distance, std::abs(share_up_to(values[0], value) - share_up_to(values[1], value)));
        }
    }
    return distance;
}

double mean_of(const Sessions& sessions, std::size_t axis) {
    return std::accumulate(sessions.begin(), sessions.end(), 0.0,
                           [&](double sum, const Point& session) { return sum + session[axis]; }) /
           static_cast<double>(sessions.size());
}

/// The mean session's load in each hour of the day, with its energy spread over its stay.
std::array<double, 24> daily_load_kw(const Sessions& sessions) {
    std::array<double, 24> load_kw{};
    for (const auto& [arrival_hours, stay_hours, energy_kwh] : sessions) {
        maths::add_to_day(load_kw, arrival_hours, stay_hours,
                          energy_kwh / stay_hours / static_cast<double>(sessions.size()));
    }
    return load_kw;
}

BehaviourScore score(const Sessions& foretold, const Sessions& seen, std::optional<double> log_likelihood = {}) {
    const auto foretold_kw = daily_load_kw(foretold);
    const auto seen_kw = daily_load_kw(seen);
    double squares = 0;
    for (std::size_t hour = 0; hour < 24; ++hour) {
        squares += (foretold_kw[hour] - seen_kw[hour]) * (foretold_kw[hour] - seen_kw[hour]);
    }
    return {log_likelihood,
            kolmogorov_smirnov(foretold, seen, 0),
            kolmogorov_smirnov(foretold, seen, 1),
            kolmogorov_smirnov(foretold, seen, 2),
            mean_of(foretold, 1),
            mean_of(foretold, 2),
            std::sqrt(squares / 24) / (mean_of(seen, 2) / 24)};
}

std::optional<HeldOutDays> judge(const Sessions& kept, const Sessions& held, std::size_t held_days,
                                 const BehaviourOptions& options) {
    if (held.size() < maths::fewest_points) {
        return std::nullopt;
    }
    const auto mixture = fit_to(kept, options);
    const auto single = fit_to(kept, {.components = 1});
    if (!mixture || !single) {
        return std::nullopt;
    }
    return HeldOutDays{held_days,
                       held.size(),
                       mean_of(held, 1),
                       mean_of(held, 2),
                       score(mixture->draws(), held, mixture->log_likelihood(held)),
                       score(single->draws(), held, single->log_likelihood(held)),
                       score(kept, held)};
}

/// A car is one of the log's chargers, from the day of its first session to that of its last.
class Cars {
public:
    void note(const std::string& charger, std::int64_t day) {
        auto& [first, last] = days_.try_emplace(charger, day, day).first->second;
        first = std::min(first, day);
        last = std::max(last, day);
    }
    [[nodiscard]] bool named() const { return days_.size() > days_.count(""); }
    [[nodiscard]] std::size_t count() const { return days_.size(); }
    [[nodiscard]] double car_days() const {
        double sum = 0;
        for (const auto& [name, span] : days_) {
            sum += static_cast<double>(span.second - span.first + 1);
        }
        return sum;
    }

private:
    std::map<std::string, std::pair<std::int64_t, std::int64_t>> days_;
};

void describe(const BehaviourScore& score, schema::BehaviourReport::Score& out) {
    if (score.log_likelihood) {
        out.set_log_likelihood(*score.log_likelihood);
    }
    out.set_arrival_distance(score.arrival_distance);
    out.set_stay_distance(score.stay_distance);
    out.set_energy_distance(score.energy_distance);
    out.set_mean_stay_hours(score.mean_stay_hours);
    out.set_mean_energy_kwh(score.mean_energy_kwh);
    out.set_load_error(score.load_error);
}

}  // namespace

BehaviourFit fit_behaviour(const scenarios::ChargingLog& log, const std::string& file,
                           const BehaviourOptions& options) {
    Sessions all;
    Sessions kept;
    Sessions held;
    std::set<std::int64_t> days;
    Cars cars;
    for (const scenarios::LoggedCharge& charge : log.charges) {
        const WallTime arrival = log.clock.wall(charge.arrival);
        const auto midnight = std::chrono::floor<std::chrono::days>(arrival);
        all.push_back({engine::in_hours(arrival - midnight), engine::in_hours(charge.departure - charge.arrival),
                       charge.energy_kwh});
        days.insert(midnight.time_since_epoch().count());
        cars.note(charge.charger, midnight.time_since_epoch().count());
        // Counting dates, and not the days with sessions, keeps a working week from losing the same weekday each time.
        ((midnight.time_since_epoch().count() - *days.begin()) % 5 == 4 ? held : kept).push_back(all.back());
    }
    if (all.size() < maths::fewest_points) {
        throw scenarios::InputError{{file},
                                    fmt::format("a model needs at least {} sessions, and this log has {}. Use "
                                                "a longer log, or replay this one under a fleet's \"sessions\".",
                                                maths::fewest_points, all.size())};
    }
    std::optional<Fitted> fitted = fit_to(all, options);
    if (!fitted) {
        throw scenarios::InputError{
            {file},
            fmt::format(
                "its {} sessions are too few or too alike for {} components. Ask for fewer, or leave their number "
                "to plugsim.",
                all.size(), options.components.value_or(1))};
    }
    const auto held_days =
        std::ranges::count_if(days, [&](std::int64_t day) { return (day - *days.begin()) % 5 == 4; });
    BehaviourFit fit{fitted->model,
                     all.size(),
                     days.size(),
                     cars.count(),
                     fitted->log_likelihood(all),
                     judge(kept, held, held_days, options)};
    const auto warn = [&](const std::string& text) { fit.warnings.push_back(scenarios::Location{file}.say(text)); };
    double car_days = cars.car_days();
    if (!cars.named()) {
        fit.cars = summarise(log).most_at_once;
        car_days *= static_cast<double>(fit.cars);
        warn(
            fmt::format("the log names no chargers or drivers, so its cars are taken to be the {} that were there at "
                        "once. If a column names them, give --column charger=NAME.",
                        fit.cars));
    }
    fit.model.stays_per_car_day = static_cast<double>(all.size()) / car_days;
    if (fit.model.stays_per_car_day > Behaviour::max_stays_per_car_day) {
        throw scenarios::InputError{
            {file},
            fmt::format("each car would have {:.0f} stays a day, and a model allows {}. Name the "
                        "column that tells the cars apart, with --column charger=NAME.",
                        fit.model.stays_per_car_day, Behaviour::max_stays_per_car_day)};
    }
    if (!fit.held_out) {
        warn("the log is too short to test the model on held-out days.");
    }
    if (!options.components && fit.model.mixture.size() == options.max_components) {
        warn("the model has as many components as were allowed. More may fit better: raise --max-components.");
    }
    return fit;
}

std::string to_json(const BehaviourFit& fit) {
    schema::BehaviourReport report;
    report.set_format(1);
    report.set_sessions(static_cast<std::uint32_t>(fit.sessions));
    report.set_days(static_cast<std::uint32_t>(fit.days));
    report.set_cars(static_cast<std::uint32_t>(fit.cars));
    report.set_log_likelihood(fit.log_likelihood);
    if (fit.held_out) {
        auto& out = *report.mutable_held_out();
        out.set_days(static_cast<std::uint32_t>(fit.held_out->days));
        out.set_sessions(static_cast<std::uint32_t>(fit.held_out->sessions));
        out.set_mean_stay_hours(fit.held_out->mean_stay_hours);
        out.set_mean_energy_kwh(fit.held_out->mean_energy_kwh);
        describe(fit.held_out->mixture, *out.mutable_mixture());
        describe(fit.held_out->one_gaussian, *out.mutable_one_gaussian());
        describe(fit.held_out->other_days, *out.mutable_other_days());
    }
    scenarios::describe(fit.model, *report.mutable_model());
    return schema::to_json(report);
}

}  // namespace plugsim::studies
