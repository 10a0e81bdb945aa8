// Turns the tables of a MATPOWER case into a circuit, with the meaning that MATPOWER's runpf gives them.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <unordered_map>

#include "networks/power/files/grid_file.hpp"
#include "networks/power/files/matlab_script.hpp"
#include "networks/power/model/elements.hpp"
#include "scenarios/reading/text.hpp"
#include "scenarios/reading/text_file.hpp"

namespace plugsim::power {
namespace {

using scenarios::InputError;
using scenarios::Location;

constexpr double radians_per_degree = std::numbers::pi / 180;
// For a case that is wholly in per unit.
constexpr double nominal_kv = 100;
// Fields of extensions that change the power flow. Others, such as costs and names, do not.
constexpr std::string_view unsupported_fields =
    "dcline bus3p buslink line3p xfmr3p load3p gen3p shunt3p busdc convdc branchdc storage switch";

enum BusColumn : std::uint8_t { bus_i, bus_type, pd, qd, gs, bs, vm = 7, va, base_kv };
enum GenColumn : std::uint8_t { gen_bus, pg, qg, vg = 5, gen_status = 7 };
enum BranchColumn : std::uint8_t { f_bus, t_bus, br_r, br_x, br_b, rate_a, tap = 8, shift, br_status };
// Types of bus.
constexpr double pq = 1;
constexpr double reference = 3;
constexpr double isolated = 4;

struct Row {
    std::span<const double> values;
    Location where;

    double operator[](std::size_t column) const {
        if (!std::isfinite(values[column])) {
            throw InputError{where, fmt::format("column {} of this row comes to {}. Give a finite number, and check "
                                                "any conversion below the table.",
                                                column + 1, values[column])};
        }
        return values[column];
    }
};

class CaseReader {
public:
    CaseReader(matlab::Variables fields, std::string file, bool three_phase)
        : fields_{std::move(fields)}, file_{std::move(file)}, circuit_{.balanced = !three_phase} {}

    Circuit read() {
        check_fields();
        const Row base = rows_of("baseMVA", 1).front();
        base_va_ = base[0] * 1e6;
        if (base_va_ <= 0) {
            throw InputError{base.where, "baseMVA must be above zero. Correct it."};
        }
        check_bus_count(field("bus").rows, {file_, field("bus").assigned_at});
        const std::vector<Row> buses = rows_of("bus", base_kv + 1);
        add_buses(buses);
        add_generators(buses);
        take_solution(buses);
        if (!field("branch").entries.empty()) {
            std::ranges::for_each(rows_of("branch", br_status + 1), [&](const Row& row) { add_branch(row); });
        }
        if (!circuit_.balanced) {
            warn(
                fmt::format("a MATPOWER case is balanced. In three phases, its loads are taken to be in wye, and its "
                            "lines to have {} times their impedance in the zero sequence. A transformer is taken to "
                            "be grounded on both sides, or delta on its higher side if it shifts by an odd multiple "
                            "of 30 degrees.",
                            assumed_zero_sequence_ratio));
        }
        return std::move(circuit_);
    }

private:
    void warn(std::string_view message) { circuit_.warnings.push_back(Location{file_}.say(message)); }

    void check_fields() const {
        for (const auto& [name, value] : fields_) {
            if (!value.entries.empty() && scenarios::is_among(name, unsupported_fields)) {
                throw InputError{{file_, value.assigned_at},
                                 fmt::format("the table {} is not supported. Replace it with loads and generators at "
                                             "its buses.",
                                             name)};
            }
            if (name == "version" && value.entries != std::vector{1.0} && value.entries != std::vector{2.0}) {
                throw InputError{{file_, value.assigned_at},
                                 "only versions 1 and 2 of the case format are read. Save the case as version 2."};
            }
        }
    }

    [[nodiscard]] const matlab::Value& field(const std::string& name) const {
        const auto found = fields_.find(name);
        if (found == fields_.end()) {
            throw InputError{{file_},
                             fmt::format("this case has no mpc.{}. A MATPOWER case sets baseMVA, bus, gen and branch: "
                                         "check that the file is one, and whole.",
                                         name)};
        }
        return found->second;
    }

    [[nodiscard]] std::vector<Row> rows_of(const std::string& name, std::size_t columns) const {
        const matlab::Value& table = field(name);
        if (table.rows == 0 || table.columns < columns) {
            throw InputError{{file_, table.assigned_at},
                             fmt::format("mpc.{} is {} by {}. Give it rows of at least {}.", name, table.rows,
                                         table.columns, scenarios::counted(columns, "value"))};
        }
        std::vector<Row> rows;
        for (std::size_t row = 0; row < table.rows; ++row) {
            rows.push_back(
                {std::span{table.entries}.subspan(row * table.columns, table.columns), {file_, table.line_of(row)}});
        }
        return rows;
    }

