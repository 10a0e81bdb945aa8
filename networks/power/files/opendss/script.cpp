// Follows an OpenDSS script, command by command, to the circuit that it leaves.
#include <fmt/core.h>

#include <algorithm>
#include <deque>
#include <numbers>
#include <utility>

#include "networks/power/files/grid_file.hpp"
#include "networks/power/files/opendss/assembly.hpp"
#include "networks/power/files/opendss/census.hpp"
#include "networks/power/files/opendss/commands.hpp"
#include "networks/power/solver/power_flow.hpp"
#include "scenarios/reading/text.hpp"

namespace plugsim::power::opendss {
namespace {

namespace fs = std::filesystem;
using scenarios::is_among;
using scenarios::lower;
using Words = std::span<const Word>;

constexpr std::size_t max_depth = 32;
constexpr std::size_t max_solves = 200;
constexpr std::size_t max_batch_visits = 100'000'000;
constexpr std::size_t max_variable_bytes = 4096;

/// "class.name" in its two parts.
std::pair<const Class&, Word> class_and_name(const Word& word) {
    const std::size_t dot = word.text.find('.');
    if (dot == std::string_view::npos || dot + 1 == word.text.size()) {
        word.refuse("names no element. Write its class and its name, as in Line.L1.");
    }
    return {Model::class_named(word.text.substr(0, dot), *word.where),
            {{}, word.text.substr(dot + 1), false, word.where}};
}

class Script {
public:
    void run(const fs::path& path, const Location& named_at) {
        std::error_code error;
        const fs::path identity = fs::weakly_canonical(path, error);
        if (std::ranges::find(running_, identity) != running_.end()) {
            throw InputError{named_at,
                             fmt::format("{} is already being read, so the redirects form a loop. Remove one.",
                                         scenarios::in_quotes(path.filename().string()))};
        }
        if (running_.size() >= max_depth) {
            throw InputError{named_at, fmt::format("redirects nest more than {} deep. Flatten them.", max_depth)};
        }
        const std::string text = files_.text(path, named_at);
        running_.push_back(identity);
        files_.folder = path.parent_path();
        census_.count(text, path.string());
        std::deque<std::string> expanded;
        each_command(text, path.string(), [&](std::string_view line, const Location& where) {
            expanded.clear();
            if (line.starts_with('~')) {
                edit(active(where), with_variables(split(line.substr(1), where), expanded));
            } else {
                follow(with_variables(split(line, where), expanded));
            }
        });
        running_.pop_back();
    }

    Circuit finish(const Location& where) {
        if (!has_circuit_) {
            throw InputError{where, "the script defines no circuit. Name the master file, which has \"New Circuit\"."};
        }
        Circuit circuit = std::move(Assembly{*model_, Assembly::Purpose::result}.circuit);
        circuit.warnings.insert(circuit.warnings.begin(), model_->warnings.begin(), model_->warnings.end());
        if (files_.warning) {
            circuit.warnings.push_back(*files_.warning);
        }
        return circuit;
    }

private:
    /// A variable's name ends at a dot, as in @bus.1.2. The words may view `expanded`.
    std::vector<Word> with_variables(std::vector<Word> words, std::deque<std::string>& expanded) const {
        for (Word& word : words) {
            if (!word.text.starts_with('@')) {
                continue;
            }
            const std::string_view name = word.text.substr(0, word.text.find('.'));
            if (const auto found = variables_.find(lower(name)); found != variables_.end()) {
                word.text = expanded.emplace_back(found->second).append(word.text.substr(name.size()));
                word.quoted = true;
            } else if (!word.name.empty()) {
                word.refuse("names no variable. Define it with \"var\" before this line.");
            }
        }
        return words;
    }

