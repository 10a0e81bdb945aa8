#include <gmock/gmock.h>
#include <simdjson.h>

#include <map>
#include <numbers>

#include "networks/power/files/grid_file.hpp"
#include "tests/power/solved_grid.hpp"
#include "tests/support/files.hpp"

namespace plugsim::power {
namespace {

using Json = simdjson::dom::element;
using ::testing::HasSubstr;
using tests::edited;
using tests::SolvedGrid;

Circuit read_input(const std::string& text, std::optional<bool> three_phase = {}) {
    const tests::Scratch folder;
    return read_grid_file(folder.write("input.json", text), {three_phase});
}

/// A dataset's values as JSON text: by type, id and attribute.
using Dataset = std::map<std::string, std::map<std::int64_t, std::map<std::string, std::string>>>;

Dataset merged(Dataset dataset, Json file, Json data) {
    for (const auto [type, rows] : data.get_object()) {
        for (const Json row : rows.get_array()) {
            std::map<std::string, std::string> values;
            if (row.is_array()) {
                for (std::size_t i = 0; i < row.get_array().size(); ++i) {
                    values[std::string{file["attributes"][type].at(i).get_string().value()}] =
                        simdjson::minify(row.at(i).value());
                }
            } else {
                for (const auto [name, value] : row.get_object()) {
                    values[std::string{name}] = simdjson::minify(value);
                }
            }
            auto& component = dataset[std::string{type}][std::stoll(values.at("id"))];
            values.merge(component);
            component = values;
        }
    }
    return dataset;
}

std::string text_of(const Dataset& dataset) {
    std::ostringstream text;
    for (const auto& [type, components] : dataset) {
        text << ",\"" << type << "\":[";
        for (const auto& [id, values] : components) {
            text << (id == components.begin()->first ? "{" : ",{");
            for (const auto& [name, value] : values) {
                text << (name == values.begin()->first ? "\"" : ",\"") << name << "\":" << value;
            }
            text << "}";
        }
        text << "]";
    }
    return "{" + text.str().substr(1) + "}";
}

/// Returns the number of values compared.
int compare_nodes(const Circuit& circuit, Dataset expected, Json params) {
    SolvedGrid grid{circuit};
    int compared = 0;
    for (const Bus& bus : circuit.buses) {
        for (const auto& [name, text] : expected["node"][std::stoll(bus.name)]) {
            // One case has zeros in place of its three angles.
            if (name != "u" && name != "u_pu" && (name != "u_angle" || text == "[0.0,0.0,0.0]")) {
                continue;
            }
            const Json limits = params["atol"];
            const double absolute =
                limits.is_number() ? limits : limits[limits[name].error() ? "default" : name].value();
            std::istringstream values{text.substr(circuit.balanced ? 0 : 1)};
            double value = 0;
            for (std::size_t phase = 0; values >> value; ++phase, ++compared, values.ignore()) {
                const Complex voltage = grid.voltage_pu(bus, phase);
                const double error = name == "u_angle" ? std::remainder(std::arg(voltage) - value, 2 * std::numbers::pi)
                                                       : std::abs(voltage) * (name == "u" ? bus.base_v : 1) - value;
                EXPECT_LE(std::abs(error), absolute + params["rtol"].get_double().value() * std::abs(value))
                    << name << " of node " << bus.name;
            }
        }
    }
    return compared;
}

int compare_case(const std::filesystem::path& output) {
    const auto folder = output.parent_path();
    const bool three_phase = output.filename().string().starts_with("asym");
    std::array<simdjson::dom::parser, 4> parsers;
    const Json params = parsers[0].load(folder / "params.json");
    const Json results = parsers[1].load(output);
    if (!results["data"].is_array()) {
        return compare_nodes(read_grid_file(folder / "input.json", {three_phase}), merged({}, results, results["data"]),
                             params);
    }
    const Json input = parsers[2].load(folder / "input.json");
    const Json updates = parsers[3].load(folder / "update_batch.json");
    int compared = 0;
    for (std::size_t i = 0; i < results["data"].get_array().size(); ++i) {
        const Dataset updated = merged(merged({}, input, input["data"]), updates, updates["data"].at(i));
        compared += compare_nodes(read_input(text_of(updated), three_phase), merged({}, results, results["data"].at(i)),
                                  params);
    }
    return compared;
}

TEST(PowerGridModel, MatchesItsValidationCases) {
    SKIP_WITHOUT_REAL_DATA();
    int outputs = 0;
    for (const auto& file : std::filesystem::recursive_directory_iterator{tests::shared_dir() / "data/grids/pgm"}) {
        if (file.path().extension() == ".json" && file.path().filename().string().find("sym_output") <= 1) {
            SCOPED_TRACE(file.path());
            EXPECT_NO_THROW(EXPECT_GT(compare_case(file), 0));
            ++outputs;
        }
    }
    EXPECT_GE(outputs, 29);
}

// 9 MW behind 1 ohm at 10 kV: V (1 - V) = 0.09, so V = 0.9.
constexpr const char* two_nodes = R"({"version": "1.0", "type": "input", "is_batch": false,
"attributes": {"node": ["id", "u_rated"]}, "data": {
"node": [[1, 10000], [2, 10000]],
"source": [{"id": 3, "node": 1, "status": 1, "u_ref": 1, "sk": 1e20}],
"line": [{"id": 4, "from_node": 1, "to_node": 2, "from_status": 1, "to_status": 1,
          "r1": 1, "x1": 0, "c1": 0, "tan1": 0, "r0": 1, "x0": 0, "c0": 0, "tan0": 0, "i_n": 600}],
"sym_load": [{"id": 5, "node": 2, "status": 1, "type": 0, "p_specified": 9e6, "q_specified": 0}],
"sym_voltage_sensor": [{"id": 6}], "fault": [{"id": 7}]
}})";

