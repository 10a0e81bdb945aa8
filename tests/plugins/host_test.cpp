// Loading and running plugins from outside the tree, and the errors that name a faulty one.
#include <gmock/gmock.h>

#include <functional>
#include <plugsim/plugin.hpp>

#include "tests/plugins/stand_in.hpp"
#include "tests/support/plugin_compiler.hpp"

namespace plugsim::tests {
namespace {

using engine::RunFailure;
using scenarios::InputError;
using testing::AllOf;
using testing::HasSubstr;

auto blames(const std::string& plugin, const std::string& cause) {
    return AllOf(HasSubstr("plugin \"" + plugin + "\""), HasSubstr(cause));
}

host::Library ramp(const Scratch& scratch, const std::string& source = ramp_source()) {
    return host::Catalogue{{compile_c_plugin(scratch, "ramp", source)}}.load("ramp");
}

std::string ramp_with(const std::string& old_text, const std::string& new_text) {
    std::string source = ramp_source();
    return source.replace(source.find(old_text), old_text.size(), new_text);
}

/// The first block of code in that language in the plugin manual.
std::string snippet(const std::string& language) {
    const std::string manual = contents_of(source_dir() / "docs/plugins.md");
    const std::string fence = "```" + language + "\n";
    const std::string rest = manual.substr(manual.find(fence)).substr(fence.size());
    return rest.substr(0, rest.find("```"));
}

TEST(Host, RunsAPluginInPlainC) {
    const Scratch scratch;
    StandInCharger charger{ramp(scratch), {{"step_kw", "4"}, {"every", "30min"}}};
    charger.plug_in({.arrival = 1});
    EXPECT_EQ(charger.changes_until(10), (Changes{{1, 4}, {1.5, 8}, {2, 10}}));
    EXPECT_EQ(charger.instance().ceiling_kw(charger.state), 11) << "the rating stands in for a missing ceiling";
}

TEST(Host, RunsTheManualsExamples) {
    const Scratch scratch;
    compile_cpp_plugin(scratch, "soft-start", snippet("cpp"));
    const host::Catalogue catalogue{{compile_c_plugin(scratch, "half-power", snippet("c"))}};

    StandInCharger soft{catalogue.load("soft-start"), {{"gentle_for", "1h"}}};
    soft.plug_in({});
    EXPECT_EQ(soft.changes_until(10), (Changes{{0, 5}, {1, 10}}));
    StandInCharger half{catalogue.load("half-power")};
    half.take_over({}, 2);
    EXPECT_EQ(half.changes_until(10), (Changes{{2, 5}}));
}

TEST(Host, LoadsEveryBundledPluginWithItsDefaultsAndTheManualListsIt) {
    std::string manual;
    for (const auto& page : std::filesystem::recursive_directory_iterator{source_dir() / "docs"}) {
        manual += page.path().extension() == ".md" ? contents_of(page.path()) : "";
    }
    const host::Catalogue catalogue;
    EXPECT_THAT(catalogue.names(), testing::Contains("uncontrolled"));
    for (const std::string& name : catalogue.names()) {
        const host::Library library = catalogue.load(name);
        EXPECT_EQ(host::Strategy(library, {}).name(), name);
        EXPECT_THAT(manual, HasSubstr("`" + name + "`"));
        for (const plugsim_parameter* parameter : library.parameters()) {
            EXPECT_THAT(manual, HasSubstr("`" + std::string{parameter->name} + "`"));
        }
    }
}

TEST(Host, SearchesGivenFoldersThenTheEnvironmentThenTheBundle) {
    const Scratch given;
    const Scratch listed;
    const std::string impostor = ramp_with("\"ramp\"", "\"uncontrolled\"");
    compile_c_plugin(given, "uncontrolled", impostor);
    compile_c_plugin(listed, "uncontrolled", impostor);
    setenv("PLUGSIM_PLUGIN_PATH", (":" + listed.path().string()).c_str(), 1);
    const host::Catalogue with_folder{{given.path()}};
    const host::Catalogue without;
    unsetenv("PLUGSIM_PLUGIN_PATH");
    EXPECT_EQ(with_folder.load("uncontrolled").file().parent_path(), given.path());
    EXPECT_EQ(without.load("uncontrolled").file().parent_path(), listed.path());
}

TEST(Host, RefusesWhatIsNoPlugin) {
    const Scratch scratch;
    scratch.write("notes.so", "not a library");
    const auto refusal = [&](const std::string& name) {
        return message_of<InputError>([&] { return host::Catalogue{{scratch.path()}}.load(name, {"a.yaml", 3, 5}); });
    };
    EXPECT_THAT(refusal("notes"), AllOf(HasSubstr("a.yaml:3:5: "), blames("notes", "cannot be loaded")));
    EXPECT_THAT(refusal("equal-shar"), blames("equal-shar", "Did you mean \"equal-share\"?"));
    EXPECT_THAT(refusal("./notes.so"), blames("./notes.so", "is a path"));
    EXPECT_THROW(host::Catalogue{{scratch.path() / "absent"}}, InputError);
}

TEST(Host, RefusesAFaultyDescriptor) {
    const std::vector<std::array<std::string, 3>> faults{
        {"plugsim_entry", "another_entry", "does not export the symbol plugsim_entry"},
        {"return &plugin", "(void)plugin; return NULL", "returns no descriptor"},
        {"PLUGSIM_ABI_MAJOR", "2", "built for version 2."},
        {"PLUGSIM_ABI_MINOR", "99", "built for version 1.99"},
        {"sizeof plugin", "8", "incomplete descriptor"},
        {"\"ramp\"", "\"slope\"", "Name its file slope.so"},
        {"&charger", "0 ? &charger : NULL", "has no role"},
        {".destroy = free", ".destroy = NULL", "incomplete role"},
        {"PLUGSIM_DURATION", "PLUGSIM_CHOICE", "parameter 2"},
        {"\"every\"", "\"step_kw\"", "declares the parameter \"step_kw\" twice"},
    };
    for (const auto& fault : faults) {
        const Scratch scratch;
        EXPECT_THAT(message_of<InputError>([&] { ramp(scratch, ramp_with(fault[0], fault[1])); }),
                    blames("ramp", fault[2]));
    }
}

TEST(Host, RefusesBadParameters) {
    const Scratch scratch;
    const host::Library library = ramp(scratch, ramp_with("\"1\", 0", "NULL, 0"));
    const auto refusal = [&](const Settings& settings, const host::Library& plugin) {
        return message_of<InputError>([&] { const host::Strategy strategy{plugin, settings}; });
    };
    const std::vector<std::pair<Settings, std::string>> cases{
        {{}, "needs the parameter \"step_kw\""},
        {{{"step_kwh", "1", {"a.yaml", 7, 3}}}, "a.yaml:7:3: "},
        {{{"step_kwh", "1"}}, "Did you mean \"step_kw\"?"},
        {{{"step_kw", "-1"}}, "a number of at least 0, in kW"},
        {{{"step_kw", "nan"}}, "cannot be \"nan\""},
        {{{"step_kw", ""}}, "cannot be \"\""},
        {{{"step_kw", "1"}, {"every", "10"}}, "Give a duration"},
        {{{"step_kw", "1"}, {"every", "2d"}}, "cannot be \"2d\""},
        {{{"step_kw", "0"}}, "refuses its parameters: a step of 0 kW would never charge"},
    };
    for (const auto& [settings, cause] : cases) {
        EXPECT_THAT(refusal(settings, library), blames("ramp", cause));
    }
    const Scratch other;
    EXPECT_THAT(refusal({}, ramp(other, ramp_with("INFINITY", "0"))), blames("ramp", "Mend the plugin's default_text"));
    EXPECT_THAT(refusal({{"reserve", "some"}}, bundled("first-come")), blames("first-come", "none, occupied, all"));
    EXPECT_THAT(refusal({{"look_ahead", "2"}}, bundled("first-come")), blames("first-come", "true or false"));
    EXPECT_THAT(refusal({{"from", "25:00"}}, bundled("off-peak-timer")), blames("off-peak-timer", "time of day"));
    EXPECT_THAT(refusal({{"speed", "1"}}, bundled("uncontrolled")), blames("uncontrolled", "It takes none"));
}

TEST(Host, FailsARunThatMisusesIt) {
    const std::map<std::string, std::string> misuses{
        {"host->set_power_kw(agent, NAN)", "set-point of NaN"},
        {"host->set_power_kw(agent, -INFINITY)", "must be a finite number"},
        {"(void)host->peer(agent, 0)->status->session", "charger role called a function of the coordinator role"},
        {"host->next_time_of_day(agent, -1, 0)", "time of day outside"},
        {"host->send(agent, 0, NULL, NULL, 0)", "without a topic"},
        {"return \"the relay is stuck\"", "failed on the stand-in: the relay is stuck"},
    };
    for (const auto& [call, cause] : misuses) {
        const Scratch scratch;
        StandInCharger charger{ramp(scratch, ramp_with("host->set_power_kw(agent, self->power_kw)", call))};
        EXPECT_THAT(message_of<RunFailure>([&] { charger.plug_in({}); }), blames("ramp", cause));
    }
}

/// A C++ plugin that is linked into the test. Its coordinator role does what the test says when it wakes.
std::function<void(Coordinator&)> script;

struct ScriptedCoordinator : CoordinatorController {
    void on_wake(Coordinator& coordinator) override { script(coordinator); }
};

struct EchoingCharger : ChargerController {
    explicit EchoingCharger(const Params& params) {
        if (params.flag("misread")) {
            std::ignore = params.number("undeclared");
        }
    }
    void on_message(Charger& charger, const Message& message) override { charger.send("echo", message.bytes); }
    [[nodiscard]] double ceiling_kw(const Status& /*status*/) const noexcept override { return std::nan(""); }
};

host::Library scripted() {
    static Plugin plugin = Plugin{"scripted", "For tests."}
                               .parameter({.name = "misread", .kind = Parameter::flag, .default_text = "false"})
                               .charger<EchoingCharger>()
                               .concentrator<ScriptedCoordinator>();
    static const plugsim_plugin* const descriptor = plugin.descriptor();
    return host::Library{descriptor};
}

TEST(Host, CarriesAPluginsOwnBytes) {
    StandInCharger charger{scripted()};
    charger.instance().deliver(0, "call", std::array<std::uint8_t, 3>{'a', 0, 'b'});
    EXPECT_EQ(charger.messages, std::vector{std::string("echo:a\0b", 8)});
}

TEST(Host, NamesAFaultyCppChargerRole) {
    EXPECT_THAT(message_of<InputError>([] {
                    StandInCharger(scripted(), {{"misread", "true"}});
                }),
                blames("scripted", "\"undeclared\", which it does not declare"));
    EXPECT_THAT(message_of<RunFailure>([] { return StandInCharger{scripted()}.instance().ceiling_kw({}); }),
                blames("scripted", "NaN"));
}

TEST(Host, NamesAFaultyCppCoordinatorRole) {
    const auto failure = [](void (*action)(Coordinator&)) {
        script = action;
        StandInConcentrator site{scripted(), 10};
        return message_of<RunFailure>([&] { site.instance().handle(PLUGSIM_WAKE); });
    };
    static constexpr std::array<Period, 2> backwards{{{2, 1}, {1, 1}}};
    EXPECT_THAT(failure([](Coordinator&) { throw std::runtime_error{"no plan"}; }), blames("scripted", "no plan"));
    EXPECT_THAT(failure([](Coordinator&) { throw 1; }), blames("scripted", "not a std::exception"));
    EXPECT_THAT(failure([](Coordinator& self) { self.send_power_kw(0, std::nan("")); }), blames("scripted", "NaN"));
    EXPECT_THAT(failure([](Coordinator& self) { self.send_power_kw(4, 1); }), blames("scripted", "named charger 4"));
    EXPECT_THAT(failure([](Coordinator& self) { self.send_profile(0, {}); }), blames("scripted", "periods"));
    EXPECT_THAT(failure([](Coordinator& self) { self.send_profile(0, backwards); }), blames("scripted", "order"));
}

TEST(Host, FailsACoordinatorThatCallsAChargersFunction) {
    const Scratch scratch;
    StandInConcentrator site{ramp(scratch, ramp_with(".charger =", ".coordinator =")), 10};
    EXPECT_THAT(message_of<RunFailure>([&] { site.instance().handle(PLUGSIM_WAKE); }),
                blames("ramp", "coordinator role called a function of the charger role"));
}

}  // namespace
}  // namespace plugsim::tests
