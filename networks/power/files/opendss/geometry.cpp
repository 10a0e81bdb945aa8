#include "networks/power/files/opendss/geometry.hpp"

#include <fmt/core.h>

#include <numbers>

namespace plugsim::power::opendss {
namespace {

/// Of a solid round wire.
constexpr double gmr_per_radius = 0.7788;

double or_else(double value, double otherwise) { return value > 0 ? value : otherwise; }

}  // namespace

/// Zero stands for a value that is not given.
struct Wire : ElementOf<Wire> {
    bool set(const Word& word, Model& /*model*/) override {
        const bool known = store(word);
        complete_pairs();
        if (word.name == "radius" || word.name == "diam") {
            capacitive_radius = or_else(capacitive_radius, radius);
        }
        return known;
    }

    bool store(const Word& word) {
        if (word.name.ends_with("units")) {
            (word.name == "runits" ? length_m : word.name == "gmrunits" ? gmr_unit_m : radius_unit_m) = word.unit_m();
        } else if (word.name == "diam") {
            radius = word.positive() / 2;
        } else {
            return set_number(word, {{"rdc", &dc_resistance},
                                     {"rac", &ac_resistance},
                                     {"gmrac", &gmr},
                                     {"radius", &radius},
                                     {"capradius", &capacitive_radius},
                                     {"normamps", &ampacity_a},
                                     {"k", &strands},
                                     {"diastrand", &strand_diameter},
                                     {"gmrstrand", &strand_gmr},
                                     {"rstrand", &strand_resistance},
                                     {"epsr", &permittivity},
                                     {"inslayer", &insulation},
                                     {"diains", &insulated_diameter},
                                     {"diacable", &cable_diameter},
                                     {"diashield", &shield_diameter},
                                     {"tapelayer", &tape},
                                     {"tapelap", &lap_percent}});
        }
        return true;
    }

    /// The first value of a pair also gives the other, which a later change then leaves as it is.
    void complete_pairs() {
        dc_resistance = or_else(dc_resistance, ac_resistance / 1.02);
        ac_resistance = or_else(ac_resistance, dc_resistance * 1.02);
        gmr = or_else(gmr, radius * gmr_per_radius);
        radius = or_else(radius, gmr / gmr_per_radius);
        gmr_unit_m = or_else(gmr_unit_m, radius_unit_m);
        radius_unit_m = or_else(radius_unit_m, gmr_unit_m);
    }

    [[nodiscard]] bool is_cable() const { return type->name != "wiredata"; }
    [[nodiscard]] double across_m() const { return or_else(radius_unit_m, 1); }
    [[nodiscard]] double gmr_m() const { return or_else(gmr_unit_m, 1); }

    [[nodiscard]] Conductor::Screen screen() const {
        Conductor::Screen result;
        if (type->name == "cndata") {
            result.strands = strands;
            result.resistance = strand_resistance / or_else(length_m, 1) / strands;
            result.radius = (cable_diameter - strand_diameter) / 2 * across_m();
            const double own_gmr = or_else(strand_gmr, gmr_per_radius * strand_diameter / 2) * gmr_m();
            result.gmr = result.radius * std::pow(own_gmr * strands / result.radius, 1 / strands);
        } else {
            constexpr double copper_ohm_m = 2.3718e-8;
            const double section = std::numbers::pi * shield_diameter * tape * across_m() * across_m();
            result.resistance = copper_ohm_m / (section * std::sqrt(50 / (100 - lap_percent)));
            result.gmr = result.radius = (shield_diameter - tape) / 2 * across_m();
        }
        result.capacitance = 2 * std::numbers::pi * vacuum_permittivity * permittivity /
                             std::log(insulated_diameter / (insulated_diameter - 2 * insulation));
        const bool usable = result.resistance > 0 && result.gmr > 0 && std::isfinite(result.capacitance);
        if (!usable) {
            refuse("lacks a size of its insulation, strands or shield, or they do not fit together. Give them all.");
        }
        return result;
    }

    [[nodiscard]] Conductor conductor() const {
        if (dc_resistance <= 0 || gmr <= 0) {
            refuse("lacks a resistance or a size. Give Rac or Rdc, and GMRac, radius or diam.");
        }
        return {.dc_resistance = dc_resistance / or_else(length_m, 1),
                .ac_resistance = ac_resistance / or_else(length_m, 1),
                .gmr = gmr * gmr_m(),
                .radius = or_else(capacitive_radius, radius) * across_m(),
                .screen = is_cable() ? std::optional{screen()} : std::nullopt,
                .ampacity_a = or_else(ampacity_a, unrated)};
    }

    double dc_resistance = 0;
    double ac_resistance = 0;
    double gmr = 0;
    double radius = 0;
    double capacitive_radius = 0;
    double ampacity_a = 0;
    double length_m = 0;
    double gmr_unit_m = 0;
    double radius_unit_m = 0;
    double permittivity = 2.3;
    double insulation = 0;
    double insulated_diameter = 0;
    double cable_diameter = 0;
    double strands = 2;
    double strand_diameter = 0;
    double strand_gmr = 0;
    double strand_resistance = 0;
    double shield_diameter = 0;
    double tape = 0;
    double lap_percent = 20;
};

namespace {

const Wire& wire_named(std::string_view property, const Word& name, Model& model) {
    return model.find<Wire>(property[0] == 'w' ? "wiredata" : property[0] == 'c' ? "cndata" : "tsdata", name);
}

struct Spacing : ElementOf<Spacing> {
    bool set(const Word& word, Model& /*model*/) override {
        if (word.name == "nconds") {
            places.resize(word.whole(1, max_conductors));
        } else if (word.name == "nphases") {
            phases = word.whole(1, max_conductors);
        } else if (word.name == "units") {
            unit_m = or_else(word.unit_m(), 1);
        } else {
            const std::vector<double> values = word.numbers();
            if (values.size() != places.size()) {
                word.refuse(fmt::format("must have {} values. Give nconds first.", places.size()));
            }
            for (std::size_t index = 0; index < values.size(); ++index) {
                (word.name == "x" ? places[index].x : places[index].height) = values[index];
            }
        }
        return true;
    }

