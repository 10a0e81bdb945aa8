// Chooses the order in which nodes are eliminated, and finds where the factors have entries.
//
// Buses are ordered by constrained approximate minimum degree. Those with no injection go first if they lie on a dead
// end or in a chain, since removing them leaves no more entries than there were. A node on which no injection's
// voltage depends is passive: iterations leave it out, and its voltage is recovered on demand.
#pragma once

#include <span>
#include <vector>

#include "networks/power/solver/arithmetic.hpp"

namespace plugsim::power::solver {

enum class Role : std::uint8_t {
    passive,
    active,  ///< it has an injection, or is read after every solve
    border,  ///< a generator's node, which is not eliminated
    held,    ///< at a source's voltage
    dead,    ///< at zero
};

/// Neighbouring positions whose columns have equally many entries.
struct Run {
    Index first;
    Index last;
    Index first_entry;
    Index width;
};

/// Passive nodes come first, then active ones with ground and the held ones, then the border.
struct Ordering {
    Ordering(const Circuit& circuit, const std::vector<Role>& roles);

    [[nodiscard]] Index position(NodeId node) const { return positions[node + 1]; }
    /// The entry that joins a position to a later one.
    [[nodiscard]] Index entry(Index earlier, Index later) const;
    [[nodiscard]] std::span<const Run> passive_runs() const { return std::span{runs}.first(first_active_run); }
    [[nodiscard]] std::span<const Run> active_runs() const { return std::span{runs}.subspan(first_active_run); }

    Index first_active = 0;
    Index first_border = 0;
    Index size = 0;
    std::vector<Index> positions;  ///< of ground, and then of each node
    std::vector<NodeId> nodes;     ///< by position
    /// Position p's column of L and row of U have the entries from starts[p] to starts[p + 1].
    std::vector<Index> starts;
    /// Each entry's later position, rising within a column.
    std::vector<Index> others;
    /// Of all positions before the border.
    std::vector<Run> runs;
    std::size_t first_active_run = 0;
};

/// False for a branch that touches a bus out of service.
bool in_service(const Circuit& circuit, const Branch& branch);

/// Calls visit(row node, column node, admittance) for the entries of a square matrix that are not zero.
template <typename Visit>
void for_each_entry(const std::vector<NodeId>& nodes, const std::vector<Complex>& admittance, Visit visit) {
    if (admittance.empty()) {
        return;
    }
    const Complex* value = admittance.data();
    for (const NodeId row : nodes) {
        for (const NodeId column : nodes) {
            if (row != ground && column != ground && *value != 0.0) {
                visit(row, column, *value);
            }
            ++value;
        }
    }
}

}  // namespace plugsim::power::solver
