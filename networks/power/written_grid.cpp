#include "networks/power/written_grid.hpp"

#include <fmt/core.h>

#include <numbers>
#include <unordered_map>

#include "networks/power/bus_index.hpp"
#include "networks/power/model/elements.hpp"
#include "scenarios/reading/text.hpp"

namespace plugsim::power {
namespace {

using scenarios::BusName;
using scenarios::in_quotes;
using scenarios::InputError;
using scenarios::LineSettings;
using scenarios::Location;
using scenarios::ShuntSettings;
using scenarios::WrittenGrid;

// Voltages that differ by more than this factor belong to different levels.
constexpr double same_level = 1.25;

// Assumed: the zero-sequence impedance of a Yyn transformer, as a multiple of its short-circuit impedance.
constexpr double unbalanced_wye_ratio = 10;

/// Whether one winding is a grounded wye, whose zero-sequence current the other cannot balance.
bool lacks_balancing_winding(scenarios::VectorGroup group) {
    using scenarios::Winding;
    return (group.from == Winding::wye && group.to == Winding::grounded_wye) ||
           (group.from == Winding::grounded_wye && group.to == Winding::wye);
}

std::vector<std::size_t> listed(Phases phases) {
    std::vector<std::size_t> list;
    for (std::size_t phase = 0; phase < phases.size(); ++phase) {
        if (phases[phase]) {
            list.push_back(phase);
        }
    }
    return list;
}

void require_phases(const Circuit& circuit, std::uint32_t bus, Phases phases, const Location& where) {
    for (const std::size_t phase : listed(phases)) {
        if (!circuit.balanced && circuit.buses[bus].phases[phase] == ground) {
            throw InputError{where, fmt::format("phase {} does not reach bus {}. Use a phase that does, or add it to "
                                                "the lines that lead there.",
                                                "abc"[phase], in_quotes(circuit.buses[bus].name))};
        }
    }
}

std::optional<Location> first_unbalanced(const WrittenGrid& grid) {
    for (const LineSettings& line : grid.lines) {
        if (line.phases != all_phases || !line.impedance_matrix_ohm.empty()) {
            return line.where;
        }
    }
    for (const auto* shunts : {&grid.loads, &grid.capacitors}) {
        for (const ShuntSettings& shunt : *shunts) {
            if (shunt.phases.value_or(all_phases) != all_phases) {
                return shunt.bus.where;
            }
        }
    }
    return std::nullopt;
}

/// Works out each bus's voltage and phases, by following the lines and transformers from the source.
class Tracer {
public:
    explicit Tracer(const WrittenGrid& grid) {
        for (const auto& [bus, kv] : grid.buses) {
            if (place_of(bus) + 1 != places_.size() || ++declared_ != places_.size()) {
                throw InputError{bus.where, fmt::format("bus {} is listed twice. Remove one.", in_quotes(bus.name))};
            }
            places_.back().kv = kv;
        }
        closed_ = declared_ > 0;
        const std::size_t head = place_of(grid.source.bus);
        for (const LineSettings& line : grid.lines) {
            join(line.from, line.to, line.phases, nullptr);
        }
        for (const auto& transformer : grid.transformers) {
            join(transformer.from, transformer.to, all_phases, &transformer.windings);
        }
        if (places_[head].kv.value_or(grid.source.kv) != grid.source.kv) {
            throw InputError{grid.source.bus.where, "the source and its bus differ in kv. Give both the same."};
        }
        places_[head].kv = grid.source.kv;
        places_[head].phases = all_phases;
        for (std::vector<std::size_t> open{head}; !open.empty();) {
            const std::size_t place = open.back();
            open.pop_back();
            spread(places_[place], open);
        }
    }

    void add_buses(Circuit& circuit) const {
        for (const Place& place : places_) {
            if (place.phases.none()) {
                throw InputError{place.bus->where,
                                 fmt::format("bus {} is not connected to the source. Join it with a line that carries "
                                             "a live phase, or check its spelling.",
                                             in_quotes(place.bus->name))};
            }
            add_bus(circuit, place.bus->name, *place.kv * 1000, place.bus->where, place.phases);
        }
    }

private:
    struct Way {
        std::size_t to;
        Phases phases;
        bool is_line;
        std::optional<double> kv;  ///< of a transformer's far winding
        const BusName* named;
    };
    struct Place {
        const BusName* bus;
        std::optional<double> kv;
        Phases phases;
        std::vector<Way> ways;
    };

    std::size_t place_of(const BusName& bus) {
        const auto [found, added] = index_.emplace(scenarios::lower(bus.name), places_.size());
        if (added && closed_) {
            throw InputError{bus.where, fmt::format("bus {} is not among the buses. Add it, or check its spelling.",
                                                    in_quotes(bus.name))};
        }
        if (added) {
            places_.push_back({&bus});
        }
        return found->second;
    }

