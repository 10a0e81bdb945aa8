// The passive network at one setting of the taps: its admittance matrix Y = L D U, and the sweeps that solve with it.
//
// The factors need no pivoting, as Y is that of a passive network. The border's nodes are not eliminated: what is
// left of Y among them is dense, and the forward sweep leaves there the currents that the rest of the network feeds in.
#pragma once

#include <map>

#include "networks/power/solver/topology.hpp"

namespace plugsim::power::solver {

class Network {
public:
    /// `topology` must outlive it.
    explicit Network(const Topology& topology);

    [[nodiscard]] const Topology& topology() const { return *topology_; }
    [[nodiscard]] const std::vector<double>& taps() const { return taps_; }
    /// Factorises again, with no allocation.
    void set_taps(std::span<const double> taps);

    /// The current into a branch on one conductor, from voltages by position.
    [[nodiscard]] Complex current_a(std::uint32_t branch, std::size_t conductor, std::span<const Complex> x) const;
    /// The current that leaves each node for the branches and sources. It is summed in extended precision, since the
    /// terms of a switch all but cancel.
    void outflow(std::span<const Complex> x, std::span<Complex> current_a) const;
    void add_slopes(Jacobian& jacobian) const;

    /// Sets every voltage to that at no load, given the border's.
    void set_no_load(std::span<Complex> x) const;
    /// Carries the currents injected at active nodes towards the border.
    void sweep_forward(std::span<Complex> current_a) const;
    /// Finds the active nodes' voltages from the swept currents and the border's. Returns the largest change in p.u.
    double sweep_back(std::span<const Complex> current_a, std::span<Complex> x) const;
    /// Finds the passive nodes' voltages from the active ones'.
    void recover(std::span<Complex> x) const;

    /// Row by row.
    [[nodiscard]] const std::vector<Complex>& border_admittance() const { return border_; }
    /// What the sources feed into a border node while the whole border is at zero.
    [[nodiscard]] Complex border_current_a(Index at) const { return offsets_[at]; }

private:
    [[nodiscard]] const std::vector<Complex>& admittance(std::uint32_t branch) const;
    template <typename Visit>
    void for_each_admittance(Visit visit) const;
    Complex& element(Index row, Index column);
    void eliminate(Index at);
    void find_offsets();

    const Topology* topology_;
    std::vector<double> taps_;
    std::map<std::uint32_t, std::vector<Complex>> tapped_;
    /// L and U have unit diagonals. A held node's inverse pivot is zero.
    std::vector<Complex> lower_;
    std::vector<Complex> upper_;
    std::vector<Complex> inverse_pivots_;
    std::vector<Complex> border_;
    /// The sources' part in each step of the backward sweep.
    std::vector<Complex> offsets_;
    /// To ground, at one node of each part that would otherwise float.
    std::vector<double> leaks_;
    std::vector<Complex> scratch_v_;
    std::vector<Complex> scratch_a_;
};

}  // namespace plugsim::power::solver
