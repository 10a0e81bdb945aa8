// The equations of PV buses and droop generators, which both methods of solution share.
//
// They add unknowns after the nodes' voltages: each generator's power S, a current for each tie, and the frequency f.
//   PV bus:  P = its setting, and mean |V| = its setting, or Q = the limit that it has reached.
//   Droop:   f = f0 - m P, and mean |V| = V0 - n Q. Where limits are enforced, S is what the droop asks for, and the
//            generator gives that power scaled down to its rating.
//   Tie:     a droop generator keeps its phases balanced, by moving current between them that carries no net power.
//   Island:  one node's angle is fixed, in exchange for the unknown f.
#pragma once

#include <span>

#include "networks/power/solver/ordering.hpp"

namespace plugsim::power::solver {

enum class Mode : std::uint8_t { regulating, at_min_kvar, at_max_kvar, tripped };

class Generators {
public:
    /// The circuit's droop generators come first, in their own order.
    explicit Generators(const Circuit& circuit);

    [[nodiscard]] std::size_t size() const { return units_.size(); }
    [[nodiscard]] Index unknowns() const { return static_cast<Index>(size() + ties_.size() + (size() > 0 ? 1 : 0)); }
    [[nodiscard]] bool island() const { return island_; }
    [[nodiscard]] const std::vector<NodeId>& nodes(std::size_t unit) const { return units_[unit].nodes; }

    /// Call these in turn, before the rest. `set_start` completes voltages of about 1 p.u. to a first guess.
    void place(const Ordering& ordering);
    void set_start(std::span<Complex> x);

    /// Subtracts the generators' currents from the nodes' residuals and sets those of their own equations.
    /// `scale` multiplies the PV buses' power. `jacobian` may be null.
    void evaluate(std::span<const Complex> x, std::span<const Mode> modes, double scale, std::span<Complex> residual,
                  Jacobian* jacobian) const;
    /// The size of a step in the generators' powers, weighted to compare with one in voltage, in per unit.
    [[nodiscard]] double step_pu(std::span<const Complex> x, std::span<const Complex> step) const;
    /// Removes the rounding error from the power of tripped generators.
    void silence_tripped(std::span<Complex> x, std::span<const Mode> modes) const;
    /// Moves PV buses to their reactive limits and, if `release`, back. Returns whether any moved.
    bool apply_limits(std::span<const Complex> x, std::span<Mode> modes, bool release) const;

    [[nodiscard]] Complex output_va(std::span<const Complex> x, std::size_t unit) const;
    [[nodiscard]] double frequency_hz(std::span<const Complex> x) const { return x[frequency_].real(); }

private:
    struct Unit {
        std::vector<NodeId> nodes;
        std::vector<Index> positions;
        double base_v = 0;
        double voltage_pu = 1;
        const DroopGenerator* droop = nullptr;
        double limit_va = unrated;
        double power_w = 0;
        double min_var = 0;
        double max_var = 0;
    };
    /// Holds one phase of a bus at `turn` times the first, while any of `units` runs.
    struct Tie {
        std::vector<std::size_t> units;
        std::size_t phase = 0;
        Complex turn;
    };

    static double mean_voltage_pu(const Unit& unit, std::span<const Complex> x);
    void add_currents(std::size_t unit, std::span<const Complex> x, std::span<Complex> residual,
                      Jacobian* jacobian) const;
    Complex control_error(std::size_t unit, std::span<const Complex> x, Mode mode, double scale,
                          Jacobian* jacobian) const;
    void add_tie(std::size_t tie, std::span<const Complex> x, std::span<const Mode> modes, std::span<Complex> residual,
                 Jacobian* jacobian) const;

    std::vector<Unit> units_;
    std::vector<Tie> ties_;
    bool island_;
    double nominal_hz_;
    Index first_ = 0;
    Index frequency_ = 0;
    Complex reference_;  ///< turns the first generator's first voltage to the real axis
};

}  // namespace plugsim::power::solver