    void follow(Words words) {
        if (words.empty()) {
            return;
        }
        const Location& where = *words[0].where;
        if (!words[0].name.empty()) {
            assign({words.begin(), words.end()});
            return;
        }
        const std::size_t index = commands().find(words[0].text, "command", where);
        const std::string_view command = commands()[index];
        const Words rest = words.subspan(1);
        if (commands().ignored(index)) {
            return;
        }
        if (is_among(command, "new edit select enable disable open close batchedit redirect compile cd")) {
            if (rest.empty()) {
                words[0].refuse("needs something to act on. Name it after the command.");
            }
            act(command, rest[0], rest.subspan(1));
        } else if (command == "more" || command == "m") {
            edit(active(where), rest);
        } else if (command == "set" || command == "solve") {
            each_named(rest, options(), "option", [&](const Word& word) { set_option(word, changed()); });
            solved_at_ = command == "solve" ? std::optional{where} : solved_at_;
        } else if (command == "clear" || command == "clearall") {
            model_ = std::make_unique<Model>(files_, model_->settings.frequency_hz);
            active_ = nullptr;
            operated_.clear();
            has_circuit_ = false;
            solved_at_.reset();
        } else if (command == "calcvoltagebases") {
            count_solve(where);
            assign_voltage_bases(*model_);
        } else if (command == "setkvbase") {
            set_base(words[0], rest);
        } else if (command == "var") {
            define_variables(rest);
        } else {
            words[0].refuse(command == "doscmd" ? "would run a program, which reading a grid never does. Remove it."
                                                : "is a command that is not supported. Remove it, or save the circuit "
                                                  "from OpenDSS after it and read that.");
        }
    }

    void act(std::string_view command, const Word& target, Words rest) {
        if (command == "redirect" || command == "compile") {
            include(target, command == "compile");
        } else if (command == "cd") {
            files_.folder = files_.find(target.text);
        } else if (command == "new") {
            define(target, rest);
        } else if (command == "batchedit") {
            edit_all(target, rest);
        } else if (command == "enable" || command == "disable") {
            const Word enabled{"enabled", command == "enable" ? "yes" : "no", false, target.where};
            if (target.text.ends_with(".*")) {
                const std::string all = fmt::format("{}.*", target.text.substr(0, target.text.size() - 1));
                edit_all({{}, all, false, target.where}, {&enabled, 1});
            } else {
                edit(element(target), {&enabled, 1});
            }
        } else if (command == "open" || command == "close") {
            operate(element(target), command == "open", rest);
        } else {
            edit(element(target), command == "edit" ? rest : Words{});
        }
    }

    void include(const Word& file, bool stay_in_its_folder) {
        const fs::path folder = files_.folder;
        fs::path path = files_.find(file.text);
        std::error_code error;
        if (!path.has_extension() && !fs::is_regular_file(path, error)) {
            path = files_.find(fmt::format("{}.dss", file.text));
        }
        run(path, *file.where);
        files_.folder = stay_in_its_folder ? path.parent_path() : folder;
    }

    void define(const Word& target, Words rest) {
        const Location& where = *target.where;
        if (lower(target.text).starts_with("circuit.")) {
            if (std::exchange(has_circuit_, true)) {
                target.refuse("is a second circuit. Put \"Clear\" before it.");
            }
            edit(model_->define(Model::class_named("vsource", where), "source", where), rest);
            return;
        }
        const auto [type, name] = class_and_name(target);
        edit((type.properties.size() > 0 ? changed() : *model_).define(type, name.text, where), rest);
    }

    /// "class.name.property=value", or "property=value" for the last element.
    void assign(std::vector<Word> words) {
        Word& first = words[0];
        const std::size_t dot = first.name.rfind('.');
        if (dot != std::string_view::npos) {
            const Word target{{}, first.name.substr(0, dot), false, first.where};
            active_ = target.text.find('.') == std::string_view::npos
                          ? &model_->find(active(*first.where).type->name, target)
                          : &element(target);
            first.name.remove_prefix(dot + 1);
        }
        edit(active(*first.where), words);
    }

    void edit(Element& target, Words words) {
        active_ = &target;
        (target.type->properties.size() > 0 ? changed() : *model_).edit(target, words);
    }

    void edit_all(const Word& target, Words words) {
        const auto [type, pattern] = class_and_name(target);
        batch_visits_ += model_->elements().size() * std::max<std::size_t>(1, words.size());
        if (batch_visits_ > max_batch_visits) {
            target.refuse(fmt::format("brings batch edits to more than {} visits. Use fewer.", max_batch_visits));
        }
        for (Element* one : matching(*model_, type, pattern)) {
            edit(*one, words);
        }
    }

