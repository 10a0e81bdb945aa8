// RegControl: moves a transformer's tap to hold a voltage.
#include "networks/power/files/opendss/assembly.hpp"
#include "networks/power/files/opendss/transformer.hpp"

namespace plugsim::power::opendss {
namespace {

struct RegControl : ElementOf<RegControl> {
    bool set(const Word& word, Model& model) override {
        const std::string_view key = word.name;
        if (key == "transformer") {
            transformer = &model.find<Transformer>("transformer", word);
        } else if (key == "winding") {
            winding = tapped = word.whole(1, max_conductors) - 1;
        } else if (key == "tapwinding") {
            tapped = word.whole(1, max_conductors) - 1;
        } else if (key == "ptphase") {
            phase = word.whole(1, 3) - 1;
        } else if (key == "bus") {
            remote.connect(word);
        } else if (key == "maxtapchange") {
            values.max_steps_at_once = static_cast<std::uint32_t>(word.whole(0, 10'000));
        } else if (key == "tapnum") {
            Winding& moved = checked().windings[tapped];
            moved.tap = (moved.min_tap + moved.max_tap) / 2 + word.number() * moved.tap_step();
            moved.tap = std::min(std::max(moved.tap, moved.min_tap), moved.max_tap);
        } else if (key == "ptratio") {
            values.pt_ratio = remote_ratio = word.positive();
        } else if (key == "reversible" || key == "cogen" || key == "inversetime") {
            return !word.yes();
        } else if (key == "vlimit" || key == "ldc_z") {
            return word.number() == 0;
        } else {
            return set_number(word, {{"vreg", &values.target_v},
                                     {"band", &values.band_v},
                                     {"ctprim", &values.ct_primary_a},
                                     {"remoteptratio", &remote_ratio},
                                     {"r", &compensator_r},
                                     {"x", &compensator_x},
                                     {"delay", &values.delay_s}});
        }
        return true;
    }

    [[nodiscard]] Transformer& checked() const {
        if (transformer == nullptr) {
            refuse("has no transformer. Name one first.");
        }
        if (winding >= transformer->windings.size() || phase >= transformer->phases) {
            refuse("names a winding or phase that its transformer lacks. Check winding and ptphase.");
        }
        if (tapped != winding) {
            refuse("has a tapwinding other than its winding, which is not supported. Give both the same.");
        }
        if (!remote.bus.empty() && phase != 0) {
            refuse("has both bus and ptphase. Name the phase with the bus, as in bus=far.2.");
        }
        return *transformer;
    }

    /// One of the nodes that the script lists for the regulated bus.
    [[nodiscard]] NodeId remote_node(const Assembly& assembly, std::size_t conductor) const {
        const std::uint32_t wanted = remote.number(conductor, 1);
        if (const auto bus = assembly.bus_named.find(remote.bus); bus != assembly.bus_named.end()) {
            for (const auto& [number, node] : assembly.nodes_of_bus[bus->second]) {
                if (number == wanted) {
                    return node;
                }
            }
        }
        refuse("regulates a bus or node that the circuit lacks. Check its bus.");
    }

    void add_controls(Assembly& assembly) const override {
        Winding& moved = checked().windings[winding];
        const auto found = assembly.branch_of.find(transformer);
        if (found == assembly.branch_of.end()) {
            return;
        }
        Branch& branch = assembly.circuit.branches[found->second];
        branch.kind = Branch::Kind::regulator;
        if (!assembly.settings.controls || values.max_steps_at_once == 0) {
            return;
        }
        if (moved.min_tap <= 0 || moved.tap_step() <= 0 || values.ct_primary_a <= 0 || remote_ratio <= 0) {
            refuse("needs 0 < mintap < maxtap on its winding, and ratios above zero. Check those values.");
        }
        const std::size_t first = winding * (transformer->phases + 1);
        const std::size_t end = transformer->coil_end(winding, phase);
        Regulator regulator = values;
        regulator.name = name;
        regulator.branch = found->second;
        regulator.terminal = static_cast<std::uint32_t>(winding);
        regulator.sensed_conductor = static_cast<std::uint32_t>(first + phase);
        if (remote.bus.empty()) {
            regulator.sensed_from = branch.nodes[first + phase];
            regulator.sensed_to = branch.nodes[first + end];
            regulator.compensator_v = {compensator_r, compensator_x};
        } else {
            regulator.sensed_from = remote_node(assembly, 0);
            regulator.sensed_to = moved.delta ? remote_node(assembly, 1) : ground;
            regulator.pt_ratio = remote_ratio;
        }
        regulator.winding_v = transformer->coil_volts(winding) * regulator.pt_ratio / values.pt_ratio;
        regulator.tap = moved.tap;
        regulator.min_tap = moved.min_tap;
        regulator.max_tap = moved.max_tap;
        regulator.tap_step = moved.tap_step();
        assembly.circuit.regulators.push_back(std::move(regulator));
        assembly.taps.push_back(&moved.tap);
    }

    Transformer* transformer = nullptr;
    Regulator values;
    Terminal remote;
    std::size_t winding = 0;
    std::size_t tapped = 0;
    std::size_t phase = 0;
    double remote_ratio = 60;
    double compensator_r = 0;
    double compensator_x = 0;
};

}  // namespace

std::vector<Class> regulator_classes() {
    return {
        {"regcontrol",
         Names{"transformer winding vreg band ptratio ctprim r x bus delay reversible -revvreg -revband -revr -revx "
               "-tapdelay -debugtrace maxtapchange inversetime tapwinding vlimit ptphase -revthreshold -revdelay "
               "-revneutral -eventlog remoteptratio tapnum -reset ldc_z -rev_z cogen -basefreq enabled like"},
         RegControl::make}};
}

}  // namespace plugsim::power::opendss
