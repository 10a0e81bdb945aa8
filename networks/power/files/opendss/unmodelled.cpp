// Classes that plugsim has no model of. Those that only observe are ignored. The rest are refused if they would act.
#include <fmt/core.h>

#include "networks/power/files/opendss/assembly.hpp"
#include "scenarios/reading/text.hpp"

namespace plugsim::power::opendss {
namespace {

struct Observer : ElementOf<Observer> {
    bool set(const Word& /*word*/, Model& /*model*/) override { return true; }
};

struct Device : ElementOf<Device> {
    bool set(const Word& word, Model& /*model*/) override {
        const std::string property = scenarios::lower(word.name);
        if (property.size() > 1 && std::string_view{"enabled"}.starts_with(property)) {
            enabled = word.yes();
        }
        // These open a switch at once, whether or not controls run.
        opens = opens ||
                (scenarios::is_among(property, "action state normal") && !scenarios::lower(word.text).starts_with('c'));
        return true;
    }

    void add_to(Assembly& assembly) const override {
        const bool control = type->name.ends_with("control") || type->name.ends_with("controller") ||
                             scenarios::is_among(type->name, "fuse relay recloser gendispatcher");
        if (!control || opens || assembly.settings.controls) {
            refuse(
                fmt::format("is of a class that is not supported. If the result can do without that class, end the "
                            "script with \"Disable {}.*\".",
                            type->name));
        }
    }

    bool opens = false;
};

}  // namespace

std::vector<Class> unmodelled_classes() {
    std::vector<Class> classes;
    for (const char* name :
         {"monitor", "energymeter", "sensor", "spectrum", "tcc_curve", "priceshape", "growthshape"}) {
        classes.push_back({name, Names{""}, Observer::make});
    }
    for (const char* name : {"capcontrol",    "invcontrol",  "expcontrol",     "swtcontrol",  "storagecontroller",
                             "gendispatcher", "upfccontrol", "espvlcontrol",   "fuse",        "relay",
                             "recloser",      "storage",     "isource",        "fault",       "autotrans",
                             "indmach012",    "upfc",        "vccs",           "vsconverter", "windgen",
                             "gicline",       "gicsource",   "gictransformer", "dynamicexp"}) {
        classes.push_back({name, Names{""}, Device::make});
    }
    return classes;
}

}  // namespace plugsim::power::opendss