TEST(PowerGridModel, SolvesInThreePhasesIfSomethingIsAsymmetric) {
    EXPECT_TRUE(read_input(two_nodes).balanced);
    EXPECT_EQ(read_input(two_nodes).branches.at(0).ampacity_a, 600);
    const std::string uneven = edited(edited(two_nodes, "sym_load", "asym_load"), R"(9e6, "q_specified": 0)",
                                      R"([0, 3e6, 0], "q_specified": [0, 0, 0])");
    SolvedGrid grid{read_input(uneven)};
    EXPECT_NEAR(grid.magnitude_pu("2", 0), 1, 1e-8);
    EXPECT_NEAR(grid.magnitude_pu("2", 1), 0.9, 1e-8);
    EXPECT_NEAR(SolvedGrid{read_input(uneven, false)}.magnitude_pu("2"), 0.5 + std::sqrt(0.25 - 0.03), 1e-8);
}

TEST(PowerGridModel, LeavesOutWhatStatusesCutOff) {
    const Circuit circuit = read_input(edited(two_nodes, R"("to_status": 1)", R"("to_status": 0)"));
    EXPECT_FALSE(circuit.buses.at(1).in_service);
    EXPECT_TRUE(circuit.loads.empty());
    EXPECT_THAT(circuit.warnings.at(0), HasSubstr("input.json:3: statuses cut off 1 node"));
    EXPECT_THAT(read_input(edited(two_nodes, "[2, 10000]", "[2, 10000], [9, 400]")).warnings.at(0),
                HasSubstr("node 9 has nothing on it"));
}

TEST(PowerGridModel, ReadsGenericBranchesAndFourWireLines) {
    const std::string generic =
        edited(edited(two_nodes, "\"line\"", "\"generic_branch\""), "\"c1\"", R"("g1": 0, "b1": 0, "k": 1.25, "c1")");
    SolvedGrid shifted{read_input(generic)};
    EXPECT_NEAR(shifted.magnitude_pu("2"), 0.4 + std::sqrt(0.16 - 0.09), 1e-8);
    EXPECT_THAT(shifted.circuit->warnings.at(0), HasSubstr("\"c1\", which is not an attribute"));

    // Phase a alone is coupled to the neutral, which leaves it 2 - 1 * 1 / 1 ohm. The others have 2 ohms.
    std::string matrix = R"("r_aa": 2, "r_bb": 2, "r_cc": 2, "r_nn": 1, "r_na": 1, )";
    for (const char* zero : {"r_ba", "r_ca", "r_cb", "r_nb", "r_nc", "x_aa", "x_ba", "x_bb", "x_ca", "x_cb", "x_cc",
                             "x_na", "x_nb", "x_nc", "x_nn"}) {
        matrix += "\"" + std::string{zero} + "\": 0, ";
    }
    SolvedGrid wires{read_input(edited(edited(two_nodes, "\"line\"", "\"asym_line\""), "\"r1\"", matrix + "\"r1\""))};
    EXPECT_NEAR(wires.magnitude_pu("2", 0), 0.9, 1e-8);
    EXPECT_NEAR(wires.magnitude_pu("2", 2), 0.5 + std::sqrt(0.25 - 0.18), 1e-8);
}

