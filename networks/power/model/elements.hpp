// The admittances of lines and transformers, from their symmetrical components, and the parts of a circuit.
#pragma once

#include <span>

#include "networks/power/model/circuit.hpp"
#include "scenarios/network_settings.hpp"

namespace plugsim::power {

/// Square, and row by row.
using Matrix = std::vector<Complex>;
using scenarios::all_phases;
using scenarios::Phases;

/// A line's zero-sequence impedance as a multiple of its positive-sequence one, where only that is known.
inline constexpr double assumed_zero_sequence_ratio = 3;

/// The admittances between the from-end and the to-end in one sequence.
struct TwoPort {
    Complex ff;
    Complex ft;
    Complex tf;
    Complex tt;

    [[nodiscard]] Matrix matrix() const { return {ff, ft, tf, tt}; }
};

/// Half of `shunt` is at each end of `series`, and an ideal transformer of `ratio` to 1 is at the from-end.
TwoPort pi_section(Complex series, Complex shunt, Complex ratio = 1);
/// The same for conductors that are coupled.
Matrix pi_section(const Matrix& series, const Matrix& shunt);

/// Between three phases.
Matrix phase_matrix(Complex zero, Complex positive, Complex negative);
/// Between two ends of three phases. The negative sequence is the positive one with its phase shift reversed.
Matrix phase_matrix(const TwoPort& zero, const TwoPort& positive);

std::size_t order_of(const Matrix& matrix);
/// The rows and columns that are listed.
Matrix part_of(const Matrix& matrix, std::span<const std::size_t> kept);
/// Kron's reduction: the matrix between the conductors that are listed, when nothing flows into the others.
Matrix reduced_to(Matrix matrix, std::span<const std::size_t> kept);
/// Nothing if the matrix is singular.
std::optional<Matrix> inverse_of(Matrix matrix);

/// A three-phase transformer. Its impedances are referred to the to-side.
struct TransformerModel {
    scenarios::VectorGroup group;
    double ratio = 1;  ///< of the voltages between phases
    Complex series_ohm;
    Complex shunt_s;
    Complex zero_shunt_s;
    Complex from_grounding_ohm;
    Complex to_grounding_ohm;

    [[nodiscard]] Matrix matrix(bool balanced) const;
};

/// `line_v` is between phases. In a balanced circuit, the bus gets one node.
std::uint32_t add_bus(Circuit& circuit, std::string name, double line_v, const scenarios::Location& where,
                      Phases phases = all_phases);
/// A bus's base voltage between phases.
double line_v_of(const Circuit& circuit, std::uint32_t bus);
/// The phase nodes of the buses, one bus after the other.
std::vector<NodeId> nodes_of(const Circuit& circuit, std::initializer_list<std::uint32_t> buses,
                             Phases phases = all_phases);
/// Spreads the load's power evenly from the bus's phases to ground. It sets the load's nodes and nominal voltage.
void add_wye_load(Circuit& circuit, std::uint32_t bus, Load load, Phases phases = all_phases);
/// A symmetrical source. It is ideal if `impedance_ohm` is zero.
void add_source(Circuit& circuit, std::string name, std::uint32_t bus, Complex voltage_pu, Complex impedance_ohm = 0,
                Complex zero_impedance_ohm = 0);

}  // namespace plugsim::power
