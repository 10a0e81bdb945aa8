#include <gmock/gmock.h>

#include <numbers>
#include <sstream>

#include "networks/power/files/grid_file.hpp"
#include "networks/power/files/matlab_script.hpp"
#include "tests/power/solved_grid.hpp"
#include "tests/support/files.hpp"

namespace plugsim::power {
namespace {

using ::testing::HasSubstr;
using tests::edited;
using tests::SolvedGrid;

// 0.9 p.u. of load behind 0.1 p.u. of resistance: V (1 - V) = 0.09, so V = 0.9.
constexpr const char* two_bus_case = R"(function mpc = two
mpc.version = '2';
mpc.baseMVA = 10;
mpc.bus = [
  1 3 0 0 0 0 1 1 0 11 1 1.1 0.9;
  2 1 9 0 0 0 1 1 0 11 1 1.1 0.9;
];
mpc.gen = [1 0 0 9 -9 1 10 1 9 0];
mpc.branch = [
  1 2 0.1 0 0 12 0 0 0 0 1 -360 360;
];
)";

Circuit read_case(const std::string& text, const char* name = "two.m", const GridFileOptions& options = {}) {
    const tests::Scratch folder;
    return read_grid_file(folder.write(name, text), options);
}

TEST(Matpower, MatchesMatpowersSolutionsInOneAndInThreePhases) {
    SKIP_WITHOUT_REAL_DATA();
    const auto folder = tests::shared_dir() / "data/grids/matpower";
    int cases = 0;
    for (const auto& solution : std::filesystem::directory_iterator{folder / "solutions"}) {
        const auto file = folder / solution.path().filename().replace_extension(".m");
        for (const bool three_phase : {false, true}) {
            SCOPED_TRACE(file.string() + (three_phase ? " in three phases" : ""));
            SolvedGrid grid{read_grid_file(file, {three_phase})};
            std::istringstream rows{tests::contents_of(solution)};
            rows.ignore(100, '\n');
            for (const Bus& bus : grid.circuit->buses) {
                int number = 0;
                char comma = 0;
                double magnitude = 0;
                double degrees = 0;
                ASSERT_TRUE(rows >> number >> comma >> magnitude >> comma >> degrees);
                ASSERT_EQ(bus.name, std::to_string(number));
                const Complex expected = std::polar(magnitude, degrees * std::numbers::pi / 180);
                ASSERT_LT(std::abs(grid.voltage_pu(bus) - expected), 1e-6) << bus.name;
            }
        }
        ++cases;
    }
    EXPECT_GE(cases, 16);
}

double degrees_at(SolvedGrid& grid, const std::string& bus) {
    return std::arg(grid.voltage_pu(bus)) * 180 / std::numbers::pi;
}

// The powers are worked out from the angles. The losses are many times what the reference bus's line can carry.
TEST(Matpower, FindsASolutionFarFromNoLoadFromTheCasesOwn) {
    SolvedGrid grid{read_case(R"(mpc.baseMVA = 100;
mpc.bus = [1 3 0 0 0 0 1 1 0 110; 2 2 0 0 0 0 1 1 9 110; 3 2 0 0 0 0 1 1 -21 110; 4 2 0 0 0 0 1 1 9 110];
mpc.gen = [1 0 0 0 0 1 100 1; 2 231.136 0 0 0 1 100 1; 3 -346.410 0 0 0 1 100 1; 4 226.795 0 0 0 1 100 1];
mpc.branch = [1 2 0 4 0 0 0 0 0 0 1; 2 3 0.1 0.2 0 0 0 0 0 0 1; 3 4 0.1 0.2 0 0 0 0 0 0 1];)")};
    EXPECT_NEAR(degrees_at(grid, "2"), 10, 0.01);
    EXPECT_NEAR(degrees_at(grid, "3"), -20, 0.01);
}

// Each generator feeds sin(angle) = 0.5, at 30 degrees or at 150. They are too many for the fixed-point iteration.
TEST(Matpower, DoesNotAcceptGeneratorsOutOfStep) {
    SolvedGrid grid{read_case(R"(mpc.baseMVA = 100; n = (2:101)'; o = ones(100, 1);
mpc.bus = [1 3 0 0 0 0 1 1 0 110; n, o .* [2 0 0 0 0 1 1 150 110]];
mpc.gen = [1 0 0 0 0 1 100 1; n, o .* [50 0 0 0 1 100 1]];
mpc.branch = [o, n, o .* [0 1 0 0 0 0 0 0 1]];)")};
    EXPECT_NEAR(degrees_at(grid, "2"), 30, 1e-6);
}

TEST(Matpower, GivesEachColumnItsMeaning) {
    const std::string unloaded = "mpc.bus(2, PD) = 0;";
    const std::vector<std::pair<std::string, Complex>> cases{
        {"", 0.9},
        {"mpc.branch(:, BR_R) = 1.21; mpc.branch(:, BR_R) = mpc.branch(:, BR_R) / (11^2 / mpc.baseMVA);", 0.9},
        {"mpc.branch = [mpc.branch; mpc.branch]; mpc.branch(end, BR_STATUS) = 0;", 0.9},
        {"mpc.gen = [mpc.gen; 2 9 0 0 0 1 10 1 9 0];", 1},
        {"mpc.gen = [mpc.gen; 2 9 0 0 0 1 10 0 9 0]; mpc.bus(2, BUS_TYPE) = PV;", 0.9},
        {"mpc.bus(1, BUS_TYPE) = PV;", 0.9},
        {"mpc.bus = [mpc.bus; 3 4 5 0 0 0 1 1 0 11 1 1 1];", 0.9},
        {unloaded + "mpc.bus(2, GS) = 25;", 0.8},
        {unloaded + "mpc.branch(1, [BR_R BR_X BR_B]) = [0 0.1 2];", 1 / 0.9},
        {unloaded + "mpc.branch(1, TAP:SHIFT) = [1.25, 90];", {0, -0.8}},
    };
    for (const auto& [change, expected] : cases) {
        SolvedGrid grid{read_case(std::string{two_bus_case} + "define_constants;\n" + change)};
        EXPECT_LT(std::abs(grid.voltage_pu("2") - expected), 1e-8) << change;
    }
}

TEST(Matpower, TellsTransformersFromLinesAndWarnsOfWhatItAssumes) {
    const std::string base = two_bus_case;
    const Circuit plain = read_case(base, "two.txt");
    EXPECT_EQ(plain.branches.at(0).kind, Branch::Kind::line);
    EXPECT_EQ(plain.branches.at(0).rating_kva, 12000);
    EXPECT_TRUE(plain.warnings.empty());
    EXPECT_EQ(read_case(base + "mpc.bus(2, 10) = 0.4;").branches.at(0).kind, Branch::Kind::transformer);
    EXPECT_THAT(read_case(base + "mpc.bus(:, 10) = 0;").warnings.at(0), HasSubstr("no bus has a base voltage"));
    EXPECT_THAT(read_case(base, "two.m", {true}).warnings.at(0), HasSubstr("zero sequence"));
}

TEST(Matpower, FollowsMatlabsGrammar) {
    const std::vector<std::pair<std::string, std::vector<double>>> cases{
        {"[1 -2, 3 - 4, 5-6 +7]", {1, -2, -1, -1, 7}},
        {"[-2^2, 2^-1, 2^3^2, 1 + 2 * 3, 12/sqrt(9)]", {-4, 0.5, 64, 7, 4}},
        {"[1 2 ... more\n 3] % [4]", {1, 2, 3}},
        {"[1\n%{\n2\n%}\n3]", {1, 3}},
        {"[1 2; 3 4]'", {1, 3, 2, 4}},
        {"[1 2; 3 4] .* [10; 100]", {10, 20, 300, 400}},
        {"5:-2:1; mpc.x(mpc.x > 2) = 0", {0, 0, 1}},
        {"[4 5 6]; mpc.name = {'it''s; 5%'}; mpc.x = [mpc.x(end) size(mpc.x, 2) find(mpc.x == 5)]", {6, 3, 2}},
    };
    for (const auto& [text, expected] : cases) {
        EXPECT_EQ(matlab::read_case("mpc.x = " + text, "x.m").at("x").entries, expected) << text;
    }
    EXPECT_EQ(matlab::read_case("function [baseMVA, bus] = old\nbaseMVA = 5;", "x.m").at("baseMVA").entries[0], 5);
}

TEST(Matpower, RefusesByLine) {
    const std::string base = two_bus_case;
    const std::vector<std::pair<std::string, std::string>> cases{
        {base + "mpc = scale_load(2, mpc);", "two.m:12: the statement that begins with \"mpc\""},
        {base + "system('ls');", "two.m:12: the statement that begins with \"system\""},
        {base + "for i = 1:2\nend", "two.m:12: the statement that begins with \"for\""},
        {base + "mpc.bus(:, 3) = rand(2, 1);", "two.m:12: \"rand\" is neither"},
        {base + "mpc.bus(:, PD) = 1;", "two.m:12: \"PD\" has no value"},
        {base + "mpc.bus(3, 3) = 1;", "two.m:12: the index 3"},
        {base + "mpc.bus(2, :) = [];", "two.m:12: 0 by 0 values"},
        {base + "mpc.dcline = [1 2 1];", "two.m:12: the table dcline"},
        {base + "x = 1:1e15;", "two.m:12: this computes far more"},
        {base + "x = " + std::string(1000, '('), "two.m:12: brackets are nested"},
        {base + "mpc.bus(2, 3) = 1 / 0;", "two.m:6: column 3"},
        {base + "mpc.bus(2, 10) = 0;", "two.m:6: bus 2 has a base voltage of zero"},
        {base + "mpc.branch(1, 11) = 0;", "two.m:6: bus \"2\" is not connected"},
        {base + "mpc.gen(1, 8) = 0;", "nothing feeds this grid"},
        {edited(base, "2 1 9", "1 1 9"), "two.m:6: bus 1 is listed twice"},
        {edited(base, "2 1 9", "2 1 9,5"), "two.m:6: this row has 14 values"},
        {edited(base, "1 2 0.1", "1 7 0.1"), "two.m:10: bus 7 is not in"},
        {edited(base, "1 2 0.1", "1 2 0"), "two.m:10: branch 1-2 has no impedance"},
        {base.substr(0, base.size() - 3), "the file ends in the middle"},
        {"", "has no mpc.baseMVA"},
    };
    for (const auto& entry : cases) {
        EXPECT_THAT(tests::message_of<scenarios::InputError>([&] { read_case(entry.first); }), HasSubstr(entry.second));
    }
    EXPECT_THAT(tests::message_of<scenarios::InputError>([] { read_case("a,b\n", "grid.csv"); }),
                HasSubstr("not a grid file"));
}

}  // namespace
}  // namespace plugsim::power
