#include "networks/power/files/grid_file.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "networks/power/model/reach.hpp"
#include "scenarios/reading/text.hpp"
#include "scenarios/reading/text_file.hpp"

namespace plugsim::power {
namespace {

using scenarios::in_quotes;
using scenarios::InputError;
using scenarios::Location;

struct Format {
    std::string_view extension;
    /// Shows the format in a file of another extension. It is in lower case.
    std::string_view mark;
    Circuit (*read)(const std::filesystem::path&, const GridFileOptions&);
};

constexpr std::array formats{
    Format{".m", ".basemva", read_matpower},
    Format{".json", "\"u_rated\"", read_power_grid_model},
    Format{".dss", "circuit.", read_opendss},
};

const Format& format_of(const std::filesystem::path& path, const Location& named_at) {
    const std::string extension =
        scenarios::lower((path.extension() == ".gz" ? path.stem() : path).extension().string());
    const auto* format = std::ranges::find(formats, extension, &Format::extension);
    if (format == formats.end()) {
        const std::string text =
            scenarios::lower(scenarios::decode_text(scenarios::read_bytes(path, named_at), path.string()).utf8);
        format = std::ranges::find_if(formats, [&](const Format& one) { return text.find(one.mark) != text.npos; });
    }
    if (format == formats.end()) {
        throw InputError{{path.string()},
                         "this is not a grid file that plugsim reads. Give a MATPOWER case (.m), an OpenDSS script "
                         "(.dss) or a power-grid-model input (.json)."};
    }
    return *format;
}

bool is_finite(Complex value) { return std::isfinite(value.real()) && std::isfinite(value.imag()); }

void require_finite(bool finite, const std::string& name, const Location& where) {
    if (!finite) {
        throw InputError{where, fmt::format("{} has a value that is not finite. Look for an impedance, voltage or "
                                            "rating that is zero or far too large.",
                                            in_quotes(name))};
    }
}

const Location& best_place(const Location& own, const Location& otherwise) {
    return own.file.empty() ? otherwise : own;
}

void check_values(const Circuit& circuit, const Location& where) {
    for (const Bus& bus : circuit.buses) {
        if (bus.in_service && (bus.base_v <= 0 || !std::isfinite(bus.base_v))) {
            throw InputError{best_place(bus.where, where),
                             fmt::format("bus {} has a base voltage of {} V. Give it one above zero.",
                                         in_quotes(bus.name), bus.base_v)};
        }
    }
    for (const Branch& branch : circuit.branches) {
        require_finite(std::ranges::all_of(branch.admittance, is_finite), branch.name, best_place(branch.where, where));
    }
    for (const Load& load : circuit.loads) {
        require_finite(is_finite(load.power_kva) && std::isfinite(load.nominal_v), load.name, where);
    }
    for (const Source& source : circuit.sources) {
        require_finite(
            std::ranges::all_of(source.voltage_v, is_finite) && std::ranges::all_of(source.admittance, is_finite),
            source.name, where);
    }
    for (const VoltageControl& control : circuit.voltage_controls) {
        require_finite(is_finite({control.power_kw, control.voltage_pu}), control.name, where);
    }
}

}  // namespace

void check_bus_count(std::size_t buses, const Location& where) {
    if (buses > max_buses) {
        throw InputError{where, fmt::format("this grid has more than {} buses. Study a part of it.", max_buses)};
    }
}

void check_circuit(const Circuit& circuit, const Location& where) {
    if (circuit.sources.empty() && circuit.droop_generators.empty()) {
        throw InputError{where, "nothing feeds this grid. Add a source, or put one in service."};
    }
    check_bus_count(circuit.buses.size(), where);
    check_values(circuit, where);
    const std::vector<bool> fed = fed_buses(circuit);
    std::vector<const Bus*> cut_off;
    for (std::size_t bus = 0; bus < fed.size(); ++bus) {
        if (!fed[bus] && circuit.buses[bus].in_service) {
            cut_off.push_back(&circuit.buses[bus]);
        }
    }
    if (!cut_off.empty()) {
        throw InputError{best_place(cut_off[0]->where, where),
                         fmt::format("bus {} is not connected to any {}{}. Connect it, or remove it.",
                                     in_quotes(cut_off[0]->name), circuit.sources.empty() ? "generator" : "source",
                                     cut_off.size() > 1 ? fmt::format(" (buses cut off: {})", cut_off.size()) : "")};
    }
}

Circuit read_grid_file(const std::filesystem::path& path, const GridFileOptions& options) {
    Circuit circuit = format_of(path, options.named_at).read(path, options);
    check_circuit(circuit, {path.string()});
    return circuit;
}

}  // namespace plugsim::power
