// What the OpenDSS reader gives besides voltages, and what it refuses. The command's tests compare it with OpenDSS.
#include <gmock/gmock.h>

#include <algorithm>
#include <numbers>
#include <sstream>

#include "networks/power/files/grid_file.hpp"
#include "networks/power/solver/power_flow.hpp"
#include "tests/support/files.hpp"

namespace plugsim::power {
namespace {

using namespace std::chrono_literals;
using std::numbers::sqrt3;
using testing::ElementsAre;
using testing::HasSubstr;

class OpenDss : public testing::Test {
protected:
    /// `lines` start at line 3, after a source and a line to bus "a".
    Circuit read(const std::string& lines) {
        const std::string text = "New Circuit.test basekv=11\nNew Line.feed SourceBus A\n" + lines;
        return read_opendss(folder.write("main.dss", text), {});
    }
    std::string refusal(const std::string& lines) {
        return tests::message_of<scenarios::InputError>([&] { read(lines); });
    }

    tests::Scratch folder;
};

TEST_F(OpenDss, AMatrixKeepsTheRestOfTheSequenceValuesBeforeIt) {
    const auto admittance = [&](const std::string& values) {
        return read("New Line.x a b x1=2 x0=2 " + values).branches.at(1).admittance;
    };
    EXPECT_EQ(admittance("rmatrix=[1 | 0 1 | 0 0 1]"), admittance("r1=1 r0=1"));
}

TEST_F(OpenDss, WarnsOfValuesThatDoNotHold) {
    EXPECT_THAT(read(R"(New Load.x bus1=a daily="" kw=5)").warnings, ElementsAre(HasSubstr("rest of the line")));
    EXPECT_THAT(read("New Transformer.t buses=[a b] xhl=0 xht=0").warnings, ElementsAre(HasSubstr("default of 7%")));
}

TEST_F(OpenDss, WarnsWhereOpenDssDepartsFromWhatIsWritten) {
    const std::string code = "New LineCode.m rmatrix=[1 | 0 1 | 0 0 1]\n";
    folder.write("commas.csv", "0,5\n0,7\n");
    const std::pair<std::string, const char*> cases[] = {
        {code + "New Line.x a b r1=2 linecode=m", "line.x has both sequence values and matrices"},
        {code + "New Line.x a b linecode=m c1=0", "line.x has both"},
        {code + "~ c0=0", "linecode.m has both"},
        {"New Capacitor.c a conn=delta numsteps=2", "counts each step once"},
        {"New Generator.g bus1=a.1.2 phases=1 conn=delta model=2", "OpenDSS gives a third"},
        {"New LoadShape.s csvfile=commas.csv", "commas.csv:1: as in OpenDSS, all after the first 1 value"},
    };
    for (const auto& [lines, message] : cases) {
        EXPECT_THAT(read(lines).warnings, ElementsAre(HasSubstr(message))) << lines;
    }
    EXPECT_THAT(read(code + "New Line.x a b switch=y linecode=m\nNew Line.y a b linecode=m").warnings, ElementsAre());
}

TEST_F(OpenDss, AShapeHasAsManyPointsAsItSays) {
    const auto circuit = [&](const std::string& shape) {
        return read("New LoadShape.s " + shape + "\nNew Load.x bus1=a daily=s");
    };
    const Circuit padded = circuit("npts=5 mult=[1 2 3]");
    EXPECT_EQ(padded.shapes.at(0).period, 5h);
    EXPECT_EQ(padded.shapes.at(0).steps.back().real, 0);
    EXPECT_THAT(padded.warnings, ElementsAre(HasSubstr("the rest are zero")));
    EXPECT_EQ(circuit("npts=3 mult=[1 2 3] npts=2").shapes.at(0).period, 2h);
}

TEST_F(OpenDss, TheStarPointOfACapacitorIsNoNeutral) {
    EXPECT_EQ(read("New Capacitor.c bus1=a bus2=a.4.4.4").buses.at(1).neutral, ground);
}

TEST_F(OpenDss, RefusesAFrequencyThatChangesAfterTheCircuit) {
    EXPECT_THAT(refusal("Set DefaultBaseFrequency=50\nEdit Vsource.source frequency=50"),
                HasSubstr("main.dss:1: vsource.source has another frequency"));
}

TEST_F(OpenDss, RefusesByNameAndLine) {
    const std::pair<const char*, const char*> cases[] = {
        {"New Storage.s bus1=a", "storage.s is of a class that is not supported"},
        {"New CapControl.c capacitor=c", "capcontrol.c is of a class that is not supported"},
        {"New SwtControl.s action=open\nSet ControlMode=off", "swtcontrol.s is of a class"},
        {"New Laod.x", R"(unknown class "Laod". Did you mean "load"?)"},
        {"New Load.x bus1=a kwatts=3", R"(unknown load property "kwatts")"},
        {"New Load.x bus1=a model=6", R"(model="6" is not supported, in load.x)"},
        {"New Load.x bus1=a kw=1O", R"(kw="1O" is not a number)"},
        {"New Load.x bus1=a kw=(1 0 /)", "is not a number"},
        {"New Load.x bus1=a kv=0", "must be above zero"},
        {"New Load.x bus1=a daily=absent", "names no loadshape"},
        {"New Load.x bus1=b", R"(load.x is on bus "b", which is not connected)"},
        {"New Load.x bus1=a.7 phases=1", R"(node 7 of bus "a")"},
        {"New Line.x a", "line.x has no bus for terminal 2"},
        {"New Line.x a b phases=1000", "from 1 to 24"},
        {"New Line.x a b r1=0 x1=0 r0=0 x0=0", "line.x has no impedance"},
        {"New Line.x a b rmatrix=[1 | 2 3]", "is not a matrix of order 3"},
        {"New Line.x a b units=yd", "is no unit of length"},
        {"New RegControl.r reversible=yes", R"(reversible="yes" is not supported)"},
        {"New LoadShape.s npts=1e12", "from 1 to 10000000"},
        {"New Vsource.v bus1=a puz0=[1 2]", "Give both puZ1 and puZ0"},
        {"New Vsource.v bus1=a puz1=[1 2] mvasc3=40 x1=2", "follows an impedance in per unit"},
        {"New Fuse.f", R"(end the script with "Disable fuse.*")"},
        {"New Circuit.second", "is a second circuit"},
        {"Set VoltageBases=[0]", "base voltages above zero"},
        {"Solve mode=harmonics", R"(mode="harmonics" is not supported)"},
        {"DOScmd echo", "would run a program"},
        {"Reduce", "is a command that is not supported"},
        {"Frobnicate", "unknown command"},
        {"BatchEdit Line.(a{99}){99} length=2", "is not a regular expression"},
        {"Redirect absent.dss", "absent.dss"},
        {"Redirect ./MAIN.dss", "form a loop"},
    };
    for (const auto& [lines, message] : cases) {
        EXPECT_THAT(refusal(lines), testing::AllOf(HasSubstr("main.dss:3: "), HasSubstr(message))) << lines;
    }
}

TEST_F(OpenDss, AcceptsWhatCannotAct) {
    EXPECT_EQ(refusal("New Storage.s bus1=a\nDisable Storage.s\nNew CapControl.c\nSet ControlMode=off"), "no error");
    EXPECT_EQ(refusal("New Fuse.f\nNew Fuse.g\nDisable fuse.*"), "no error");
}

TEST_F(OpenDss, BoundsRedirectsAndNamesTheRowOfABadValue) {
    for (int depth = 0; depth < 40; ++depth) {
        folder.write(std::to_string(depth) + ".dss", "Redirect " + std::to_string(depth + 1));
    }
    EXPECT_THAT(refusal("Redirect 0"), HasSubstr("more than 32 deep"));
    folder.write("shape.csv", "1\nn/a\n");
    EXPECT_THAT(refusal("New LoadShape.s csvfile=shape.csv"), HasSubstr("shape.csv:2: \"n/a\" is not a number"));
    folder.write("shape.csv", "1\n\n3\n");
    EXPECT_THAT(refusal("New LoadShape.s csvfile=shape.csv"), HasSubstr("shape.csv:2: the row is empty"));
    EXPECT_EQ(refusal("New LoadShape.s npts=1 csvfile=shape.csv"), "no error");
}

TEST_F(OpenDss, TakesBasesKindsAndRatingsFromTheElements) {
    const Circuit circuit = read(R"(New Transformer.boost buses=[a b] kvs=[11 11]
        New Transformer.street buses=[b c.1.2.3.4] conns=[delta wye] kvs=[11 0.4] kvas=[250 250] wdg=2 rneut=0
        New Line.rated c d normamps=120)");
    EXPECT_EQ(circuit.nominal_hz, 60);
    EXPECT_EQ(circuit.buses[1].name, "a");
    EXPECT_NEAR(circuit.buses[2].base_v, 11000 / sqrt3, 1e-9);
    EXPECT_NEAR(circuit.buses[4].base_v, 400 / sqrt3, 1e-9);
    EXPECT_NE(circuit.buses[3].neutral, ground);
    EXPECT_EQ(circuit.branches[0].ampacity_a, unrated);
    EXPECT_EQ(circuit.branches[1].kind, Branch::Kind::regulator);
    EXPECT_EQ(circuit.branches[2].kind, Branch::Kind::transformer);
    EXPECT_EQ(circuit.branches[2].rating_kva, 250);
    EXPECT_EQ(circuit.branches[3].ampacity_a, 120);
}

TEST_F(OpenDss, TakesBusesBehindAnOpenSwitchOutOfService) {
    const Circuit circuit = read("New Line.s a b switch=y\nNew Line.t b c\nNew Load.x bus1=c\nOpen Line.s 1");
    check_circuit(circuit, {});
    EXPECT_TRUE(circuit.buses[1].in_service);
    EXPECT_FALSE(circuit.buses[3].in_service);
    EXPECT_TRUE(circuit.loads.empty());
    EXPECT_THAT(circuit.warnings, ElementsAre(HasSubstr("main.dss:5: load.x")));
    EXPECT_TRUE(PowerFlow{std::make_shared<Circuit>(circuit)}.solve());
}

TEST_F(OpenDss, ReadsShapesInEachForm) {
    folder.write("Shapes/Day.csv", "time,kw\n1,2\n2,8\n3,4\n");
    const Circuit circuit =
        read(R"(New LoadShape.actual minterval=30 mult=(file=shapes\day.CSV col=2 header=yes) useactual=y
        New LoadShape.scaled like=actual action=normalize
        New LoadShape.ramp npts=2 interval=0 hour=[0 2] mult=[0 1.2] qmult=[1 1]
        New Load.a phases=1 bus1=a.1 pf=1 yearly=actual
        New Load.b phases=1 bus1=a.1 kw=5 daily=scaled
        New Load.c phases=1 bus1=a.1 duty=ramp
        New PVSystem.d phases=1 bus1=a.1 pmpp=20 kva=10 %cutout=0 daily=scaled)");
    const auto shape = [&](std::size_t load) { return circuit.shapes.at(circuit.loads.at(load).shape.value()); };
    const auto powers_kw = [&](std::size_t load) {
        std::vector<double> all;
        for (const LoadShape::Step& step : shape(load).steps) {
            all.push_back(step.real * circuit.loads[load].power_kva.real());
        }
        return all;
    };
    EXPECT_THAT(powers_kw(0), ElementsAre(2, 8, 4));
    EXPECT_EQ(shape(0).steps[1].from, 30min);
    EXPECT_EQ(shape(0).period, 90min);
    EXPECT_THAT(powers_kw(1), ElementsAre(1.25, 5, 2.5));
    EXPECT_EQ(shape(2).steps[5].from, 50min);
    EXPECT_NEAR(shape(2).steps[5].real, 0.6, 1e-12);
    EXPECT_EQ(shape(2).steps[5].reactive, 1);
    EXPECT_THAT(powers_kw(3), ElementsAre(-5, -10, -10));
}

/// The rows of one of the European feeder's published series.
std::vector<std::vector<double>> published(const std::string& name) {
    std::string text = tests::contents_of(tests::shared_dir() / "data/grids/opendss/solutions/LVTestCase" / name);
    std::ranges::replace(text, ',', ' ');
    std::istringstream lines{text.substr(text.find('\n') + 1)};
    std::vector<std::vector<double>> rows;
    for (std::string line; std::getline(lines, line);) {
        std::istringstream cells{line};
        rows.emplace_back(std::istream_iterator<double>{cells}, std::istream_iterator<double>{});
    }
    return rows;
}

TEST_F(OpenDss, MatchesThePublishedDayOfTheEuropeanFeeder) {
    SKIP_WITHOUT_REAL_DATA();
    const auto circuit =
        std::make_shared<Circuit>(read_opendss(tests::shared_dir() / "data/grids/opendss/LVTestCase/Master.dss", {}));
    for (Load& load : circuit->loads) {
        load.band = {};  // The published loads draw constant power at any voltage.
    }
    const auto transformer = static_cast<std::uint32_t>(std::ranges::find(circuit->branches, "tr1", &Branch::name) -
                                                        circuit->branches.begin());
    const auto powers = published("OpenDSS_Powers_Transformer_Secondary_24hr_Powers.csv");
    std::vector<std::pair<NodeId, std::vector<std::vector<double>>>> voltages;
    for (const int load : {1, 32, 53}) {
        voltages.emplace_back(
            circuit->loads[load - 1].from,
            published("OpenDSS_Voltages_and_Currents_Load_1_32_53_24hr_Load_" + std::to_string(load) + ".csv"));
    }
    PowerFlow flow{circuit};
    double worst_v = 0;
    double worst_kva = 0;
    for (std::size_t minute = 0; minute < 1440; ++minute) {
        for (std::uint32_t index = 0; index < circuit->loads.size(); ++index) {
            const Load& load = circuit->loads[index];
            flow.set_load(index, load.power_kva * circuit->shapes[*load.shape].steps.at(minute).real);
        }
        ASSERT_TRUE(flow.solve());
        for (const auto& [node, rows] : voltages) {
            worst_v = std::max(worst_v, std::abs(std::abs(flow.voltage(node)) - rows.at(minute).at(2)));
        }
        for (std::uint32_t phase = 0; phase < 3; ++phase) {
            const Complex expected{powers.at(minute).at(2 + 2 * phase), powers.at(minute).at(3 + 2 * phase)};
            worst_kva = std::max(worst_kva, std::abs(flow.flow_kva(transformer, 4 + phase) - expected));
        }
    }
    RecordProperty("worst_v", std::to_string(worst_v));
    RecordProperty("worst_kva", std::to_string(worst_kva));
    EXPECT_LT(worst_v, 1e-4 * 416 / sqrt3);
    EXPECT_LT(worst_kva, 1e-4 * 800 / 3);
}

}  // namespace
}  // namespace plugsim::power
