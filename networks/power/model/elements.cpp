#include "networks/power/model/elements.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace plugsim::power {
namespace {

using scenarios::Winding;
using std::numbers::pi;
using std::numbers::sqrt3;

// A turn of 120 degrees, to the powers 0, 1 and 2.
constexpr std::array<Complex, 3> turn{Complex{1, 0}, Complex{-0.5, sqrt3 / 2}, Complex{-0.5, -sqrt3 / 2}};
// A zigzag winding's zero-sequence impedance as a share of its positive-sequence one.
constexpr double zigzag_share = 0.1;
// A winding's leak to ground, as a share of the series admittance. It gives a part with no earth a voltage to ground.
constexpr double stray_share = 1e-8;

Matrix join(const std::array<Matrix, 4>& blocks) {
    const std::size_t size = order_of(blocks[0]);
    Matrix whole;
    for (std::size_t row = 0; row < 2 * size; ++row) {
        for (std::size_t column = 0; column < 2 * size; ++column) {
            whole.push_back(blocks[row / size * 2 + column / size][row % size * size + column % size]);
        }
    }
    return whole;
}

// What one end of a transformer offers to zero-sequence current that cannot pass through it.
Complex zero_sequence_to_ground(Winding own, Winding other, const TransformerModel& model, Complex grounding_ohm) {
    if (own == Winding::grounded_zigzag) {
        return 1.0 / (zigzag_share * model.series_ohm + 3.0 * grounding_ohm);
    }
    const Complex path_s = own != Winding::grounded_wye
                               ? 0.0
                               : model.zero_shunt_s + (other == Winding::delta ? 1.0 / model.series_ohm : 0.0);
    return path_s == 0.0 ? Complex{0, -stray_share / std::abs(model.series_ohm)}
                         : 1.0 / (1.0 / path_s + 3.0 * grounding_ohm);
}

TwoPort zero_sequence_of(const TransformerModel& model) {
    const auto [from, to, clock] = model.group;
    const double squared_ratio = model.ratio * model.ratio;
    const Complex from_ohm = model.from_grounding_ohm / squared_ratio;
    if (from == Winding::grounded_wye && to == Winding::grounded_wye) {
        // Clocks 2, 6 and 10 reverse the windings. Clocks 4 and 8 only rename the phases.
        return pi_section(1.0 / (model.series_ohm + 3.0 * (from_ohm + model.to_grounding_ohm)), model.zero_shunt_s,
                          clock % 4 == 2 ? -model.ratio : model.ratio);
    }
    return {.ff = zero_sequence_to_ground(from, to, model, from_ohm) / squared_ratio,
            .tt = zero_sequence_to_ground(to, from, model, model.to_grounding_ohm)};
}

}  // namespace

TwoPort pi_section(Complex series, Complex shunt, Complex ratio) {
    const Complex own = series + shunt / 2.0;
    return {own / std::norm(ratio), -series / std::conj(ratio), -series / ratio, own};
}

Matrix pi_section(const Matrix& series, const Matrix& shunt) {
    Matrix own;
    Matrix across;
    for (std::size_t i = 0; i < series.size(); ++i) {
        own.push_back(series[i] + shunt[i] / 2.0);
        across.push_back(-series[i]);
    }
    return join({own, across, across, own});
}

Matrix phase_matrix(Complex zero, Complex positive, Complex negative) {
    Matrix matrix;
    for (std::size_t row = 0; row < 3; ++row) {
        for (std::size_t column = 0; column < 3; ++column) {
            const Complex ahead = turn[(3 + column - row) % 3];
            matrix.push_back((zero + (positive * ahead + negative * std::conj(ahead))) / 3.0);
        }
    }
    return matrix;
}

Matrix phase_matrix(const TwoPort& zero, const TwoPort& positive) {
    return join({phase_matrix(zero.ff, positive.ff, positive.ff), phase_matrix(zero.ft, positive.ft, positive.tf),
                 phase_matrix(zero.tf, positive.tf, positive.ft), phase_matrix(zero.tt, positive.tt, positive.tt)});
}

std::size_t order_of(const Matrix& matrix) { return std::lround(std::sqrt(static_cast<double>(matrix.size()))); }

Matrix part_of(const Matrix& matrix, std::span<const std::size_t> kept) {
    const std::size_t size = order_of(matrix);
    Matrix part;
    for (const std::size_t row : kept) {
        for (const std::size_t column : kept) {
            part.push_back(matrix[row * size + column]);
        }
    }
    return part;
}

