#include "networks/power/solver/network.hpp"

#include <algorithm>

#include "networks/power/solver/sweeps.hpp"

namespace plugsim::power::solver {
namespace {

/// A pivot below this share of its node's own admittance is rounding error.
constexpr double least_pivot = 2e-15;
constexpr double leak_share = 1e-9;

/// One row of `admittance` times the voltages that `voltage_of` gives for its columns.
template <typename Voltage>
Complex precise_row(const std::vector<Complex>& admittance, std::size_t row, std::size_t size, Voltage voltage_of) {
    std::complex<long double> sum;
    for (std::size_t column = 0; column < size; ++column) {
        sum += times<long double>(admittance[row * size + column], voltage_of(column));
    }
    return Complex{sum};
}

}  // namespace

Network::Network(const Topology& topology) : topology_{&topology} {
    const Ordering& ordering = topology.ordering;
    for (const Regulator& regulator : topology.circuit->regulators) {
        taps_.push_back(regulator.tap);
        tapped_[regulator.branch] = topology.circuit->branches[regulator.branch].admittance;
    }
    const std::size_t border = ordering.size - ordering.first_border;
    border_.resize(border * border);
    lower_.resize(ordering.others.size());
    upper_.resize(ordering.others.size());
    leaks_.resize(ordering.size);
    for (std::vector<Complex>* by_position : {&inverse_pivots_, &offsets_, &scratch_v_, &scratch_a_}) {
        by_position->resize(ordering.size);
    }
    set_taps(std::vector{taps_});
}

const std::vector<Complex>& Network::admittance(std::uint32_t branch) const {
    const auto found = tapped_.find(branch);
    return found == tapped_.end() ? topology_->circuit->branches[branch].admittance : found->second;
}

/// Calls visit(row, column, admittance) for every entry between free nodes.
template <typename Visit>
void Network::for_each_admittance(Visit visit) const {
    const Topology& it = *topology_;
    const auto between_free = [&](NodeId row, NodeId column, Complex y) {
        if (it.is_free(row) && it.is_free(column)) {
            visit(it.ordering.position(row), it.ordering.position(column), y);
        }
    };
    for (const std::uint32_t branch : it.live_branches) {
        for_each_entry(it.circuit->branches[branch].nodes, admittance(branch), between_free);
    }
    for (const Source& source : it.circuit->sources) {
        for_each_entry(source.nodes, source.admittance, between_free);
    }
}

Complex& Network::element(Index row, Index column) {
    const Ordering& ordering = topology_->ordering;
    const Index first = ordering.first_border;
    if (row >= first && column >= first) {
        return border_[(row - first) * (ordering.size - first) + column - first];
    }
    if (row == column) {
        return inverse_pivots_[row];
    }
    return row > column ? lower_[ordering.entry(column, row)] : upper_[ordering.entry(row, column)];
}

void Network::set_taps(std::span<const double> taps) {
    const Circuit& circuit = *topology_->circuit;
    std::ranges::copy(taps, taps_.begin());
    for (auto& [branch, y] : tapped_) {
        y = circuit.branches[branch].admittance;
    }
    for (std::size_t index = 0; index < taps_.size(); ++index) {
        const Regulator& regulator = circuit.regulators[index];
        const Branch& branch = circuit.branches[regulator.branch];
        const std::size_t size = branch.nodes.size();
        const std::size_t width = size / branch.terminals;
        std::vector<Complex>& y = tapped_[regulator.branch];
        for (std::size_t tapped = regulator.terminal * width; tapped < (regulator.terminal + 1) * width; ++tapped) {
            for (std::size_t other = 0; other < size; ++other) {
                y[tapped * size + other] *= regulator.tap / taps_[index];
                y[other * size + tapped] *= regulator.tap / taps_[index];
            }
        }
    }

    for (std::vector<Complex>* values : {&lower_, &upper_, &inverse_pivots_, &border_}) {
        std::ranges::fill(*values, 0);
    }
    for_each_admittance([&](Index row, Index column, Complex y) { element(row, column) += y; });
    // Until its node is eliminated, a leak holds the size of the node's own admittance.
    std::ranges::transform(inverse_pivots_, leaks_.begin(), magnitude);
    for (Index at = 0; at < topology_->ordering.first_border; ++at) {
        if (topology_->is_free(topology_->ordering.nodes[at])) {
            eliminate(at);
        }
    }
    find_offsets();
}

void Network::eliminate(Index at) {
    const Ordering& ordering = topology_->ordering;
    const double own = leaks_[at] > 0 ? leaks_[at] : 1;
    leaks_[at] = magnitude(inverse_pivots_[at]) < least_pivot * own ? leak_share * own : 0;
    const Complex inverse = reciprocal(inverse_pivots_[at] + leaks_[at]);
    inverse_pivots_[at] = inverse;
    const Index first = ordering.starts[at];
    const Index last = ordering.starts[at + 1];
    for (Index row = first; row < last; ++row) {
        lower_[row] = times(lower_[row], inverse);
        for (Index column = first; column < last; ++column) {
            element(ordering.others[row], ordering.others[column]) -= times(lower_[row], upper_[column]);
        }
    }
    for (Index column = first; column < last; ++column) {
        upper_[column] = times(upper_[column], inverse);
    }
}

/// Solves for no load, and refines that, so that the factors' rounding touches only the drop that the loads cause.
void Network::find_offsets() {
    const Ordering& ordering = topology_->ordering;
    const Index border = ordering.first_border;
    for (Index at = 0; at < ordering.size; ++at) {
        offsets_[at] = topology_->is_free(ordering.nodes[at]) ? 0 : topology_->start[at];
        scratch_v_[at] = topology_->start[at];
    }
    for (int pass = 0; pass < 3; ++pass) {
        set_no_load(scratch_v_);
        outflow(scratch_v_, scratch_a_);
        forward({ordering.runs, ordering.others.data(), lower_.data()}, scratch_a_.data());
        for (Index at = 0; at < border; ++at) {
            offsets_[at] -= times(inverse_pivots_[at], scratch_a_[at]);
        }
    }
    const Complex* y = border_.data();
    for (Index row = border; row < ordering.size; ++row) {
        offsets_[row] = -scratch_a_[row];
        for (Index column = border; column < ordering.size; ++column) {
            offsets_[row] += times(*y++, scratch_v_[column]);
        }
    }
}

Complex Network::current_a(std::uint32_t branch, std::size_t conductor, std::span<const Complex> x) const {
    const std::vector<NodeId>& nodes = topology_->circuit->branches[branch].nodes;
    return precise_row(admittance(branch), conductor, nodes.size(),
                       [&](std::size_t k) { return x[topology_->ordering.position(nodes[k])]; });
}

void Network::outflow(std::span<const Complex> x, std::span<Complex> current) const {
    const Ordering& ordering = topology_->ordering;
    for (Index at = 0; at < ordering.size; ++at) {
        current[at] = leaks_[at] * x[at];
    }
    for (const std::uint32_t branch : topology_->live_branches) {
        const std::vector<NodeId>& nodes = topology_->circuit->branches[branch].nodes;
        for (std::size_t row = 0; row < nodes.size(); ++row) {
            current[ordering.position(nodes[row])] += current_a(branch, row, x);
        }
    }
    for (const Source& source : topology_->circuit->sources) {
        const auto rise_v = [&](std::size_t k) { return x[ordering.position(source.nodes[k])] - source.voltage_v[k]; };
        for (std::size_t row = 0; row < source.nodes.size() && !source.admittance.empty(); ++row) {
            current[ordering.position(source.nodes[row])] +=
                precise_row(source.admittance, row, source.nodes.size(), rise_v);
        }
    }
}

void Network::add_slopes(Jacobian& jacobian) const {
    for_each_admittance([&](Index row, Index column, Complex y) { jacobian.add(row, column, Slope::of(y)); });
    for (Index at = 0; at < leaks_.size(); ++at) {
        if (leaks_[at] > 0) {
            jacobian.add(at, at, Slope::of(leaks_[at]));
        }
    }
}

void Network::set_no_load(std::span<Complex> x) const {
    const Ordering& it = topology_->ordering;
    substitute({it.runs, it.others.data(), upper_.data()}, offsets_.data(), x.data());
}

void Network::recover(std::span<Complex> x) const {
    const Ordering& it = topology_->ordering;
    substitute({it.passive_runs(), it.others.data(), upper_.data()}, offsets_.data(), x.data());
}

void Network::sweep_forward(std::span<Complex> current) const {
    const Ordering& it = topology_->ordering;
    forward({it.active_runs(), it.others.data(), lower_.data()}, current.data());
}

double Network::sweep_back(std::span<const Complex> current, std::span<Complex> x) const {
    const Ordering& it = topology_->ordering;
    return backward({it.active_runs(), it.others.data(), upper_.data()},
                    {offsets_.data(), inverse_pivots_.data(), topology_->per_base_v2.data()}, current.data(), x.data());
}

}  // namespace plugsim::power::solver
