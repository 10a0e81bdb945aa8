// Turns the components of a power-grid-model input into a circuit.
#include <fmt/core.h>

#include <algorithm>
#include <set>
#include <unordered_map>
#include <unordered_set>

#include "networks/power/files/grid_file.hpp"
#include "networks/power/files/pgm_branches.hpp"
#include "networks/power/model/reach.hpp"
#include "scenarios/reading/text.hpp"
#include "scenarios/reading/text_file.hpp"

namespace plugsim::power {
namespace {

using pgm::Component;

// The format holds no frequency. This is what power-grid-model assumes.
constexpr double default_hz = 50;

/// The attributes that give a terminal's node and status.
using Terminal = std::array<std::string_view, 2>;
constexpr std::array<Terminal, 1> one_end{{{"node", "status"}}};
constexpr std::array<Terminal, 2> two_ends{{{"from_node", "from_status"}, {"to_node", "to_status"}}};
constexpr std::array<Terminal, 3> three_ends{{{"node_1", "status_1"}, {"node_2", "status_2"}, {"node_3", "status_3"}}};

struct Type {
    std::string_view name;
    std::span<const Terminal> terminals;
    std::string_view attributes;
    // For a passive component.
    Matrix (*admittance)(const Component&, const pgm::Surroundings&) = nullptr;
    Branch::Kind kind = Branch::Kind::line;
};

constexpr std::string_view load_attributes = "type p_specified q_specified";
constexpr std::array types{
    Type{"node", {}, "u_rated"},
    Type{"source", one_end, "u_ref u_ref_angle sk rx_ratio z01_ratio"},
    Type{"sym_load", one_end, load_attributes},
    Type{"sym_gen", one_end, load_attributes},
    Type{"asym_load", one_end, load_attributes},
    Type{"asym_gen", one_end, load_attributes},
    Type{"shunt", one_end, "g1 b1 g0 b0", pgm::shunt_admittance, Branch::Kind::shunt},
    Type{"line", two_ends, "r1 x1 c1 tan1 r0 x0 c0 tan0 i_n", pgm::line_admittance},
    Type{"asym_line", two_ends,
         "r_aa r_ba r_bb r_ca r_cb r_cc r_na r_nb r_nc r_nn x_aa x_ba x_bb x_ca x_cb x_cc x_na x_nb x_nc x_nn c_aa "
         "c_ba c_bb c_ca c_cb c_cc c0 c1 i_n",
         pgm::asym_line_admittance},
    Type{"link", two_ends, "", pgm::link_admittance},
    Type{"generic_branch", two_ends, "r1 x1 g1 b1 k theta sn", pgm::generic_branch_admittance},
    Type{"transformer", two_ends,
         "u1 u2 sn uk pk i0 p0 i0_zero_sequence p0_zero_sequence winding_from winding_to clock tap_side tap_pos "
         "tap_min tap_max tap_nom tap_size uk_min uk_max pk_min pk_max r_grounding_from x_grounding_from "
         "r_grounding_to x_grounding_to",
         pgm::transformer_admittance, Branch::Kind::transformer},
    Type{"three_winding_transformer", three_ends,
         "u1 u2 u3 sn_1 sn_2 sn_3 uk_12 uk_13 uk_23 pk_12 pk_13 pk_23 i0 p0 winding_1 winding_2 winding_3 clock_12 "
         "clock_13 tap_side tap_pos tap_min tap_max tap_nom tap_size uk_12_min uk_12_max uk_13_min uk_13_max "
         "uk_23_min uk_23_max pk_12_min pk_12_max pk_13_min pk_13_max pk_23_min pk_23_max r_grounding_1 "
         "x_grounding_1 r_grounding_2 x_grounding_2 r_grounding_3 x_grounding_3",
         pgm::three_winding_admittance, Branch::Kind::transformer},
};

const Type& type_of(const Component& component) {
    const auto* type = std::ranges::find(types, component.type, &Type::name);
    if (type == types.end()) {
        component.fail(
            "is of a type that is not supported. Remove it, and write its effect into the other components.");
    }
    return *type;
}

double rating_of(const Component& component, std::string_view name) {
    const double rating = component.number(name, 0);
    return rating > 0 ? rating : unrated;
}

class ModelReader {
public:
    ModelReader(bool balanced, double nominal_hz) : circuit_{.balanced = balanced}, nominal_hz_{nominal_hz} {}