Matrix reduced_to(Matrix matrix, std::span<const std::size_t> kept) {
    const std::size_t size = order_of(matrix);
    for (std::size_t gone = 0; gone < size; ++gone) {
        if (std::ranges::count(kept, gone) > 0 || matrix[gone * size + gone] == 0.0) {
            continue;
        }
        for (std::size_t row = 0; row < size; ++row) {
            const Complex factor = row == gone ? 0.0 : matrix[row * size + gone] / matrix[gone * size + gone];
            for (std::size_t column = 0; column < size; ++column) {
                matrix[row * size + column] -= factor * matrix[gone * size + column];
            }
        }
    }
    return part_of(matrix, kept);
}

std::optional<Matrix> inverse_of(Matrix matrix) {
    const std::size_t size = order_of(matrix);
    const double negligible = 1e-13 * std::abs(std::ranges::max(matrix, {}, [](Complex z) { return std::abs(z); }));
    Matrix inverse(matrix.size());
    for (std::size_t i = 0; i < size; ++i) {
        inverse[i * size + i] = 1;
    }
    const auto subtract = [&](std::size_t row, Complex factor, std::size_t other) {
        for (std::size_t column = 0; column < size; ++column) {
            matrix[row * size + column] -= factor * matrix[other * size + column];
            inverse[row * size + column] -= factor * inverse[other * size + column];
        }
    };
    for (std::size_t pivot = 0; pivot < size; ++pivot) {
        for (std::size_t row = pivot + 1; row < size; ++row) {
            if (std::abs(matrix[row * size + pivot]) > std::abs(matrix[pivot * size + pivot])) {
                std::swap_ranges(&matrix[row * size], &matrix[row * size] + size, &matrix[pivot * size]);
                std::swap_ranges(&inverse[row * size], &inverse[row * size] + size, &inverse[pivot * size]);
            }
        }
        if (!(std::abs(matrix[pivot * size + pivot]) > negligible)) {
            return std::nullopt;
        }
        for (std::size_t row = 0; row < size; ++row) {
            if (row != pivot) {
                subtract(row, matrix[row * size + pivot] / matrix[pivot * size + pivot], pivot);
            }
        }
    }
    for (std::size_t i = 0; i < inverse.size(); ++i) {
        inverse[i] /= matrix[i / size * (size + 1)];
    }
    return inverse;
}

Matrix TransformerModel::matrix(bool balanced) const {
    const TwoPort positive = pi_section(1.0 / series_ohm, shunt_s, std::polar(ratio, group.clock * pi / 6));
    return balanced ? positive.matrix() : phase_matrix(zero_sequence_of(*this), positive);
}

std::uint32_t add_bus(Circuit& circuit, std::string name, double line_v, const scenarios::Location& where,
                      Phases phases) {
    const auto index = static_cast<std::uint32_t>(circuit.buses.size());
    Bus bus{.name = std::move(name), .base_v = circuit.balanced ? line_v : line_v / sqrt3, .where = where};
    for (std::size_t phase = 0; phase < (circuit.balanced ? 1 : 3); ++phase) {
        bus.phases[phase] = phases[phase] ? circuit.add_node(index) : ground;
    }
    circuit.buses.push_back(std::move(bus));
    return index;
}

double line_v_of(const Circuit& circuit, std::uint32_t bus) {
    return circuit.buses[bus].base_v * (circuit.balanced ? 1 : sqrt3);
}

std::vector<NodeId> nodes_of(const Circuit& circuit, std::initializer_list<std::uint32_t> buses, Phases phases) {
    std::vector<NodeId> nodes;
    for (const std::uint32_t bus : buses) {
        for (std::size_t phase = 0; phase < 3; ++phase) {
            if (phases[phase] && circuit.buses[bus].phases[phase] != ground) {
                nodes.push_back(circuit.buses[bus].phases[phase]);
            }
        }
    }
    return nodes;
}

void add_wye_load(Circuit& circuit, std::uint32_t bus, Load load, Phases phases) {
    const std::vector<NodeId> nodes = nodes_of(circuit, {bus}, phases);
    load.power_kva /= static_cast<double>(nodes.size());
    load.nominal_v = circuit.buses[bus].base_v;
    for (const NodeId node : nodes) {
        load.from = node;
        circuit.loads.push_back(load);
    }
}

void add_source(Circuit& circuit, std::string name, std::uint32_t bus, Complex voltage_pu, Complex impedance_ohm,
                Complex zero_impedance_ohm) {
    Source source{.name = std::move(name), .nodes = nodes_of(circuit, {bus})};
    for (std::size_t phase = 0; phase < source.nodes.size(); ++phase) {
        source.voltage_v.push_back(voltage_pu * circuit.buses[bus].base_v * std::conj(turn[phase]));
    }
    if (impedance_ohm != 0.0) {
        const Complex positive = 1.0 / impedance_ohm;
        source.admittance =
            circuit.balanced ? Matrix{positive} : phase_matrix(1.0 / zero_impedance_ohm, positive, positive);
    }
    circuit.sources.push_back(std::move(source));
}

}  // namespace plugsim::power