    void join(const BusName& from, const BusName& to, Phases phases, const scenarios::WindingSettings* windings) {
        const std::size_t first = place_of(from);
        const std::size_t second = place_of(to);
        if (first == second) {
            throw InputError{to.where, fmt::format("both ends are on bus {}. Name two buses.", in_quotes(to.name))};
        }
        const bool is_line = windings == nullptr;
        places_[first].ways.push_back({second, phases, is_line, is_line ? std::nullopt : windings->to_kv, &to});
        places_[second].ways.push_back({first, phases, is_line, is_line ? std::nullopt : windings->from_kv, &from});
    }

    void spread(const Place& near, std::vector<std::size_t>& open) {
        for (const Way& way : near.ways) {
            Place& far = places_[way.to];
            if (!far.kv) {
                far.kv = way.is_line ? near.kv : way.kv;
            }
            if (!far.kv) {
                throw InputError{way.named->where,
                                 fmt::format("the voltage of bus {} is not known. Give its transformer kv, as in [20, "
                                             "0.4].",
                                             in_quotes(far.bus->name))};
            }
            if (way.is_line && far.kv != near.kv) {
                throw InputError{way.named->where,
                                 fmt::format("this line joins {} kV to {} kV. Use a transformer, or correct a kv.",
                                             *near.kv, *far.kv)};
            }
            if (const Phases live = far.phases | (near.phases & way.phases); live != far.phases) {
                far.phases = live;
                open.push_back(way.to);
            }
        }
    }