    Circuit read(const std::vector<Component>& components) {
        for (const Component& component : components) {
            check(component);
            if (component.type == "node") {
                const double rated_v = component.positive("u_rated");
                bus_of_id_[component.id()] =
                    add_bus(circuit_, std::to_string(component.id()), rated_v, component.where);
                add_bus(wiring_, {}, rated_v, {});
            }
        }
        for (const Component& component : components) {
            if (component.type != "node") {
                add(component, type_of(component));
            }
        }
        take_out_dead_buses();
        return std::move(circuit_);
    }

private:
    void check(const Component& component) {
        const Type& type = type_of(component);
        if (!ids_.insert(component.id()).second) {
            component.fail("has the id of an earlier component. Give each its own.");
        }
        for (const pgm::Attribute& attribute : component.attributes) {
            const std::string& name = attribute.name;
            const auto names_it = [&](const Terminal& terminal) { return terminal[0] == name || terminal[1] == name; };
            if (name != "id" && !scenarios::is_among(name, type.attributes) &&
                std::ranges::none_of(type.terminals, names_it) && unknown_.emplace(type.name, name).second) {
                circuit_.warnings.push_back(component.where.say(component.say(fmt::format(
                    "has {}, which is not an attribute of its type and is ignored.", scenarios::in_quotes(name)))));
            }
        }
    }

    void add(const Component& component, const Type& type) {
        std::vector<std::uint32_t> buses;
        for (const auto& [node, status] : type.terminals) {
            const auto found = bus_of_id_.find(component.id(node));
            if (found == bus_of_id_.end()) {
                component.fail(
                    fmt::format("is on node {}, which the file lacks. Correct {}.", component.id(node), node));
            }
            buses.push_back(found->second);
            used_buses_.insert(found->second);
        }
        for (std::size_t end = 1; end < buses.size(); ++end) {
            wiring_.branches.push_back(
                {.nodes = nodes_of(wiring_, {buses[0], buses[end]}), .admittance = pi_section(1, 0).matrix()});
        }
        if (type.name == "source") {
            add_source(wiring_, {}, buses[0], 1);
        }
        if (std::ranges::none_of(type.terminals, [&](const Terminal& end) { return component.is_on(end[1]); })) {
            return;
        }
        if (type.admittance != nullptr) {
            add_branch(component, type, buses);
        } else if (type.name == "source") {
            add_supply(component, buses[0]);
        } else {
            add_load(component, buses[0]);
        }
    }

    void add_branch(const Component& component, const Type& type, const std::vector<std::uint32_t>& buses) {
        Branch branch{.name = std::to_string(component.id()),
                      .kind = type.kind,
                      .terminals = 0,
                      .ampacity_a = rating_of(component, "i_n"),
                      .rating_kva = rating_of(component, buses.size() == 3 ? "sn_1" : "sn") / 1000,
                      .where = component.where};
        pgm::Surroundings around{circuit_.balanced, nominal_hz_};
        std::vector<std::size_t> closed;
        for (std::size_t end = 0; end < buses.size(); ++end) {
            around.rated_v.push_back(line_v_of(circuit_, buses[end]));
            const std::vector<NodeId> nodes = nodes_of(circuit_, {buses[end]});
            if (component.is_on(type.terminals[end][1])) {
                ++branch.terminals;
                for (std::size_t phase = 0; phase < nodes.size(); ++phase) {
                    branch.nodes.push_back(nodes[phase]);
                    closed.push_back(end * nodes.size() + phase);
                }
            }
        }
        if (branch.terminals == 1 && type.name == "link") {
            return;
        }
        if (type.name == "generic_branch" && around.rated_v[0] != around.rated_v[1]) {
            branch.kind = Branch::Kind::transformer;
        }
        // A branch that is open at one end still draws its charging or magnetising current.
        branch.kind = branch.terminals == 1 ? Branch::Kind::shunt : branch.kind;
        branch.admittance = reduced_to(type.admittance(component, around), closed);
        circuit_.branches.push_back(std::move(branch));
    }

