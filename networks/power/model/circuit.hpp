// A feeder as the solvers see it, whatever file it came from: nodes, the admittances between them, and injections.
//
// Units are volts, siemens, kW and kvar. A three-phase circuit has a node for each conductor of a bus, with its
// voltage to ground. A balanced circuit has one node for each bus, with its line-to-line voltage; its admittances are
// those of one phase and its powers those of all three, so that S = V conj(Y V) holds in both.
#pragma once

#include <array>
#include <complex>
#include <cstdint>
#include <limits>
#include <optional>
#include <string>
#include <vector>

#include "engine/time.hpp"
#include "scenarios/reading/input_error.hpp"

namespace plugsim::power {

using Complex = std::complex<double>;
using NodeId = std::int32_t;
inline constexpr NodeId ground = -1;
inline constexpr double unrated = std::numeric_limits<double>::infinity();
inline constexpr std::size_t max_buses = 2'000'000;

struct Bus {
    std::string name;
    /// The voltage of a phase node that is 1 p.u.
    double base_v = 0;
    /// `ground` for a phase that the bus lacks. A balanced bus has only the first.
    std::array<NodeId, 3> phases{ground, ground, ground};
    /// Where a single-phase load returns its current.
    NodeId neutral = ground;
    /// False for a bus that the file itself takes out of service. Its nodes stay at zero and are not surveyed.
    bool in_service = true;
    /// The first phase's voltage in a solution that the file holds, for Newton's method to start from.
    std::optional<Complex> guess_pu;
    scenarios::Location where;
};

/// A passive element. `nodes` lists its conductors, terminal by terminal, with equally many for each terminal.
struct Branch {
    enum class Kind : std::uint8_t { line, transformer, regulator, shunt };
    std::string name;
    Kind kind = Kind::line;
    std::uint32_t terminals = 2;
    std::vector<NodeId> nodes;
    /// The currents into the element from the voltages of `nodes`, row by row.
    std::vector<Complex> admittance;
    double ampacity_a = unrated;  ///< of each conductor of a line
    double rating_kva = unrated;  ///< of a transformer, or of a line that is rated by power
    scenarios::Location where;
};

/// Draws power between two nodes. A load on several phases is several of these with one name.
struct Load {
    /// Power is its nominal value times the voltage, in per unit of `nominal_v`, to this exponent: 0 for constant
    /// power, 1 for constant current and 2 for constant impedance.
    struct Exponents {
        double real = 0;
        double reactive = 0;
    };
    /// OpenDSS's behaviour outside a band of voltage. Above `max_pu` the load is the impedance that draws its nominal
    /// power there, or its nominal current if it holds that. Below `min_pu` its current runs linearly from that of the
    /// like impedance at `min_pu` to that of its nominal impedance at `low_pu`, and it is its nominal impedance below
    /// that. With no `low_pu` it stays the impedance of `min_pu`.
    struct Band {
        double min_pu = 0;
        double max_pu = unrated;
        std::optional<double> low_pu;
    };
    std::string name;
    NodeId from = ground;
    NodeId to = ground;
    Complex power_kva;  ///< negative for generation
    double nominal_v = 0;
    Exponents exponents;
    Band band;
    bool generation = false;  ///< a generator or PV system, which cars and homes are not spread over
    std::optional<std::uint32_t> shape;
};

/// Multiplies a load's power over time. It recurs after `period`, which counts from the midnight that begins the run's
/// first day, or from the New Year before it if `period` is longer than 31 days.
struct LoadShape {
    struct Step {
        Duration from;
        double real;
        double reactive;
    };
    std::string name;
    std::vector<Step> steps;  ///< the first is at zero
    Duration period{};
};

/// Fixed voltages behind an admittance, row by row. With none, the nodes themselves are held at those voltages.
struct Source {
    std::string name;
    std::vector<NodeId> nodes;
    std::vector<Complex> voltage_v;
    std::vector<Complex> admittance;
};

/// A PV bus: it feeds a fixed power, in equal parts on its nodes, and holds the mean of their voltage magnitudes.
struct VoltageControl {
    std::string name;
    std::vector<NodeId> nodes;
    double power_kw = 0;
    double voltage_pu = 1;
    double min_kvar = -unrated;
    double max_kvar = unrated;
};

/// A tap changer under OpenDSS's static control. The branch's admittance is that at `tap`. Another tap scales the
/// rows and columns of the tapped terminal by tap / new tap.
struct Regulator {
    std::string name;
    std::uint32_t branch = 0;
    std::uint32_t terminal = 1;  ///< from 0
    /// The voltage between these two is sensed, and the current of this conductor of the branch.
    NodeId sensed_from = ground;
    NodeId sensed_to = ground;
    std::uint32_t sensed_conductor = 0;
    double winding_v = 0;  ///< the sensed voltage at 1 p.u. of the winding
    double pt_ratio = 60;
    double ct_primary_a = 300;
    Complex compensator_v;
    double target_v = 120;
    double band_v = 3;
    double tap = 1;
    double min_tap = 0.9;
    double max_tap = 1.1;
    double tap_step = 0.00625;
    std::uint32_t max_steps_at_once = 16;
    double delay_s = 15;  ///< of those that want to move, only the ones with the shortest delay do
};

/// f = f0 - hz_per_kw * P, and |V| = no_load_voltage_pu - pu_per_kvar * Q.
struct DroopGenerator {
    std::string name;
    std::uint32_t bus = 0;
    double no_load_hz = 0;
    double hz_per_kw = 0;
    double no_load_voltage_pu = 1;
    double pu_per_kvar = 0;
    double rating_kva = unrated;
};

struct Circuit {
    bool balanced = true;
    /// 0 if the file does not say.
    double nominal_hz = 0;
    std::vector<Bus> buses;
    std::vector<std::uint32_t> bus_of_node;
    std::vector<Branch> branches;
    std::vector<Load> loads;
    std::vector<LoadShape> shapes;
    std::vector<VoltageControl> voltage_controls;
    std::vector<Regulator> regulators;
    /// An island has droop generators and no source.
    std::vector<Source> sources;
    std::vector<DroopGenerator> droop_generators;
    bool enforce_generator_limits = false;
    /// Whole messages about the file.
    std::vector<std::string> warnings;

    NodeId add_node(std::uint32_t bus) {
        bus_of_node.push_back(bus);
        return static_cast<NodeId>(bus_of_node.size() - 1);
    }
};

}  // namespace plugsim::power