    std::vector<Place> places_;
    std::unordered_map<std::string, std::size_t> index_;
    std::size_t declared_ = 0;
    bool closed_ = false;
};

bool assumes_zero_sequence(const LineSettings& line) {
    return line.impedance_matrix_ohm.empty() && !line.zero_impedance_ohm && line.phases.count() > 1;
}

Matrix line_admittance(const LineSettings& line, bool balanced, double nominal_hz) {
    const Complex siemens_per_nf{0, 2e-9 * std::numbers::pi * nominal_hz};
    if (balanced) {
        return pi_section(1.0 / line.impedance_ohm, siemens_per_nf * line.capacitance_nf).matrix();
    }
    Matrix impedance = line.impedance_matrix_ohm;
    Matrix shunt(line.capacitance_matrix_nf.begin(), line.capacitance_matrix_nf.end());
    if (impedance.empty()) {
        const Complex zero = line.zero_impedance_ohm.value_or(
            line.impedance_ohm * (assumes_zero_sequence(line) ? assumed_zero_sequence_ratio : 1));
        const auto kept = listed(line.phases);
        impedance = part_of(phase_matrix(zero, line.impedance_ohm, line.impedance_ohm), kept);
        shunt = part_of(phase_matrix(line.zero_capacitance_nf, line.capacitance_nf, line.capacitance_nf), kept);
    }
    for (Complex& entry : shunt) {
        entry *= siemens_per_nf;
    }
    const auto series = inverse_of(impedance);
    if (!series) {
        throw InputError{line.where, "this line's impedance matrix is singular. Check its values and their order."};
    }
    return pi_section(*series, shunt);
}

/// The elements of a load or capacitor, each between two nodes.
std::vector<Load> legs_of(const Circuit& circuit, std::uint32_t bus, const ShuntSettings& shunt) {
    require_phases(circuit, bus, shunt.phases.value_or(Phases{}), shunt.bus.where);
    const std::vector<NodeId> nodes = nodes_of(circuit, {bus}, shunt.phases.value_or(all_phases));
    const bool delta = shunt.delta && !circuit.balanced;
    if (delta && nodes.size() == 1) {
        throw InputError{shunt.bus.where,
                         "a delta connection lies between phases, and this has one. Give two or "
                         "three phases, or connect it in wye."};
    }
    std::vector<Load> legs(delta && nodes.size() == 2 ? 1 : nodes.size());
    for (std::size_t leg = 0; leg < legs.size(); ++leg) {
        legs[leg] = {.from = nodes[leg],
                     .to = delta ? nodes[(leg + 1) % nodes.size()] : ground,
                     .power_kva = shunt.power_kva / static_cast<double>(legs.size()),
                     .nominal_v = delta ? line_v_of(circuit, bus) : circuit.buses[bus].base_v,
                     .exponents = {shunt.exponent, shunt.exponent},
                     .generation = shunt.power_kva.real() < 0};
    }
    return legs;
}

void add_capacitor(Circuit& circuit, std::uint32_t bus, const ShuntSettings& capacitor) {
    for (const Load& leg : legs_of(circuit, bus, capacitor)) {
        const Complex admittance = std::conj(leg.power_kva) * 1000.0 / (leg.nominal_v * leg.nominal_v);
        const bool grounded = leg.to == ground;
        circuit.branches.push_back(
            {.name = capacitor.name.empty() ? "capacitor at " + capacitor.bus.name : capacitor.name,
             .kind = Branch::Kind::shunt,
             .terminals = 1,
             .nodes = grounded ? std::vector{leg.from} : std::vector{leg.from, leg.to},
             .admittance = grounded ? Matrix{admittance} : pi_section(admittance, 0).matrix(),
             .where = capacitor.bus.where});
    }
}

void add_lines(Circuit& circuit, const WrittenGrid& grid, const BusIndex& index) {
    bool warned = circuit.balanced;
    for (const LineSettings& line : grid.lines) {
        const std::uint32_t from = index.find(line.from);
        const std::uint32_t to = index.find(line.to);
        require_phases(circuit, from, line.phases, line.where);
        circuit.branches.push_back({.name = line.name.empty() ? line.from.name + "-" + line.to.name : line.name,
                                    .nodes = nodes_of(circuit, {from, to}, line.phases),
                                    .admittance = line_admittance(line, circuit.balanced, circuit.nominal_hz),
                                    .ampacity_a = line.ampacity_a.value_or(unrated),
                                    .where = line.where});
        if (!warned && assumes_zero_sequence(line)) {
            warned = true;
            circuit.warnings.push_back(line.where.say(
                fmt::format("lines with no zero-sequence impedance are taken to have {} times their positive-sequence "
                            "one.",
                            assumed_zero_sequence_ratio)));
        }
    }
}

}  // namespace

void add_transformer(Circuit& circuit, std::string name, std::uint32_t from, std::uint32_t to,
                     const scenarios::WindingSettings& windings) {
    const auto winding_v = [&](std::uint32_t bus, std::optional<double> kv) {
        require_phases(circuit, bus, all_phases, windings.where);
        const double bus_v = line_v_of(circuit, bus);
        if (kv && std::max(*kv * 1000 / bus_v, bus_v / (*kv * 1000)) > same_level) {
            throw InputError{windings.where,
                             fmt::format("a {} kV winding is on bus {}, which has {:.6g} kV. Correct the kv.", *kv,
                                         in_quotes(circuit.buses[bus].name), bus_v / 1000)};
        }
        return kv ? *kv * 1000 : bus_v;
    };
    const double from_v = winding_v(from, windings.from_kv) * windings.tap;
    const double to_v = winding_v(to, windings.to_kv);
    const double base_ohm = to_v * to_v / (windings.kva * 1000);
    const double ux_percent = std::sqrt(std::pow(windings.uk_percent, 2) - std::pow(windings.ur_percent, 2));
    TransformerModel model{.group = windings.group,
                           .ratio = from_v / to_v,
                           .series_ohm = Complex{windings.ur_percent, ux_percent} / 100.0 * base_ohm,
                           .shunt_s = windings.no_load_loss_kw / windings.kva / base_ohm};
    if (!circuit.balanced && lacks_balancing_winding(windings.group)) {
        model.zero_shunt_s = 1.0 / (unbalanced_wye_ratio * model.series_ohm);
        const std::string warning = windings.where.say(fmt::format(
            "a Yyn transformer is taken to have {} times its impedance in the zero sequence.", unbalanced_wye_ratio));
        if (circuit.warnings.empty() || circuit.warnings.back() != warning) {
            circuit.warnings.push_back(warning);
        }
    }
    circuit.branches.push_back({.name = std::move(name),
                                .kind = Branch::Kind::transformer,
                                .nodes = nodes_of(circuit, {from, to}),
                                .admittance = model.matrix(circuit.balanced),
                                .rating_kva = windings.kva,
                                .where = windings.where});
}

Circuit build_written_grid(const WrittenGrid& grid, std::optional<bool> three_phase, double nominal_hz) {
    const auto unbalanced = first_unbalanced(grid);
    Circuit circuit{.balanced = !three_phase.value_or(unbalanced.has_value()), .nominal_hz = nominal_hz};
    if (circuit.balanced && unbalanced) {
        throw InputError{*unbalanced,
                         "this is given phase by phase, which a balanced grid cannot hold. Remove "
                         "\"three_phase: false\"."};
    }
    Tracer{grid}.add_buses(circuit);
    const BusIndex index{circuit};

    const scenarios::SourceSettings& source = grid.source;
    const Complex source_ohm =
        std::polar(source.kv * source.kv / source.short_circuit_mva.value_or(unrated), std::atan2(1, source.r_over_x));
    add_source(circuit, "source", index.find(source.bus), source.voltage_pu, source_ohm, source_ohm);
    for (const auto& [name, from, to, windings] : grid.transformers) {
        add_transformer(circuit, name.empty() ? from.name + "-" + to.name : name, index.find(from), index.find(to),
                        windings);
    }
    add_lines(circuit, grid, index);
    std::unordered_map<std::string, int> uses;
    for (const ShuntSettings& load : grid.loads) {
        std::string name = load.name.empty() ? load.bus.name : load.name;
        // The legs of one load are known by their name, so two loads must not share one.
        if (const int use = ++uses[name]; use > 1) {
            name += fmt::format("#{}", use);
        }
        for (Load& leg : legs_of(circuit, index.find(load.bus), load)) {
            leg.name = name;
            circuit.loads.push_back(std::move(leg));
        }
    }
    for (const ShuntSettings& capacitor : grid.capacitors) {
        add_capacitor(circuit, index.find(capacitor.bus), capacitor);
    }
    return circuit;
}

}  // namespace plugsim::power