    void add_supply(const Component& source, std::uint32_t bus) {
        const Complex impedance_ohm = std::polar(std::pow(line_v_of(circuit_, bus), 2) / source.positive("sk", 1e10),
                                                 std::atan2(1, source.number("rx_ratio", 0.1)));
        add_source(circuit_, std::to_string(source.id()), bus,
                   std::polar(source.positive("u_ref"), source.number("u_ref_angle", 0)), impedance_ohm,
                   impedance_ohm * source.positive("z01_ratio", 1));
    }

    void add_load(const Component& component, std::uint32_t bus) {
        constexpr std::array exponents{0.0, 2.0, 1.0};
        const double exponent = exponents[component.whole("type", 0, 2)];
        Load load{.name = std::to_string(component.id()),
                  .exponents = {exponent, exponent},
                  .generation = component.type.ends_with("gen")};
        const double kw_per_w = load.generation ? -1e-3 : 1e-3;
        if (component.type.starts_with("sym")) {
            load.power_kva = Complex{component.number("p_specified"), component.number("q_specified")} * kw_per_w;
            add_wye_load(circuit_, bus, load);
            return;
        }
        const auto real = component.by_phase("p_specified");
        const auto reactive = component.by_phase("q_specified");
        if (circuit_.balanced) {
            load.power_kva = Complex{real[0] + real[1] + real[2], reactive[0] + reactive[1] + reactive[2]} * kw_per_w;
            add_wye_load(circuit_, bus, load);
            return;
        }
        // A load on one phase is written with zeros on the others, and is not on those.
        const bool idle = real == std::array<double, 3>{} && reactive == real;
        for (std::size_t phase = 0; phase < 3; ++phase) {
            load.power_kva = Complex{real[phase], reactive[phase]} * kw_per_w;
            if (idle || load.power_kva != 0.0) {
                add_wye_load(circuit_, bus, load, Phases{}.set(phase));
            }
        }
    }

    // A bus that has something on it, and that no status could make live, stays in service to be refused.
    void take_out_dead_buses() {
        const std::vector<bool> fed = fed_buses(circuit_);
        const std::vector<bool> wired = fed_buses(wiring_);
        std::vector<const Bus*> dead;
        for (std::size_t bus = 0; bus < fed.size(); ++bus) {
            if (!used_buses_.contains(bus)) {
                Bus& bare = circuit_.buses[bus];
                bare.in_service = false;
                circuit_.warnings.push_back(
                    bare.where.say(fmt::format("node {} has nothing on it, and is left out.", bare.name)));
            } else if (wired[bus] && !fed[bus]) {
                circuit_.buses[bus].in_service = false;
                dead.push_back(&circuit_.buses[bus]);
            }
        }
        if (!dead.empty()) {
            circuit_.warnings.push_back(dead[0]->where.say(
                fmt::format("statuses cut off {}, of which node {} is the first. All that is on them is left out.",
                            scenarios::counted(dead.size(), "node"), dead[0]->name)));
        }
        const auto is_dead = [&](NodeId node) { return !circuit_.buses[circuit_.bus_of_node[node]].in_service; };
        std::erase_if(circuit_.branches, [&](const Branch& branch) { return is_dead(branch.nodes[0]); });
        std::erase_if(circuit_.loads, [&](const Load& load) { return is_dead(load.from); });
    }

    Circuit circuit_;
    /// What would be connected if every status were 1.
    Circuit wiring_;
    double nominal_hz_;
    std::unordered_map<int, std::uint32_t> bus_of_id_;
    std::unordered_set<int> ids_;
    std::unordered_set<std::size_t> used_buses_;
    std::set<std::pair<std::string_view, std::string>> unknown_;
};

}  // namespace

Circuit read_power_grid_model(const std::filesystem::path& path, const GridFileOptions& options) {
    const std::string file = scenarios::printable(path.string(), std::string::npos);
    const std::vector<Component> components =
        pgm::read_components(scenarios::decode_text(scenarios::read_bytes(path, options.named_at), file).utf8, file);
    const bool asymmetric =
        std::ranges::any_of(components, [](const Component& one) { return one.type.starts_with("asym_"); });
    return ModelReader{!options.three_phase.value_or(asymmetric), options.nominal_hz.value_or(default_hz)}.read(
        components);
}

}  // namespace plugsim::power
