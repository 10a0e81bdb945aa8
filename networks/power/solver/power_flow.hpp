// Solves a circuit again and again as its injections change.
#pragma once

#include <memory>
#include <span>

#include "networks/power/model/circuit.hpp"

namespace plugsim::power {

struct VoltageLimits {
    double min_pu = 0.95;
    double max_pu = 1.05;
};

/// The state of the whole circuit. Voltages are those of phase nodes, to their bus's neutral.
struct Survey {
    double min_voltage_pu = 1;
    double max_voltage_pu = 1;
    std::uint32_t lowest_bus = 0;
    /// The sum over buses of how far the worst phase lies outside the limits.
    double violation_pu = 0;
    /// The highest ratio of negative- to positive-sequence voltage at a bus with three phases.
    double unbalance = 0;
    /// The highest current or power of a rated line, as a share of its rating.
    double line_loading = 0;
    /// In all branches, and not in the sources' own impedances.
    double losses_kw = 0;
};

/// A copy has its own state, and shares the work that was done for the topology.
class PowerFlow {
public:
    struct Options {
        /// A solution is reached when no voltage moves by more than this in an iteration.
        double tolerance_pu = 1e-8;
        bool move_taps = true;
    };

    /// Every load and generator starts as the circuit gives it.
    PowerFlow(std::shared_ptr<const Circuit> circuit, Options options);
    explicit PowerFlow(std::shared_ptr<const Circuit> circuit) : PowerFlow{std::move(circuit), Options{}} {}
    PowerFlow(const PowerFlow& other);
    PowerFlow& operator=(const PowerFlow&) = delete;
    ~PowerFlow();

    /// If both circuits are the same but for their names and loads, this one takes to using the other's matrices, and
    /// returns true. No result changes, and thousands of like circuits then fit the processor's cache.
    bool share_matrices_of(const PowerFlow& other);

    void set_load(std::uint32_t load, Complex power_kva);
    void set_running(std::uint32_t droop_generator, bool running);

    /// Starts from the last solution. If there is none to be found, it returns false and `failure` says why and where.
    [[nodiscard]] bool solve();
    [[nodiscard]] const std::string& failure() const;

    // The rest describe the last solution.

    /// By node, in volts.
    std::span<const Complex> voltages();
    /// One node's, or zero for ground. This is cheap for a node with an injection.
    Complex voltage(NodeId node);
    /// Into a branch, on one of its conductors.
    Complex flow_kva(std::uint32_t branch, std::uint32_t conductor);
    /// Into the circuit, at one of a source's nodes.
    Complex source_kva(std::uint32_t source, std::uint32_t conductor);
    [[nodiscard]] Complex generator_kva(std::uint32_t droop_generator) const;
    /// An island's; else the circuit's nominal one.
    [[nodiscard]] double frequency_hz() const;
    [[nodiscard]] double tap(std::uint32_t regulator) const;
    Survey survey(VoltageLimits limits);

private:
    struct State;
    std::unique_ptr<State> state_;
};

}  // namespace plugsim::power