TEST(PowerGridModel, ReadsThreeWindings) {
    // Each pair has 0.1 p.u. of resistance, so each leg has 0.05, and the idle winding shows half the drop.
    const std::string text = R"({
"node": [{"id": 1, "u_rated": 50000}, {"id": 2, "u_rated": 10000}, {"id": 3, "u_rated": 400}],
"source": [{"id": 4, "node": 1, "status": 1, "u_ref": 1, "sk": 1e20}],
"sym_load": [{"id": 5, "node": 2, "status": 1, "type": 0, "p_specified": 9e5, "q_specified": 0}],
"three_winding_transformer": [{"id": 6, "node_1": 1, "node_2": 2, "node_3": 3,
  "status_1": 1, "status_2": 1, "status_3": 1, "u1": 50000, "u2": 10000, "u3": 400, "sn_1": 1e6, "sn_2": 1e6,
  "sn_3": 1e6, "uk_12": 0.1, "uk_13": 0.1, "uk_23": 0.1, "pk_12": 1e5, "pk_13": 1e5, "pk_23": 1e5, "i0": 0, "p0": 0,
  "winding_1": 1, "winding_2": 1, "winding_3": 2, "clock_12": 0, "clock_13": 1,
  "tap_side": 2, "tap_pos": 2, "tap_min": -2, "tap_max": 2, "tap_size": 20}]})";
    for (const bool three_phase : {false, true}) {
        SolvedGrid grid{read_input(text, three_phase)};
        EXPECT_NEAR(grid.magnitude_pu("2"), 0.9, 1e-6);
        EXPECT_LT(std::abs(grid.voltage_pu("3") - std::polar(0.95 * 1.1, -std::numbers::pi / 6)), 1e-6);
    }
}

TEST(PowerGridModel, RefusesByNameAndLine) {
    const std::vector<std::array<std::string, 3>> cases{
        {"sym_voltage_sensor", "transformer_tap_regulator", ":8: transformer_tap_regulator 6 is of a type"},
        {"\"input\"", "\"update\"", ":1: this file holds results, updates"},
        {"[2, 10000]", "[2, 0]", ":3: node 2 has 0 for u_rated"},
        {"[2, 10000]", "[2, 400]", ":5: line 4 joins 10000 V to 400 V"},
        {"[2, 10000]", "[2]", ":3: this row has 1 value"},
        {"\"to_node\": 2", "\"to_node\": 1", ":3: bus \"2\" is not connected"},
        {"\"id\": 5", "\"id\": 4", ":7: sym_load 4 has the id of an earlier"},
        {"\"node\": 2", "\"node\": 8", ":7: sym_load 5 is on node 8"},
        {"9e6", "null", ":7: sym_load 5 has no p_specified"},
        {"9e6", "\"9e6\"", ":7: sym_load 5 needs a single number"},
        {"9e6", "9e6 1", ":7: this is not power-grid-model's JSON"},
        {"\"r1\": 1", "\"r1\": 0", ":5: line 4 has zero for both"},
        {"\"status\": 1", "\"status\": 0", "nothing feeds this grid"},
        {"\n}}", "", "this is not power-grid-model's JSON"},
    };
    for (const auto& entry : cases) {
        EXPECT_THAT(
            tests::message_of<scenarios::InputError>([&] { read_input(edited(two_nodes, entry[0], entry[1])); }),
            HasSubstr(entry[2]));
    }
}

}  // namespace
}  // namespace plugsim::power
