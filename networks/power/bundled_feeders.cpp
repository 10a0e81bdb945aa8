#include "networks/power/bundled_feeders.hpp"

#include <fmt/core.h>

#include "networks/power/written_grid.hpp"

namespace plugsim::power {
namespace {

using scenarios::BusName;
using scenarios::Location;
using scenarios::WrittenGrid;

// The 12.66 kV system of M. E. Baran and F. F. Wu, IEEE Transactions on Power Delivery 4(2), 1989, with its five tie
// lines open. Buses count from 1, as in later work; the paper counts from 0.
WrittenGrid baran_wu_33(const Location& where) {
    // A row is the line into a bus, and that bus's load, from bus 2 on.
    struct Section {
        int fed_from;
        double r_ohm;
        double x_ohm;
        double kw;
        double kvar;
    };
    constexpr std::array<Section, 32> sections{{
        {1, 0.0922, 0.0470, 100, 60},   {2, 0.4930, 0.2511, 90, 40},    {3, 0.3660, 0.1864, 120, 80},
        {4, 0.3811, 0.1941, 60, 30},    {5, 0.8190, 0.7070, 60, 20},    {6, 0.1872, 0.6188, 200, 100},
        {7, 0.7114, 0.2351, 200, 100},  {8, 1.0300, 0.7400, 60, 20},    {9, 1.0440, 0.7400, 60, 20},
        {10, 0.1966, 0.0650, 45, 30},   {11, 0.3744, 0.1238, 60, 35},   {12, 1.4680, 1.1550, 60, 35},
        {13, 0.5416, 0.7129, 120, 80},  {14, 0.5910, 0.5260, 60, 10},   {15, 0.7463, 0.5450, 60, 20},
        {16, 1.2890, 1.7210, 60, 20},   {17, 0.7320, 0.5740, 90, 40},   {2, 0.1640, 0.1565, 90, 40},
        {19, 1.5042, 1.3554, 90, 40},   {20, 0.4095, 0.4784, 90, 40},   {21, 0.7089, 0.9373, 90, 40},
        {3, 0.4512, 0.3083, 90, 50},    {23, 0.8980, 0.7091, 420, 200}, {24, 0.8960, 0.7011, 420, 200},
        {6, 0.2030, 0.1034, 60, 25},    {26, 0.2842, 0.1447, 60, 25},   {27, 1.0590, 0.9337, 60, 20},
        {28, 0.8042, 0.7006, 120, 70},  {29, 0.5075, 0.2585, 200, 600}, {30, 0.9744, 0.9630, 150, 70},
        {31, 0.3105, 0.3619, 210, 100}, {32, 0.3410, 0.5302, 60, 40},
    }};
    // Assumed: the paper rates no line. The trunk ends where the last lateral leaves it.
    constexpr int trunk_end = 6;
    constexpr double trunk_a = 400;
    constexpr double lateral_a = 200;

    const auto bus = [&](int number) { return BusName{std::to_string(number), where}; };
    WrittenGrid grid{.source = {.bus = bus(1), .kv = 12.66}};
    int number = 1;
    for (const Section& section : sections) {
        ++number;
        grid.lines.push_back({.from = bus(section.fed_from),
                              .to = bus(number),
                              .impedance_ohm = {section.r_ohm, section.x_ohm},
                              .ampacity_a = number <= trunk_end ? trunk_a : lateral_a,
                              .where = where});
        grid.loads.push_back({.bus = bus(number), .power_kva = {section.kw, section.kvar}});
    }
    return grid;
}

// The residential feeder of the European low-voltage benchmark in CIGRE Technical Brochure 575, 2014, in the
// positive-sequence form that pandapower gives it.
WrittenGrid cigre_lv(const Location& where) {
    struct Cable {
        Complex ohm_per_km;
        double ampacity_a;  // assumed, for 240 and 50 square millimetres of aluminium in the ground
    };
    constexpr Cable main{{0.162, 0.0832}, 360};
    constexpr Cable service{{0.822, 0.0847}, 140};
    // Assumed: the current returns in a neutral that is like the phases.
    constexpr double zero_sequence_ratio = 4;
    constexpr double power_factor = 0.95;

    const auto bus = [&](int number) { return BusName{fmt::format("R{}", number), where}; };
    WrittenGrid grid{.source = {.bus = bus(0), .kv = 20}};
    grid.transformers.push_back({.from = bus(0),
                                 .to = bus(1),
                                 .windings = {.kva = 500,
                                              .to_kv = 0.4,
                                              .uk_percent = std::hypot(1, 4),
                                              .ur_percent = 1,
                                              .group = {.clock = 1},
                                              .where = where}});
    const auto lay = [&](int from, int to, const Cable& cable, double length_m) {
        const Complex impedance_ohm = cable.ohm_per_km * length_m / 1000.0;
        grid.lines.push_back({.from = bus(from),
                              .to = bus(to),
                              .impedance_ohm = impedance_ohm,
                              .zero_impedance_ohm = zero_sequence_ratio * impedance_ohm,
                              .ampacity_a = cable.ampacity_a,
                              .where = where});
    };
    for (int from = 1; from < 10; ++from) {
        lay(from, from + 1, main, 35);
    }
    using Row = std::array<int, 3>;
    for (const auto& [from, to, length_m] : {Row{3, 11, 30},
                                             {4, 12, 35},
                                             {12, 13, 35},
                                             {13, 14, 35},
                                             {14, 15, 30},
                                             {6, 16, 30},
                                             {9, 17, 30},
                                             {10, 18, 30}}) {
        lay(from, to, service, length_m);
    }
    for (const auto& [number, kva] : {std::pair{1, 200.0}, {11, 15}, {15, 52}, {16, 55}, {17, 35}, {18, 47}}) {
        grid.loads.push_back({.bus = bus(number), .power_kva = std::polar(kva, std::acos(power_factor))});
    }
    return grid;
}

}  // namespace

Circuit bundled_feeder(std::string_view name, bool three_phase, double nominal_hz, const Location& named_at) {
    if (name == "baran-wu-33") {
        return build_written_grid(baran_wu_33(named_at), three_phase, nominal_hz);
    }
    Circuit circuit = build_written_grid(cigre_lv(named_at), three_phase, nominal_hz);
    if (three_phase) {
        circuit.warnings.push_back(named_at.say(
            "the cables of cigre-lv are taken to have a neutral like their phases, and its loads to be balanced."));
    }
    return circuit;
}

}  // namespace plugsim::power
