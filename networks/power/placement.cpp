#include "networks/power/placement.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <numbers>
#include <numeric>

#include "networks/power/model/elements.hpp"
#include "scenarios/reading/text.hpp"

namespace plugsim::power {
namespace {

using scenarios::in_quotes;

constexpr double highest_low_voltage_v = 1000;

void add_once(std::vector<Tap>& taps, const Load& load) {
    if (std::ranges::none_of(taps, [&](const Tap& tap) { return tap.from == load.from && tap.to == load.to; })) {
        taps.push_back({load.from, load.to, load.nominal_v});
    }
}

std::vector<Tap> between_phases(const Circuit& circuit, std::uint32_t bus) {
    const std::vector<NodeId> nodes = nodes_of(circuit, {bus});
    std::vector<Tap> taps(nodes.size() == 2 ? 1 : 3);
    for (std::size_t i = 0; i < taps.size(); ++i) {
        taps[i] = {nodes[i], nodes[(i + 1) % nodes.size()], line_v_of(circuit, bus)};
    }
    return taps;
}

}  // namespace

Placer::Placer(const Circuit& circuit, const Topology& topology, scenarios::Location where)
    : circuit_{circuit}, where_{std::move(where)}, buses_{circuit} {
    std::vector<bool> has_wye(circuit.buses.size());
    for (const Load& load : circuit.loads) {
        if (phase_of(circuit, load.from) < 3 && phase_of(circuit, load.to) < 3) {
            add_once(delta_taps_[circuit.bus_of_node[load.from]], load);
        } else if (load.from != ground) {
            has_wye[circuit.bus_of_node[load.from]] = true;
        }
    }
    std::erase_if(delta_taps_, [&](const auto& entry) { return has_wye[entry.first]; });
    const std::vector<bool> grounded = grounded_sites(circuit, topology);
    for (std::uint32_t bus = 0; bus < circuit.buses.size(); ++bus) {
        if (!grounded[topology.site_of_bus[bus]] && !has_wye[bus] && nodes_of(circuit, {bus}).size() > 1) {
            delta_taps_.try_emplace(bus, between_phases(circuit, bus));
        }
    }
    find_spots(topology);
    stride_ =
        std::max<std::size_t>(1, static_cast<std::size_t>(static_cast<double>(spots_.size()) / std::numbers::phi));
    while (!spots_.empty() && std::gcd(stride_, spots_.size()) != 1) {
        ++stride_;
    }
}

void Placer::find_spots(const Topology& topology) {
    std::map<std::pair<std::uint32_t, std::string_view>, std::size_t> known;
    for (const Load& load : circuit_.loads) {
        if (load.generation || load.from == ground || !circuit_.buses[circuit_.bus_of_node[load.from]].in_service) {
            continue;
        }
        const std::uint32_t bus = circuit_.bus_of_node[load.from];
        const auto [entry, added] = known.try_emplace({bus, load.name}, spots_.size());
        Spot& spot = added ? spots_.emplace_back(Spot{{bus, {}}}) : spots_[entry->second];
        add_once(spot.place.taps, load);
        if (phase_of(circuit_, load.to) == 3) {
            spot.place.taps.back().nominal_v = circuit_.buses[bus].base_v;
        }
        spot.power_kw += std::max(0.0, load.power_kva.real());
    }
    if (spots_.empty()) {
        for (std::uint32_t bus = 0; bus < circuit_.buses.size(); ++bus) {
            if (circuit_.buses[bus].in_service && topology.impedance_ohm[bus] != Complex{} && !taps_at(bus).empty()) {
                spots_.push_back({{bus, taps_at(bus)}});
            }
        }
    }
    const auto high = [&](const Spot& spot) { return circuit_.buses[spot.place.bus].base_v > highest_low_voltage_v; };
    if (!std::ranges::all_of(spots_, high)) {
        std::erase_if(spots_, high);
    }
}

std::vector<Tap> Placer::taps_at(std::uint32_t bus) const {
    if (const auto delta = delta_taps_.find(bus); delta != delta_taps_.end()) {
        return delta->second;
    }
    std::vector<Tap> taps;
    for (const NodeId node : circuit_.buses[bus].phases) {
        if (node != ground) {
            taps.push_back({node, circuit_.buses[bus].neutral, circuit_.buses[bus].base_v});
        }
    }
    return taps;
}

std::uint32_t Placer::find_bus(std::string_view name, std::string_view who) const {
    const std::optional<std::uint32_t> found = buses_.look_up(name);
    if (!found) {
        throw scenarios::InputError{where_, fmt::format("{} is on bus {}, which the grid does not have. {}", who,
                                                        in_quotes(name), buses_.suggest(name))};
    }
    if (!circuit_.buses[*found].in_service || taps_at(*found).empty()) {
        throw scenarios::InputError{
            where_, fmt::format("{} is on bus {}, which has no supply. Choose another bus.", who, in_quotes(name))};
    }
    return *found;
}

Place Placer::place(const Wish& wish) const {
    if (wish.bus.empty() && spots_.empty()) {
        throw scenarios::InputError{
            where_, fmt::format("the grid has no loads or lines to spread {} over. Give it a bus.", wish.who)};
    }
    Place place = wish.bus.empty() ? spots_[(wish.turn % spots_.size()) * stride_ % spots_.size()].place
                                   : Place{find_bus(wish.bus, wish.who), {}};
    if (place.taps.size() < wish.phase_count || wish.phase > 0) {
        place.taps = taps_at(place.bus);
    }
    if (place.taps.size() <= wish.phase_count && (wish.phase == 0 || circuit_.balanced)) {
        return place;
    }
    // Each further round over the loads moves on by a phase.
    const std::size_t round = wish.bus.empty() ? wish.turn / spots_.size() + wish.turn % spots_.size() : wish.turn;
    auto first = place.taps.begin() + static_cast<std::ptrdiff_t>(round % place.taps.size());
    if (wish.phase > 0) {
        first =
            std::ranges::find(place.taps, wish.phase - 1, [&](const Tap& tap) { return phase_of(circuit_, tap.from); });
        if (first == place.taps.end()) {
            throw scenarios::InputError{
                where_, fmt::format("{} is on phase {}, which bus {} does not have. Choose another phase or bus.",
                                    wish.who, "abc"[(wish.phase - 1) % 3], in_quotes(circuit_.buses[place.bus].name))};
        }
    }
    std::ranges::rotate(place.taps, first);
    place.taps.resize(std::min<std::size_t>(place.taps.size(), wish.phase_count));
    return place;
}

std::vector<Place> Placer::place_chargers(std::span<const scenarios::ChargerSpec> chargers) const {
    std::size_t spread = 0;
    std::size_t named = 0;
    std::map<std::string_view, std::size_t> turns;
    std::vector<Place> places;
    places.reserve(chargers.size());
    for (const scenarios::ChargerSpec& spec : chargers) {
        const std::size_t turn = spec.bus.empty() ? spread++ : turns.try_emplace(spec.bus, named++).first->second++;
        places.push_back(place({spec.bus, spec.phase, spec.phase_count, turn, "charger " + in_quotes(spec.name)}));
    }
    return places;
}

std::vector<std::pair<Place, double>> Placer::everywhere(std::uint32_t phase, std::string_view who) const {
    std::ignore = place({.who = who});  // refuses a grid with nowhere to spread
    double total_kw = 0;
    for (const Spot& spot : spots_) {
        total_kw += spot.power_kw;
    }
    std::vector<std::pair<Place, double>> shares;
    shares.reserve(spots_.size());
    for (const Spot& spot : spots_) {
        shares.emplace_back(phase > 0 ? place({circuit_.buses[spot.place.bus].name, phase, 1, 0, who}) : spot.place,
                            total_kw > 0 ? spot.power_kw / total_kw : 1 / static_cast<double>(spots_.size()));
    }
    return shares;
}

}  // namespace plugsim::power