    std::vector<Layout::Place> places{3};
    double unit_m = 0.3048;
};

struct Geometry : ElementOf<Geometry> {
    bool set(const Word& word, Model& model) override {
        if (word.name == "nconds") {
            layout.places.assign(word.whole(1, max_conductors), {});
            active = 0;
            seen = 1;
        } else if (word.name == "nphases") {
            layout.phases = word.whole(1, max_conductors);
        } else if (word.name == "reduce") {
            layout.reduce = word.yes();
        } else if (word.name == "normamps") {
            layout.ampacity_a = or_else(word.number(), unrated);
        } else if (!layout.set(word, model)) {
            set_place(word, model);
        }
        return true;
    }

    void set_place(const Word& word, Model& model) {
        if (active >= layout.places.size()) {
            word.refuse("comes before the number of conductors. Give nconds first.");
        }
        Layout::Place& place = layout.places[active];
        if (word.name == "cond") {
            active = word.whole(1, layout.places.size()) - 1;
            if ((seen >> active & 1U) == 0) {
                layout.places[active].unit_m = last_unit_m;
            }
            seen |= 1U << active;
        } else if (word.name == "units") {
            place.unit_m = last_unit_m = or_else(word.unit_m(), 1);
        } else if (!set_number(word, {{"x", &place.x}, {"h", &place.height}})) {
            place.wire = &wire_named(word.name, word, model);
        }
    }

    Layout layout;
    std::size_t active = 0;
    std::uint32_t seen = 0;  ///< a bit for each conductor that has its unit
    double last_unit_m = 0.3048;
};

}  // namespace

const Layout& Layout::of_geometry(const Word& name, Model& model) {
    return model.find<Geometry>("linegeometry", name).layout;
}

bool Layout::set(const Word& word, Model& model) {
    if (word.name == "spacing") {
        const auto& spacing = model.find<Spacing>("linespacing", word);
        places.resize(spacing.places.size());
        for (std::size_t index = 0; index < places.size(); ++index) {
            places[index] = {places[index].wire, spacing.places[index].x, spacing.places[index].height, spacing.unit_m};
        }
        phases = spacing.phases;
        return true;
    }
    if (word.name != "wires" && word.name != "cncables" && word.name != "tscables") {
        return false;
    }
    // Wires that follow cables are their bare neutrals.
    const bool after_cables = word.name == "wires" && !places.empty() && places[0].wire && places[0].wire->is_cable();
    std::size_t index = after_cables ? phases : 0;
    for (const Word& item : word.items()) {
        if (index >= places.size()) {
            word.refuse("has more conductors than there are places for. Give the spacing or nconds first.");
        }
        places[index++].wire = &wire_named(word.name, item, model);
    }
    return true;
}

std::vector<Conductor> Layout::conductors(const Element& line) const {
    std::vector<Conductor> all;
    for (const Place& place : places) {
        if (place.wire == nullptr) {
            line.refuse(fmt::format("has no wire or cable for conductor {}. Give it one.", all.size() + 1));
        }
        Conductor& conductor = all.emplace_back(place.wire->conductor());
        conductor.x = place.x * place.unit_m;
        conductor.height = place.height * place.unit_m;
        if (all.size() <= phases && conductor.screen.has_value() != all[0].screen.has_value()) {
            line.refuse("has both cables and bare wires as phases, which is not supported. Make two lines of it.");
        }
        if (all.size() > phases) {
            conductor.screen.reset();
        }
        if (!all[0].screen && conductor.height <= 0) {
            line.refuse(fmt::format("has bare conductor {} at or below the ground. Give it a height.", all.size()));
        }
    }
    if (all.empty()) {
        line.refuse("has a geometry with no conductors. Give the geometry nconds.");
    }
    return all;
}

std::vector<Class> geometry_classes() {
    static const std::string wire =
        "rdc rac runits gmrac gmrunits radius radunits normamps -emergamps diam -seasons -ratings capradius like";
    static const std::string cable = "epsr inslayer diains diacable " + wire;
    static const std::string concentric = "k diastrand gmrstrand rstrand " + cable;
    static const std::string taped = "diashield tapelayer tapelap " + cable;
    return {{"wiredata", Names{wire}, Wire::make},
            {"cndata", Names{concentric}, Wire::make},
            {"tsdata", Names{taped}, Wire::make},
            {"linespacing", Names{"nconds nphases x h units like"}, Spacing::make},
            {"linegeometry",
             Names{"nconds nphases cond wire x h units normamps -emergamps reduce spacing wires cncable tscable "
                   "cncables tscables -seasons -ratings -linetype like"},
             Geometry::make}};
}

}  // namespace plugsim::power::opendss
