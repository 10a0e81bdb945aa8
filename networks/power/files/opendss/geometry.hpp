// Conductors and their places on a pole or in a trench, as WireData, CNData, TSData, LineSpacing and LineGeometry give
// them.
#pragma once

#include "networks/power/files/opendss/line_constants.hpp"

namespace plugsim::power::opendss {

struct Wire;

struct Layout {
    struct Place {
        const Wire* wire = nullptr;
        double x = 0;
        double height = 0;
        double unit_m = 0.3048;
    };
    std::vector<Place> places;
    std::size_t phases = 3;
    bool reduce = false;
    double ampacity_a = unrated;

    static const Layout& of_geometry(const Word& name, Model& model);
    /// Takes `spacing`, `wires`, `cncables` or `tscables`. False for another property.
    bool set(const Word& word, Model& model);
    /// How many conductors a line of this layout has.
    [[nodiscard]] std::size_t kept() const { return reduce ? std::min(phases, places.size()) : places.size(); }
    /// Refuses `line` if the layout is not complete.
    [[nodiscard]] std::vector<Conductor> conductors(const Element& line) const;
};

}  // namespace plugsim::power::opendss
