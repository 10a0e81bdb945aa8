// plugsim_flow_bench GRID_FILE SERIES balanced|three-phase|island: times a series of power flows for power_flow.py.
// SERIES holds native doubles: for each step, a multiplier for each named load, in the file's order.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <ctime>
#include <fstream>
#include <map>

#include "networks/power/files/grid_file.hpp"
#include "networks/power/solver/power_flow.hpp"

namespace {

using namespace plugsim::power;

double cpu_s() { return static_cast<double>(std::clock()) / CLOCKS_PER_SEC; }

/// Three equal generators take over. Each gives up 1% of frequency and 3% of voltage for a third of the load.
void cut_off(Circuit& circuit) {
    double share_kw = 0;
    for (const Load& load : circuit.loads) {
        share_kw += load.power_kva.real() / 3;
    }
    circuit.sources.clear();
    for (const std::size_t sixth : {1, 3, 5}) {
        const auto bus = static_cast<std::uint32_t>(circuit.buses.size() * sixth / 6);
        circuit.droop_generators.push_back({"", bus, 50, 0.5 / share_kw, 1.02, 0.03 / share_kw});
    }
}

/// The mean over as many passes as fill a fifth of a second. `read` takes the results of each solve.
template <typename Read>
double time_solves(PowerFlow& flow, const Circuit& circuit, const std::vector<double>& series, Read read) {
    std::map<std::string, std::size_t> names;
    std::vector<std::pair<std::size_t, Complex>> loads;
    loads.reserve(circuit.loads.size());
    for (const Load& load : circuit.loads) {
        loads.emplace_back(names.try_emplace(load.name, names.size()).first->second, load.power_kva);
    }
    const double began_s = cpu_s();
    double solves = 0;
    while (solves == 0 || cpu_s() - began_s < 0.2) {
        for (std::size_t row = 0; row + names.size() <= series.size(); row += names.size(), ++solves) {
            for (std::uint32_t load = 0; load < loads.size(); ++load) {
                flow.set_load(load, loads[load].second * series[row + loads[load].first]);
            }
            if (!flow.solve()) {
                throw std::runtime_error{flow.failure()};
            }
            read();
        }
    }
    return (cpu_s() - began_s) / solves;
}

void run(const std::filesystem::path& grid, const std::filesystem::path& series_file, std::string_view mode) {
    const auto circuit = std::make_shared<Circuit>(read_grid_file(grid, {.three_phase = mode == "three-phase"}));
    if (mode == "island") {
        cut_off(*circuit);
    }
    std::vector<double> series(file_size(series_file) / sizeof(double));
    std::ifstream{series_file, std::ios::binary}.read(reinterpret_cast<char*>(series.data()),
                                                      static_cast<std::streamsize>(series.size() * sizeof(double)));
    if (series.size() < circuit->loads.size() || circuit->loads.empty()) {
        throw std::runtime_error{"The grid needs loads, and the series at least three steps for them."};
    }
    const double began_s = cpu_s();
    PowerFlow flow{circuit};
    const double set_up_s = cpu_s() - began_s;
    const double solve_s = time_solves(flow, *circuit, series, [&] { flow.voltages(); });
    const double survey_s = time_solves(flow, *circuit, series, [&] { flow.survey({}); });

    std::vector<std::string> voltages;
    for (const Bus& bus : circuit->buses) {
        for (std::size_t phase = 0; phase < 3 && bus.phases[phase] != ground; ++phase) {
            voltages.push_back(fmt::format("\"{}.{}\": {}", bus.name, phase + 1,
                                           std::abs(flow.voltage(bus.phases[phase])) / bus.base_v));
        }
    }
    fmt::print(R"({{"set_up_s": {}, "solve_s": {}, "survey_s": {}, "voltages_pu": {{{}}}}})", set_up_s, solve_s,
               survey_s, fmt::join(voltages, ", "));
}

}  // namespace

int main(int argc, char** argv) {
    if (argc != 4) {
        fmt::print(stderr, "usage: plugsim_flow_bench GRID_FILE SERIES balanced|three-phase|island\n");
        return 2;
    }
    try {
        run(argv[1], argv[2], argv[3]);
    } catch (const std::exception& error) {
        fmt::print(stderr, "{}\n", error.what());
        return 1;
    }
}