    void operate(Element& target, bool open, Words words) {
        static const Names names{"terminal conductor"};
        if (target.terminals.empty()) {
            target.refuse("has no terminal to open or close. Disable it instead.");
        }
        changed();
        std::size_t& terminal = operated_.try_emplace(&target, 1).first->second;
        std::size_t conductor = 0;
        each_named(words, names, "parameter", [&](const Word& word) {
            if (word.name == "terminal") {
                terminal = word.whole(1, target.terminals.size());
            } else {
                conductor = word.whole(0, target.phases);
            }
        });
        terminal = std::min(terminal, target.terminals.size());
        const std::uint32_t phases = conductor == 0 ? (1U << target.phases) - 1 : 1U << (conductor - 1);
        std::uint32_t& state = target.terminals[terminal - 1].open_phases;
        state = open ? state | phases : state & ~phases;
    }

    void set_base(const Word& command, Words words) {
        static const Names names{"bus kvll kvln"};
        std::string bus;
        double base_v = 0;
        each_named(words, names, "parameter", [&](const Word& word) {
            if (word.name == "bus") {
                bus = lower(word.text.substr(0, word.text.find('.')));
            } else {
                base_v = 1000 * word.positive() / (word.name == "kvll" ? std::numbers::sqrt3 : 1);
            }
        });
        if (bus.empty() || base_v == 0) {
            command.refuse("needs a bus and a voltage, as in bus=650 kVLL=4.16.");
        }
        model_->settings.bases_v[bus] = base_v;
    }

    void define_variables(Words words) {
        for (const Word& word : words) {
            if (word.text.size() > max_variable_bytes) {
                word.refuse(fmt::format("is longer than {} bytes. Write it where it is used.", max_variable_bytes));
            }
            variables_[lower(word.name)] = word.text;
        }
    }

    Element& element(const Word& target) {
        if (lower(target.text).starts_with("circuit.")) {
            return model_->find("vsource", {{}, "source", false, target.where});
        }
        const auto [type, name] = class_and_name(target);
        return model_->find(type.name, name);
    }

    Element& active(const Location& where) {
        if (active_ == nullptr) {
            throw InputError{where, "the line continues an element, but none comes before it. Begin with \"New\"."};
        }
        return *active_;
    }

    void count_solve(const Location& where) {
        if (++solves_ > max_solves) {
            throw InputError{where, fmt::format("the script solves more than {} times. Keep the last.", max_solves)};
        }
    }

    /// The model, about to be changed. A Solve since the last change leaves its taps behind, so it is carried out now.
    Model& changed() {
        const std::optional<Location> where = std::exchange(solved_at_, std::nullopt);
        if (!where || !model_->settings.controls) {
            return *model_;
        }
        count_solve(*where);
        if (std::ranges::none_of(model_->elements(), [](const auto& one) { return one->type->name == "regcontrol"; })) {
            return *model_;
        }
        Assembly assembly{*model_, Assembly::Purpose::result};
        check_circuit(assembly.circuit, *where);
        PowerFlow flow{std::make_shared<const Circuit>(std::move(assembly.circuit))};
        if (!flow.solve()) {
            throw InputError{*where, fmt::format("this Solve sets the taps for what follows, and has no solution: {}",
                                                 flow.failure())};
        }
        for (std::uint32_t regulator = 0; regulator < assembly.taps.size(); ++regulator) {
            *assembly.taps[regulator] = flow.tap(regulator);
        }
        return *model_;
    }

    Files files_;
    Census census_;
    std::unique_ptr<Model> model_ = std::make_unique<Model>(files_);
    Element* active_ = nullptr;
    /// The terminal that was last opened or closed, which is meant when none is named.
    std::map<const Element*, std::size_t> operated_;
    bool has_circuit_ = false;
    std::optional<Location> solved_at_;
    std::map<std::string, std::string> variables_;
    std::vector<fs::path> running_;
    std::size_t solves_ = 0;
    std::size_t batch_visits_ = 0;
};

}  // namespace
}  // namespace plugsim::power::opendss

namespace plugsim::power {

Circuit read_opendss(const std::filesystem::path& path, const GridFileOptions& options) {
    const scenarios::Location where{path.string()};
    if (options.three_phase == false) {
        throw scenarios::InputError{where,
                                    "an OpenDSS circuit is solved phase by phase. Do not ask for a balanced one."};
    }
    opendss::Script script;
    script.run(path, options.named_at);
    return script.finish(where);
}

}  // namespace plugsim::power