    [[nodiscard]] std::uint32_t bus_at(const Row& row, std::size_t column) const {
        const auto found = bus_of_number_.find(row[column]);
        if (found == bus_of_number_.end()) {
            throw InputError{row.where,
                             fmt::format("bus {} is not in mpc.bus. Add it, or correct the number.", row[column])};
        }
        return found->second;
    }

    void add_buses(const std::vector<Row>& rows) {
        const bool per_unit = std::ranges::all_of(rows, [](const Row& row) { return row[base_kv] == 0; });
        if (per_unit) {
            warn(fmt::format("no bus has a base voltage, so {} kV is assumed. Results in per unit do not depend on it.",
                             nominal_kv));
        }
        for (const Row& row : rows) {
            const std::string name = fmt::format("{}", row[bus_i]);
            const double line_v = (per_unit ? nominal_kv : row[base_kv]) * 1000;
            const std::uint32_t bus = add_bus(circuit_, name, line_v, row.where);
            check_bus(row, bus);
            circuit_.buses[bus].in_service = row[bus_type] != isolated;
            if (row[bus_type] == isolated) {
                circuit_.warnings.push_back(row.where.say(
                    fmt::format("bus {} is of type 4, isolated. It is left out, with all that is on it.", name)));
                continue;
            }
            if (row[pd] != 0 || row[qd] != 0) {
                add_wye_load(circuit_, bus,
                             {.name = name, .power_kva = Complex{row[pd], row[qd]} * 1e3, .generation = row[pd] < 0});
            }
            if (const Complex shunt = Complex{row[gs], row[bs]} * 1e6 / (line_v * line_v); shunt != 0.0) {
                circuit_.branches.push_back(
                    {.name = "shunt at " + name,
                     .kind = Branch::Kind::shunt,
                     .terminals = 1,
                     .nodes = nodes_of(circuit_, {bus}),
                     .admittance = circuit_.balanced ? Matrix{shunt} : phase_matrix(shunt, shunt, shunt),
                     .where = row.where});
            }
        }
    }

    /// Equal angles are a flat start, which says nothing.
    void take_solution(const std::vector<Row>& rows) {
        const auto usable = [](const Row& row) {
            return row.values[vm] > 0 && std::isfinite(row.values[vm] + row.values[va]);
        };
        const auto turned = [&](const Row& row) { return row.values[va] != rows[0].values[va]; };
        if (std::ranges::all_of(rows, usable) && std::ranges::any_of(rows, turned)) {
            for (std::size_t bus = 0; bus < rows.size(); ++bus) {
                circuit_.buses[bus].guess_pu = std::polar(rows[bus][vm], rows[bus][va] * radians_per_degree);
            }
        }
    }

    void check_bus(const Row& row, std::uint32_t bus) {
        const auto require = [&](bool holds, std::string_view problem) {
            if (!holds) {
                throw InputError{row.where, fmt::format("bus {} {}", row[bus_i], problem)};
            }
        };
        require(row[bus_i] >= 0 && row[bus_i] == std::floor(row[bus_i]), "needs a whole number. Renumber it.");
        require(bus_of_number_.emplace(row[bus_i], bus).second, "is listed twice. Renumber or remove one.");
        require(row[bus_type] >= pq && row[bus_type] <= isolated && row[bus_type] == std::floor(row[bus_type]),
                "has an unknown type. Give 1 (PQ), 2 (PV), 3 (reference) or 4 (isolated).");
        require(circuit_.buses[bus].base_v > 0, "has a base voltage of zero or less. Give its baseKV, in column 10.");
    }

