#include "studies/risk/pilot.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "studies/work/score.hpp"
#include "studies/work/walks.hpp"

namespace plugsim::studies {
namespace {

constexpr std::size_t walks = 160;
constexpr std::size_t steps_of_level = walks * steps_of_walk;
// Smaller nudges go nowhere, and larger ones mostly fall out of the level.
constexpr double best_share_of_moves = 0.35;
// A route that enters the event this often does not depend on luck, and no other guide is tried.
constexpr std::uint64_t ample_entries = 25;
constexpr std::uint64_t fewest_entries = 5;
constexpr int longest_stall = 3;

/// The level within `outer` that holds `count` of the steps, which are in falling order.
Level level_of(const std::vector<Step>& steps, std::size_t count, const Level& outer) {
    const Score& score = steps[count - 1].score;
    const auto ties = std::ranges::equal_range(steps, score, std::greater{}, &Step::score);
    const auto wanted = static_cast<double>(count) - static_cast<double>(ties.begin() - steps.begin());
    const double open = score == outer.score ? 1 - outer.tie : 1;
    return {score, 1 - open * wanted / static_cast<double>(ties.size())};
}

/// An even pick from the steps that lie in the level.
std::vector<Step> starts_within(const std::vector<Step>& steps, std::size_t count, const Level& level,
                                const Level& outer) {
    std::vector<Step> starts;
    double due = 0.5;
    for (const Step& step : steps) {
        due += chance_within(step.score, level, outer) * walks / static_cast<double>(count);
        for (; due >= 1; due -= 1) {
            starts.push_back(step);
        }
    }
    return starts;
}

std::vector<Step> steps_by(Guide guide, const std::vector<Trial>& trials) {
    std::vector<Step> steps(trials.size());
    std::ranges::transform(trials, steps.begin(), [&](const Trial& trial) {
        return Step{trial.replication, trial.scores.at(static_cast<std::size_t>(guide))};
    });
    return steps;
}

}  // namespace

Route Pilot::find_route(const std::vector<Trial>& trials) {
    Route best;
    double deepest = 1;
    std::vector<std::vector<Step>> tried;
    // Load comes first, as it is all that unmanaged load is when nothing is managed.
    const auto managed = std::ranges::any_of(trials, [](const Trial& one) { return one.scores[0] != one.scores[1]; });
    for (const Guide guide : {managed ? Guide::unmanaged_load : Guide::load, managed ? Guide::load : Guide::outages,
                              Guide::outages, Guide::lateness}) {
        std::vector<Step> steps = steps_by(guide, trials);
        const auto same = [&](const std::vector<Step>& other) {
            return std::ranges::equal(steps, other, {}, &Step::score, &Step::score);
        };
        const auto [lowest, highest] = std::ranges::minmax_element(steps, {}, &Step::score);
        if (best.entries >= ample_entries || lowest->score == highest->score || std::ranges::any_of(tried, same)) {
            continue;
        }
        tried.push_back(steps);
        Route route = climb(guide, std::move(steps));
        deepest = std::min(deepest, route.depth);
        if (route.entries > best.entries && route.entries >= fewest_entries) {
            best = std::move(route);
        }
    }
    return best.entries > 0 ? best : Route{.depth = deepest};
}

Route Pilot::climb(Guide guide, std::vector<Step> steps) {
    Route route{guide};
    WalkJob job{question, guide, {.fineness = 2}};
    Level outer = ground_level;
    std::uint64_t entries = 0;
    for (int stalled = 0; stalled < longest_stall && route.depth > floor && simulations + steps_of_level <= budget;) {
        std::ranges::stable_sort(steps, std::greater{}, &Step::score);
        const bool first = route.levels.empty();
        // Plain trials are cheap and independent, so the first level may hold fewer of them.
        const std::size_t count =
            std::max<std::size_t>(1, std::min(steps.size() / children_of_walk, first ? walks : steps.size()));
        // A last level that is nearly all event would cost more than it gives.
        if (steps[count * 2 / 5].score == top_score) {
            route.entries = entries;
            break;
        }
        Level level = level_of(steps, count, outer);
        stalled = steps.front().score == level.score && level.score == outer.score ? stalled + 1 : 0;
        route.depth *= static_cast<double>(count) / static_cast<double>(steps.size());
        job.level = {level.score, level.tie, job.level.fineness};
        job.starts = starts_within(steps, count, level, outer);
        pool.progress().stage = fmt::format("finding a way to the event, at {:.0e}", route.depth);

        steps.clear();
        std::array<double, finenesses_tried> moves{};
        pool.run<WalkResult>(about, job, job.starts.size(), [&](WalkResult& walk) {
            moves.at(steps.size() / steps_of_walk % finenesses_tried) += walk.moves;
            entries += walk.entries;
            std::ranges::move(walk.steps, std::back_inserter(steps));
            pool.progress().done += steps_of_walk;
            return true;
        });
        simulations += steps.size();
        job.first_noise += steps.size();

        const double ideal = best_share_of_moves * static_cast<double>(steps.size()) / finenesses_tried;
        const auto* nearest = std::ranges::min_element(moves, {}, [&](double made) { return std::abs(made - ideal); });
        level.fineness = job.level.fineness + static_cast<std::uint32_t>(nearest - moves.data());
        job.level.fineness = std::clamp(level.fineness, 1U, engine::Nudge::finest - finenesses_tried + 2) - 1;
        route.levels.push_back(outer = level);
    }
    return route;
}

}  // namespace plugsim::studies
