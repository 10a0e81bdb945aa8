// Which buses the sources reach, and at what voltage.
#include <algorithm>
#include <deque>
#include <numbers>

#include "networks/power/files/opendss/assembly.hpp"
#include "networks/power/solver/power_flow.hpp"

namespace plugsim::power::opendss {
namespace {

bool conducts(const Element& element, std::size_t terminal) {
    const std::uint32_t all = (1U << element.phases) - 1;
    return element.enabled && (element.terminals[terminal].open_phases & all) != all;
}

// 0 for what stays live through the element, and 1 for the rest.
std::size_t queue_beyond(const Element& element, std::size_t from, std::size_t to, bool live) {
    return live && conducts(element, from) && conducts(element, to) ? 0 : 1;
}

}  // namespace

std::unordered_map<std::string, Supply> trace_supply(const Model& model) {
    struct End {
        const Element* element;
        std::size_t terminal;
    };
    std::unordered_map<std::string_view, std::vector<End>> ends_at;
    // Live arrivals all come before the others, so a bus that can be live is.
    std::array<std::deque<std::pair<End, double>>, 2> arrivals;
    for (const auto& element : model.elements()) {
        if (element->type->name == "vsource" && !element->terminals.empty()) {
            arrivals[conducts(*element, 0) ? 0 : 1].push_back({{element.get(), 0}, element->level(0)});
        } else if (element->terminals.size() > 1) {
            for (std::size_t terminal = 0; terminal < element->terminals.size(); ++terminal) {
                ends_at[element->terminals[terminal].bus].push_back({element.get(), terminal});
            }
        }
    }
    std::unordered_map<std::string, Supply> supply;
    while (!arrivals[0].empty() || !arrivals[1].empty()) {
        const bool live = !arrivals[0].empty();
        auto& queue = arrivals[live ? 0 : 1];
        const auto [end, rated_v] = queue.front();
        queue.pop_front();
        const std::string& bus = end.element->terminals[end.terminal].bus;
        if (bus.empty() || !supply.try_emplace(bus, Supply{rated_v, live}).second) {
            continue;
        }
        for (const auto& [element, from] : ends_at[bus]) {
            for (std::size_t to = 0; to < element->terminals.size(); ++to) {
                if (to != from) {
                    arrivals[queue_beyond(*element, from, to, live)].push_back(
                        {{element, to}, rated_v * element->level(to) / element->level(from)});
                }
            }
        }
    }
    return supply;
}

double nearest_base_v(double voltage_v, std::span<const double> legal_kv) {
    constexpr double volts_per_kv = 1000 / std::numbers::sqrt3;
    return volts_per_kv * *std::ranges::min_element(
                              legal_kv, {}, [&](double kv) { return std::abs(1 - voltage_v / (kv * volts_per_kv)); });
}

void assign_voltage_bases(Model& model) {
    Settings& settings = model.settings;
    settings.bases_v.clear();
    if (settings.legal_bases_kv.empty()) {
        return;
    }
    Assembly assembly{model, Assembly::Purpose::no_load};
    if (assembly.circuit.sources.empty()) {
        return;
    }
    const auto circuit = std::make_shared<const Circuit>(std::move(assembly.circuit));
    PowerFlow flow{circuit, {.tolerance_pu = 1e-4, .move_taps = false}};
    if (!flow.solve()) {
        return;  // The ratings decide, and the real solve says what is wrong.
    }
    const std::span<const Complex> voltages = flow.voltages();
    for (std::size_t bus = 0; bus < circuit->buses.size(); ++bus) {
        const auto& nodes = assembly.nodes_of_bus[bus];
        if (circuit->buses[bus].in_service && !nodes.empty()) {
            settings.bases_v[circuit->buses[bus].name] =
                nearest_base_v(std::abs(voltages[nodes[0].second]), settings.legal_bases_kv);
        }
    }
}

}  // namespace plugsim::power::opendss
