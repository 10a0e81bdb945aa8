#include "scenarios/loading/network.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <set>

#include "scenarios/reading/text.hpp"

namespace plugsim::scenarios {
namespace {

using schema::Network;
using Complex = std::complex<double>;

std::optional<double> if_given(bool given, double value) { return given ? std::optional{value} : std::nullopt; }

/// Refuses the first of `keys` that is given.
void refuse_any(const Origins& source, const Origins::Message& message, std::initializer_list<const char*> keys,
                std::string_view reason) {
    for (const char* key : keys) {
        const auto* field = message.GetDescriptor()->FindFieldByName(key);
        if (field->is_repeated() ? message.GetReflection()->FieldSize(message, field) > 0
                                 : message.GetReflection()->HasField(message, field)) {
            source.fail(message, key, fmt::format("{} {}", key, reason));
        }
    }
}

template <typename Written>
Phases check_phases(const Written& written, const Origins& source) {
    Phases phases;
    for (const std::string& text : written.phases()) {
        for (const char letter : lower(text)) {
            if (letter < 'a' || letter > 'c' || phases[letter - 'a']) {
                source.fail(written, "phases",
                            fmt::format("phases cannot hold {}. Name each phase once, by its letter, as in a, bc or "
                                        "abc.",
                                        in_quotes(text)));
            }
            phases.set(letter - 'a');
        }
    }
    return phases.any() ? phases : all_phases;
}

std::vector<double> check_matrix(const google::protobuf::RepeatedField<double>& values, std::size_t size,
                                 const Location& where) {
    const auto count = static_cast<std::size_t>(values.size());
    const bool whole = count == size * size;
    if (count != 0 && !whole && count != size * (size + 1) / 2) {
        throw InputError{
            where, fmt::format("this matrix has {}, and the line has {}. Give all {} row by row, or the "
                               "{} of the lower triangle.",
                               counted(count, "value"), counted(size, "phase"), size * size, size * (size + 1) / 2)};
    }
    std::vector<double> matrix(size * size);
    for (std::size_t row = 0; row < size && count != 0; ++row) {
        for (std::size_t column = 0; column <= row; ++column) {
            const double value = values[static_cast<int>((whole ? row * size : row * (row + 1) / 2) + column)];
            if (whole && value != values[static_cast<int>(column * size + row)]) {
                throw InputError{where, "this matrix is not symmetric. Correct it, or give its lower triangle alone."};
            }
            matrix[row * size + column] = matrix[column * size + row] = value;
        }
    }
    return matrix;
}

void check_line_matrices(const Network::Line& written, double km, const Origins& source, LineSettings& line) {
    refuse_any(source, written,
               {"r_ohm", "x_ohm", "r0_ohm", "x0_ohm", "r_ohm_per_km", "x_ohm_per_km", "r0_ohm_per_km", "x0_ohm_per_km",
                "c_nf_per_km", "c0_nf_per_km"},
               "cannot stand beside a matrix. Give matrices or sequence values.");
    const std::size_t size = line.phases.count();
    const auto r = check_matrix(written.r_matrix_ohm_per_km(), size, source.at(written, "r_matrix_ohm_per_km"));
    const auto x = check_matrix(written.x_matrix_ohm_per_km(), size, source.at(written, "x_matrix_ohm_per_km"));
    const auto c = check_matrix(written.c_matrix_nf_per_km(), size, source.at(written, "c_matrix_nf_per_km"));
    for (std::size_t i = 0; i < r.size(); ++i) {
        line.impedance_matrix_ohm.push_back(Complex{r[i], x[i]} * km);
        line.capacitance_matrix_nf.push_back(c[i] * km);
    }
}

void check_line_sequences(const Network::Line& written, double km, const Origins& source, LineSettings& line) {
    if (written.has_r_ohm() || written.has_x_ohm() || written.has_r0_ohm() || written.has_x0_ohm()) {
        refuse_any(source, written, {"r_ohm_per_km", "x_ohm_per_km", "r0_ohm_per_km", "x0_ohm_per_km"},
                   "cannot stand beside a value in ohms. Give all of them per km, or all in ohms.");
    }
    line.impedance_ohm = {written.r_ohm() + written.r_ohm_per_km() * km, written.x_ohm() + written.x_ohm_per_km() * km};
    const bool has_r0 = written.has_r0_ohm() || written.has_r0_ohm_per_km();
    if (has_r0 != (written.has_x0_ohm() || written.has_x0_ohm_per_km())) {
        source.fail(written, "", "this line has half of its zero-sequence impedance. Give both r0 and x0, or neither.");
    }
    if (has_r0) {
        line.zero_impedance_ohm = {written.r0_ohm() + written.r0_ohm_per_km() * km,
                                   written.x0_ohm() + written.x0_ohm_per_km() * km};
    }
    if (line.impedance_ohm == 0.0 || line.zero_impedance_ohm == 0.0) {
        source.fail(written, "",
                    "this line has no impedance. Give r_ohm and x_ohm, or r_ohm_per_km, x_ohm_per_km and a length.");
    }
    line.capacitance_nf = written.c_nf_per_km() * km;
    line.zero_capacitance_nf = written.has_c0_nf_per_km() ? written.c0_nf_per_km() * km : line.capacitance_nf;
}

LineSettings check_line(const Network::Line& written, const Origins& source) {
    LineSettings line{.name = written.name(),
                      .from = {written.from(), source.at(written, "from")},
                      .to = {written.to(), source.at(written, "to")},
                      .ampacity_a = if_given(written.has_ampacity_a(), written.ampacity_a()),
                      .phases = check_phases(written, source),
                      .where = source.at(written)};
    if (written.has_length_km()) {
        refuse_any(source, written, {"length_m"}, "cannot stand beside length_km. Keep one.");
    }
    const double km = written.length_km() + written.length_m() / 1000;
    if (km == 0) {
        refuse_any(source, written,
                   {"r_ohm_per_km", "x_ohm_per_km", "r0_ohm_per_km", "x0_ohm_per_km", "c_nf_per_km", "c0_nf_per_km",
                    "r_matrix_ohm_per_km", "x_matrix_ohm_per_km", "c_matrix_nf_per_km"},
                   "needs the line's length. Add length_km or length_m.");
    }
    if (written.r_matrix_ohm_per_km_size() + written.x_matrix_ohm_per_km_size() + written.c_matrix_nf_per_km_size() >
        0) {
        check_line_matrices(written, km, source, line);
    } else {
        check_line_sequences(written, km, source, line);
    }
    return line;
}

VectorGroup check_vector_group(const std::string& text, const Location& where) {
    constexpr std::array names{"y", "yn", "d", "z", "zn"};  // in the order of Winding
    const std::string wanted = lower(text);
    for (std::size_t pair = 0; pair < names.size() * names.size(); ++pair) {
        const std::size_t from = pair / names.size();
        const std::size_t to = pair % names.size();
        for (int clock = 0; clock < 12; ++clock) {
            const VectorGroup group{static_cast<Winding>(from), static_cast<Winding>(to), clock};
            if (group.is_possible() && wanted == fmt::format("{}{}{}", names[from], names[to], clock)) {
                return group;
            }
        }
    }
    throw InputError{where, fmt::format("no transformer has the vector group {}. Give one such as Dyn11, YNyn0, YNd1 "
                                        "or Yzn5: its number is odd if just one winding is a wye.",
                                        in_quotes(text))};
}

WindingSettings check_windings(const Network::Windings& written, const Origins& source) {
    WindingSettings windings{
        .kva = written.kva(), .no_load_loss_kw = written.no_load_loss_kw(), .where = source.at(written)};
    if (written.kv_size() > 2) {
        source.fail(written, "kv", "a transformer has two windings. Give kv as in [20, 0.4].");
    }
    if (written.kv_size() > 0) {
        windings.from_kv = if_given(written.kv_size() == 2, written.kv(0));
        windings.to_kv = written.kv(written.kv_size() - 1);
    }
    windings.uk_percent = written.has_uk_percent() ? written.uk_percent() : windings.uk_percent;
    windings.ur_percent = written.has_ur_percent() ? written.ur_percent() : windings.uk_percent / 4;
    if (windings.ur_percent > windings.uk_percent) {
        source.fail(written, "ur_percent",
                    fmt::format("ur_percent is the resistive part of uk_percent, which is {}. Make it no larger.",
                                windings.uk_percent));
    }
    if (written.has_vector_group()) {
        windings.group = check_vector_group(written.vector_group(), source.at(written, "vector_group"));
    }
    windings.tap = written.has_tap() ? written.tap() : windings.tap;
    return windings;
}

ShuntSettings check_attachment(const Network::Attachment& written, Complex power_kva, const Origins& source) {
    ShuntSettings shunt{.name = written.name(),
                        .bus = {written.bus(), source.at(written, "bus")},
                        .power_kva = power_kva,
                        .delta = written.connection() == "delta"};
    if (written.has_phase()) {
        refuse_any(source, written, {"phases"}, "cannot stand beside phase. Keep one.");
        shunt.phases = Phases{}.set(written.phase().front() - 'a');
    } else if (written.phases_size() > 0) {
        shunt.phases = check_phases(written, source);
    }
    return shunt;
}

ShuntSettings check_load(const Network::Load& written, const Origins& source) {
    double kvar = written.kvar();
    if (written.has_power_factor()) {
        refuse_any(source, written, {"kvar"}, "cannot stand beside power_factor. Keep one.");
        kvar = written.kw() * std::tan(std::acos(written.power_factor()));
    }
    ShuntSettings load = check_attachment(written.at(), {written.kw(), kvar}, source);
    load.exponent = written.model() == "impedance" ? 2 : written.model() == "current" ? 1 : 0;
    return load;
}

WrittenGrid check_written(const Network::Layout& written, const Origins& source) {
    const Network::Source& supply = written.source();
    WrittenGrid grid{
        .source = {.bus = {supply.bus(), source.at(supply, "bus")},
                   .kv = supply.kv(),
                   .voltage_pu = supply.has_voltage_pu() ? supply.voltage_pu() : 1,
                   .short_circuit_mva = if_given(supply.has_short_circuit_mva(), supply.short_circuit_mva())}};
    if (!supply.has_short_circuit_mva()) {
        refuse_any(source, supply, {"r_over_x"}, "has no effect on an ideal source. Add short_circuit_mva.");
    }
    grid.source.r_over_x = supply.has_r_over_x() ? supply.r_over_x() : grid.source.r_over_x;
    for (const auto& line : written.lines()) {
        grid.lines.push_back(check_line(line, source));
    }
    for (const auto& unit : written.transformers()) {
        grid.transformers.push_back({unit.name(),
                                     {unit.from(), source.at(unit, "from")},
                                     {unit.to(), source.at(unit, "to")},
                                     check_windings(unit.windings(), source)});
    }
    for (const auto& load : written.loads()) {
        grid.loads.push_back(check_load(load, source));
    }
    for (const auto& capacitor : written.capacitors()) {
        grid.capacitors.push_back(check_attachment(capacitor.at(), {0, -capacitor.kvar()}, source));
    }
    return grid;
}

LayoutSettings check_layout(const Network::Layout& written, const Context& context) {
    const Origins& source = context.source;
    LayoutSettings layout{.feeder = written.feeder(),
                          .load_scale = written.has_load_scale() ? written.load_scale() : 1};
    const char* key = written.has_file() ? "file" : written.has_feeder() ? "feeder" : "source";
    layout.where = source.at(written, key);
    if (written.has_file()) {
        refuse_any(source, written, {"feeder"}, "cannot stand beside file. Keep one.");
        layout.file = context.path(written.file());
    }
    if (!layout.empty()) {
        refuse_any(source, written, {"source", "lines", "transformers", "loads", "capacitors"},
                   fmt::format("belongs to a written grid, and cannot stand beside {}. Keep one.", key));
    } else if (written.has_source()) {
        layout.written = check_written(written, source);
    } else {
        refuse_any(source, written, {"lines", "transformers", "loads", "capacitors", "load_scale"},
                   "needs a feeder. Add file, feeder, or a source such as \"source: {bus: head, kv: 0.4}\".");
    }
    return layout;
}

SecondarySettings check_secondary(const Network::Secondary& written, const Context& context) {
    SecondarySettings secondary{.layout = check_layout(written.layout(), context),
                                .replace_loads = written.replace_loads(),
                                .name = written.name()};
    if (written.has_count()) {
        secondary.count = written.count();
    }
    if (secondary.layout.empty()) {
        context.source.fail(written, "", "this secondary has no grid. Add file, feeder, or a source with its lines.");
    }
    for (const std::string& bus : written.buses()) {
        secondary.buses.push_back({bus, context.source.at(written, "buses")});
    }
    if (written.has_transformer()) {
        secondary.transformer = check_windings(written.transformer(), context.source);
    }
    return secondary;
}

IslandSettings check_island(const Network::Island& written, const Origins& source) {
    IslandSettings island{.base_mva = written.base_mva(), .enforce_limits = written.enforce_limits()};
    std::set<std::string> names;
    for (const auto& unit : written.generators()) {
        const std::string& name = unit.has_name() ? unit.name() : unit.bus();
        if (!names.insert(name).second) {
            source.fail(unit, "name",
                        fmt::format("two generators are called {}. Give this one a name of its own.", in_quotes(name)));
        }
        island.generators.push_back({name,
                                     {unit.bus(), source.at(unit, "bus")},
                                     unit.frequency_droop(),
                                     unit.voltage_droop(),
                                     unit.has_no_load_voltage_pu() ? unit.no_load_voltage_pu() : 1,
                                     if_given(unit.has_no_load_hz(), unit.no_load_hz()),
                                     if_given(unit.has_rating_kva(), unit.rating_kva())});
    }
    if (island.enforce_limits && std::ranges::none_of(written.generators(), &Network::Generator::has_rating_kva)) {
        source.fail(written, "enforce_limits", "no generator has a limit to enforce. Give them rating_kva.");
    }
    return island;
}

}  // namespace

NetworkSettings check_network(const Network& written, const Context& context) {
    const Origins& source = context.source;
    NetworkSettings network{.layout = check_layout(written.layout(), context)};
    if (network.empty()) {
        refuse_any(source, written, {"three_phase", "island", "secondaries"},
                   "needs a feeder. Add file, feeder, or a source with its lines.");
    }
    if (!network.layout.written) {
        refuse_any(source, written, {"buses"}, "belongs to a written grid, which has a source. Remove it.");
    }
    for (const auto& bus : written.buses()) {
        network.layout.written->buses.push_back({{bus.name(), source.at(bus)}, if_given(bus.has_kv(), bus.kv())});
    }
    if (written.has_three_phase()) {
        network.three_phase = written.three_phase();
    }
    for (const auto& secondary : written.secondaries()) {
        network.secondaries.push_back(check_secondary(secondary, context));
    }
    if (written.has_island()) {
        network.island = check_island(written.island(), source);
    }
    return network;
}

}  // namespace plugsim::scenarios
