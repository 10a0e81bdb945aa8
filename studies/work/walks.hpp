// A worker's part in estimating a probability: single trials, and generalised splitting (Botev and Kroese, Statistics
// and Computing 22, 2012).
//
// Levels L₁ ⊃ L₂ ⊃ … ⊃ Lₘ enclose the event. A walk within a level nudges a replication, and stays where it was if the
// result falls outside. That leaves the distribution of the replications in the level unchanged. A root that lies in L₁
// starts a walk, which has a child after every `steps_to_child` steps. Each child that lies in the next level starts a
// walk there, with a share of its parent's weight. The weight that ends in the event is an unbiased estimate of its
// probability, and the trees of different roots are independent.
//
// Equal scores are ordered by lot. The lot is drawn anew whenever it is needed, from its distribution within the level.
#pragma once

#include "studies/work/runner.hpp"

namespace plugsim::studies {

inline constexpr std::uint32_t children_of_walk = 4;
inline constexpr std::uint32_t steps_to_child = 3;
inline constexpr std::uint32_t steps_of_walk = children_of_walk * steps_to_child;

/// A WalkJob tries the level's fineness and this many in all, each on every so many items.
inline constexpr std::uint32_t finenesses_tried = 4;

/// The chance that a run with that score lies in `inner`, if it is known to lie in `outer`.
double chance_within(const Score& score, const Level& inner, const Level& outer);
/// The level that holds every run.
inline constexpr Level ground_level{{-std::numeric_limits<double>::infinity(), 0, 0}};

Trial perform(const TrialJob& job, Runner& runner);
WalkResult perform(const WalkJob& job, Runner& runner);
TreeResult perform(const TreeJob& job, Runner& runner);

}  // namespace plugsim::studies
