// One power flow, of a grid file or of a scenario's grid without its cars.
#pragma once

#include "networks/power/solver/power_flow.hpp"
#include "studies/run/study.hpp"

namespace plugsim::studies {

struct Snapshot {
    struct Bus {
        std::string name;
        std::string phases;  ///< such as "ac"; empty in a balanced grid
        /// To ground.
        std::vector<double> voltage_pu;
        std::vector<double> angle_deg;
    };
    /// A source, a droop generator or a transformer.
    struct Unit {
        std::string name;
        power::Complex power_kva;
        double rating_kva;
    };
    double frequency_hz = 0;
    power::Survey survey;
    std::vector<Bus> buses;
    std::vector<Unit> supplies;
    std::vector<Unit> transformers;
    std::vector<std::pair<std::string, double>> taps;
    std::vector<std::string> warnings;
};

/// These throw a RunFailure if there is no solution.
Snapshot solve_file(const std::filesystem::path& grid_file, std::optional<bool> three_phase = {});
/// `at` is a time as a scenario writes it, or empty for the start.
Snapshot solve_scenario(const Study& study, const std::string& at = {});

}  // namespace plugsim::studies
