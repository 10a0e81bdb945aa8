// Reads a solution: the sources' power, and the survey of the whole circuit.
#pragma once

#include "networks/power/solver/network.hpp"
#include "networks/power/solver/power_flow.hpp"

namespace plugsim::power::solver {

/// With the passive nodes recovered.
struct Solution {
    const Network& network;
    const Demand& demand;
    std::span<const Complex> x;
};

class Meters {
public:
    explicit Meters(const Topology& topology);

    [[nodiscard]] Complex source_va(const Solution& solution, std::uint32_t source, std::uint32_t conductor) const;
    /// `busiest` is a guess at the most loaded line, to be kept between calls. It affects only the speed.
    [[nodiscard]] Survey survey(const Solution& solution, VoltageLimits limits, std::size_t& busiest) const;

private:
    /// All that meets at a source's node.
    struct Junction {
        std::vector<std::pair<std::uint32_t, std::uint32_t>> branches;  ///< with the conductor
        std::vector<std::pair<std::uint32_t, std::uint32_t>> sources;
        std::vector<std::size_t> other_loads;
        std::vector<std::size_t> generators;
    };
    struct BusMeter {
        std::array<Index, 3> phases;  ///< a missing one repeats another
        Index neutral;
        std::uint32_t bus;
        bool three_phase;
        double per_base_v2;
    };
    /// No conductor's current exceeds series * (the largest drop) + shunt * (the largest voltage).
    struct LineMeter {
        std::uint32_t branch;
        std::uint32_t width;
        std::size_t first_end;
        double series;
        double shunt;
        double per_a;   ///< the loading that a current of Y V = 1 makes
        double per_va;  ///< the loading that 1 VA makes
    };

    void find_junctions(const Topology& topology);
    void add_line(const Topology& topology, std::uint32_t index);
    [[nodiscard]] static Complex outflow_va(const Solution& solution, NodeId node, const Junction& junction);
    void survey_voltages(std::span<const Complex> x, VoltageLimits limits, Survey& survey) const;
    [[nodiscard]] static double loading(const Solution& solution, const LineMeter& line);
    [[nodiscard]] double highest_loading(const Solution& solution, std::size_t& busiest) const;
    [[nodiscard]] double losses_w(const Solution& solution) const;

    std::map<NodeId, Junction> junctions_;
    std::vector<BusMeter> buses_;
    std::vector<LineMeter> lines_;
    /// The positions at both ends of each line's conductors.
    std::vector<std::pair<Index, Index>> ends_;
};

}  // namespace plugsim::power::solver