    void add_generators(const std::vector<Row>& buses) {
        std::map<std::uint32_t, VoltageControl> controls;
        std::size_t count = 0;
        for (const Row& row : rows_of("gen", gen_status + 1)) {
            const std::uint32_t bus = bus_at(row, gen_bus);
            const std::string name = fmt::format("gen{}", ++count);
            if (row[gen_status] <= 0 || buses[bus][bus_type] == isolated) {
                continue;
            }
            if (buses[bus][bus_type] == pq) {
                add_wye_load(circuit_, bus,
                             {.name = name, .power_kva = Complex{row[pg], row[qg]} * -1e3, .generation = true});
                continue;
            }
            if (row[vg] <= 0) {
                throw InputError{row.where, "this generator holds no voltage. Give its Vg, in column 6, in per unit."};
            }
            // Of several on one bus, the last sets the voltage.
            VoltageControl& control = controls[bus];
            control = {name, nodes_of(circuit_, {bus}), control.power_kw + row[pg] * 1e3, row[vg]};
        }
        const auto is_reference = [&](const auto& entry) { return buses[entry.first][bus_type] == reference; };
        const bool has_reference = std::ranges::any_of(controls, is_reference);
        for (const auto& entry : controls) {
            const auto& [bus, control] = entry;
            const bool stands_in = !has_reference && circuit_.sources.empty();
            if (stands_in) {
                warn(fmt::format("no reference bus has a generator in service, so bus {} is the reference.",
                                 circuit_.buses[bus].name));
            }
            if (is_reference(entry) || stands_in) {
                add_source(circuit_, control.name, bus,
                           std::polar(control.voltage_pu, buses[bus][va] * radians_per_degree));
            } else {
                circuit_.voltage_controls.push_back(control);
            }
        }
    }

    static TwoPort zero_sequence(const Row& row, bool transformer, bool from_is_higher) {
        const Complex series = 1.0 / Complex{row[br_r], row[br_x]};
        const double ratio = row[tap] == 0 ? 1 : row[tap];
        if (std::abs(std::remainder(row[shift] - 30, 60)) < 1e-6) {
            return from_is_higher ? TwoPort{.tt = series} : TwoPort{.ff = series / (ratio * ratio)};
        }
        return pi_section(transformer ? series : series / assumed_zero_sequence_ratio, {0, row[br_b]}, ratio);
    }

    void add_branch(const Row& row) {
        const std::uint32_t from = bus_at(row, f_bus);
        const std::uint32_t to = bus_at(row, t_bus);
        if (row[br_status] == 0 || !circuit_.buses[from].in_service || !circuit_.buses[to].in_service) {
            return;
        }
        const std::string name = circuit_.buses[from].name + "-" + circuit_.buses[to].name;
        const auto require = [&](bool holds, std::string_view problem) {
            if (!holds) {
                throw InputError{row.where, fmt::format("branch {} {}", name, problem)};
            }
        };
        require(row[br_status] == 1, "has an unknown status. Give 1 or 0, in column 11.");
        require(from != to, "has both ends on one bus. Correct or remove it.");
        require(row[br_r] != 0 || row[br_x] != 0, "has no impedance. Give it a small one, or merge its buses.");
        require(row[tap] >= 0, "has a negative tap ratio. Give 0 for a line.");

        const double from_v = line_v_of(circuit_, from);
        const double to_v = line_v_of(circuit_, to);
        const bool transformer = row[tap] != 0 || row[shift] != 0 || from_v != to_v;
        const auto in_siemens = [&](const TwoPort& pu) {
            return TwoPort{pu.ff * base_va_ / (from_v * from_v), pu.ft * base_va_ / (from_v * to_v),
                           pu.tf * base_va_ / (from_v * to_v), pu.tt * base_va_ / (to_v * to_v)};
        };
        const TwoPort positive =
            in_siemens(pi_section(1.0 / Complex{row[br_r], row[br_x]}, {0, row[br_b]},
                                  std::polar(row[tap] == 0 ? 1 : row[tap], row[shift] * radians_per_degree)));
        const int parallel = ++branches_named_[name];
        circuit_.branches.push_back(
            {.name = parallel == 1 ? name : fmt::format("{}#{}", name, parallel),
             .kind = transformer ? Branch::Kind::transformer : Branch::Kind::line,
             .nodes = nodes_of(circuit_, {from, to}),
             .admittance = circuit_.balanced
                               ? positive.matrix()
                               : phase_matrix(in_siemens(zero_sequence(row, transformer, from_v >= to_v)), positive),
             .rating_kva = row.values[rate_a] > 0 ? row.values[rate_a] * 1e3 : unrated,
             .where = row.where});
    }

    matlab::Variables fields_;
    std::string file_;
    Circuit circuit_;
    double base_va_ = 0;
    std::unordered_map<double, std::uint32_t> bus_of_number_;
    std::unordered_map<std::string, int> branches_named_;
};

}  // namespace

Circuit read_matpower(const std::filesystem::path& path, const GridFileOptions& options) {
    const std::string file = scenarios::printable(path.string(), std::string::npos);
    const std::string text = scenarios::decode_text(scenarios::read_bytes(path, options.named_at), file).utf8;
    return CaseReader{matlab::read_case(text, file), file, options.three_phase == true}.read();
}

}  // namespace plugsim::power
