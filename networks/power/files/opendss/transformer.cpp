#include "networks/power/files/opendss/transformer.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <numbers>
#include <utility>

#include "networks/power/files/opendss/assembly.hpp"
#include "scenarios/reading/text.hpp"

namespace plugsim::power::opendss {
namespace {

using scenarios::is_among;

constexpr std::size_t max_windings = 8;

}  // namespace

bool Transformer::set(const Word& word, Model& model) {
    const std::string_view key = word.name;
    if (key == "phases") {
        phases = word.whole(1, 3);
    } else if (key == "windings") {
        windings.assign(word.whole(2, max_windings), {});
        terminals.resize(std::min(terminals.size(), windings.size()));
        reactances_percent_.resize(windings.size() * (windings.size() - 1) / 2, 30);
        active_ = std::min(active_, windings.size() - 1);
    } else if (key == "wdg") {
        active_ = word.whole(1, windings.size()) - 1;
    } else if (is_among(key, "buses conns kvs kvas taps %rs")) {
        set_windings(word);
    } else if (key == "xscarray") {
        const std::vector<double> values = word.numbers();
        std::copy_n(values.begin(), std::min(values.size(), reactances_percent_.size()), reactances_percent_.begin());
    } else if (key == "%loadloss") {
        windings[0].resistance_percent = windings[1].resistance_percent = word.number() / 2;
    } else if (key == "leadlag") {
        leads_ = is_among(word.choice("lag lead ansi euro"), "lead euro");
    } else if (key == "xfmrcode") {
        take_code(model.find<Transformer>("xfmrcode", word));
    } else if (key == "basefreq") {
        return word.number() == model.settings.frequency_hz;
    } else if (key == "kva" && (active_ == 0 || windings.size() == 2)) {
        for (Winding& winding : windings) {
            winding.kva = word.positive();
        }
    } else {
        return set_winding(key, word, active_) || set_pair(word, model) ||
               set_number(word, {{"%noloadloss", &no_load_loss_percent_},
                                 {"%imag", &magnetising_percent_},
                                 {"ppm_antifloat", &antifloat_ppm_}});
    }
    return true;
}

bool Transformer::set_pair(const Word& word, Model& model) {
    constexpr std::array<std::string_view, 3> names{"xhl x12", "xht x13", "xlt x23"};
    for (std::size_t pair = 0; pair < names.size(); ++pair) {
        if (!is_among(word.name, names.at(pair))) {
            continue;
        }
        const double percent = word.number();
        pairs_percent_.at(pair) = percent != 0 ? percent : usual_pairs_percent.at(pair);
        pairs_changed_ = true;
        if (percent == 0 && pair < reactances_percent_.size()) {
            model.warnings.push_back(word.where->say(fmt::format(
                "OpenDSS does not take {}=0, so the default of {}% holds.", word.name, pairs_percent_.at(pair))));
        }
        return true;
    }
    return false;
}

void Transformer::settle() {
    if (std::exchange(pairs_changed_, false) && windings.size() <= 3) {
        std::copy_n(pairs_percent_.begin(), reactances_percent_.size(), reactances_percent_.begin());
    }
}

bool Transformer::set_winding(std::string_view key, const Word& word, std::size_t index) {
    Winding& winding = windings[index];
    if (key == "bus") {
        terminal(index).connect(word);
    } else if (key == "conn") {
        winding.delta = word.is_delta();
    } else if (key == "%r") {
        winding.resistance_percent = word.number();
    } else if (key == "kv" || key == "kva") {
        (key == "kv" ? winding.kv : winding.kva) = word.positive();
    } else if (key == "tap" || key == "numtaps") {
        (key == "tap" ? winding.tap : winding.taps) = word.positive();
    } else {
        return set_number(word, {{"rneut", &winding.neutral_r},
                                 {"xneut", &winding.neutral_x},
                                 {"mintap", &winding.min_tap},
                                 {"maxtap", &winding.max_tap}});
    }
    return true;
}

void Transformer::set_windings(const Word& word) {
    const std::vector<Word> items = word.items();
    if (items.size() > windings.size()) {
        word.refuse(fmt::format("has more values than the {} windings. Give windings first.", windings.size()));
    }
    const std::string_view key = word.name == "buses" ? "bus" : word.name.substr(0, word.name.size() - 1);
    for (std::size_t index = 0; index < items.size(); ++index) {
        set_winding(key, items[index], index);
    }
    active_ = windings.size() - 1;
}

void Transformer::copy(const Element& other) {
    const std::size_t active = active_;
    ElementOf::copy(other);
    active_ = std::min(active, windings.size() - 1);
}

void Transformer::take_code(const Transformer& code) {
    Identity own = *this;
    const bool leads = leads_;
    copy(code);
    static_cast<Identity&>(*this) = std::move(own);
    terminals.resize(std::min(terminals.size(), windings.size()));
    leads_ = leads;
}

double Transformer::coil_volts(std::size_t winding) const {
    return phase_volts(windings[winding].kv, phases, windings[winding].delta);
}

double Transformer::level(std::size_t terminal) const {
    if (terminal >= windings.size()) {
        return 1;
    }
    const auto is_phase = [&](std::size_t conductor) {
        const std::uint32_t number = terminals[terminal].number(conductor, phases);
        return number >= 1 && number <= 3;
    };
    return 1000 * windings[terminal].kv / (phases > 1 || (is_phase(0) && is_phase(1)) ? std::numbers::sqrt3 : 1);
}

std::size_t Transformer::coil_end(std::size_t winding, std::size_t phase) const {
    if (phases == 1 || !windings[winding].delta) {
        return phases;
    }
    // The way round the delta decides whether the low-voltage side lags by 30 degrees or leads.
    const bool high_is_delta = windings[windings[0].kv >= windings[1].kv ? 0 : 1].delta;
    const bool backwards = windings[0].delta != windings[1].delta && high_is_delta != leads_;
    return (phase + (backwards ? 2 : 1)) % 3;
}

/// Of one phase, as if every coil were rated at one volt.
Matrix Transformer::one_volt_admittance() const {
    const std::size_t others = windings.size() - 1;
    const double phase_va = 1000 * windings[0].kva / static_cast<double>(phases);
    std::size_t pair = 0;
    const auto next_impedance = [&](std::size_t one, std::size_t other) {
        const double resistance = windings[one].resistance_percent + windings[other].resistance_percent;
        return Complex{resistance, reactances_percent_[pair++]} / (100 * phase_va);
    };
    Matrix to_first{others};
    for (std::size_t row = 0; row < others; ++row) {
        to_first(row, row) = next_impedance(0, row + 1);
    }
    for (std::size_t row = 0; row < others; ++row) {
        for (std::size_t column = row + 1; column < others; ++column) {
            to_first(row, column) = to_first(column, row) =
                (to_first(row, row) + to_first(column, column) - next_impedance(row + 1, column + 1)) / 2.0;
        }
    }
    const auto inverse = to_first.inverse();
    if (!inverse) {
        refuse("has no impedance between its windings. Give it a small XHL.");
    }
    Matrix admittance{windings.size()};
    for (std::size_t row = 0; row < others; ++row) {
        for (std::size_t column = 0; column < others; ++column) {
            const Complex value = (*inverse)(row, column);
            admittance(0, 0) += value;
            admittance(0, column + 1) -= value;
            admittance(row + 1, 0) -= value;
            admittance(row + 1, column + 1) += value;
        }
    }
    admittance(1, 1) += Complex{no_load_loss_percent_, -magnetising_percent_} * phase_va / 100.0;
    return admittance;
}

void Transformer::add_to(Assembly& assembly) const {
    if (type->name == "xfmrcode") {
        return;
    }
    const Matrix one_volt = one_volt_admittance();
    const std::size_t conductors = phases + 1;
    Matrix admittance{windings.size() * conductors};
    for (std::size_t one = 0; one < windings.size(); ++one) {
        const Winding& winding = windings[one];
        // A tiny reactance to ground gives a winding that is not grounded a voltage.
        const Complex antifloat{0, -antifloat_ppm_ * 1e-3 * windings[0].kva / static_cast<double>(phases) /
                                       std::pow(coil_volts(one), 2) / 2};
        for (std::size_t phase = 0; phase < phases; ++phase) {
            const std::size_t start = one * conductors + phase;
            const std::size_t end = one * conductors + coil_end(one, phase);
            for (std::size_t other = 0; other < windings.size(); ++other) {
                const Complex value =
                    one_volt(one, other) / (coil_volts(one) * winding.tap * coil_volts(other) * windings[other].tap);
                admittance(start, other * conductors + phase) += value;
                admittance(start, other * conductors + coil_end(other, phase)) -= value;
                admittance(end, other * conductors + phase) -= value;
                admittance(end, other * conductors + coil_end(other, phase)) += value;
            }
            admittance(start, start) += antifloat;
            admittance(end, end) += antifloat;
        }
        if (!winding.delta) {
            admittance(one * conductors + phases, one * conductors + phases) +=
                winding.neutral_r < 0 ? antifloat : grounding({winding.neutral_r, winding.neutral_x});
        }
    }
    const bool level_voltage =
        std::ranges::all_of(windings, [&](const Winding& winding) { return winding.kv == windings[0].kv; });
    const auto kind = level_voltage ? Branch::Kind::regulator : Branch::Kind::transformer;
    if (Branch* branch = assembly.add_branch(*this, kind, windings.size(), admittance)) {
        branch->rating_kva = windings[0].kva;
    }
}

std::vector<Class> transformer_classes() {
    return {{"transformer",
             Names{"phases windings wdg bus conn kv kva tap %r rneut xneut buses conns kvs kvas taps xhl xht xlt "
                   "xscarray -thermal -n -m -flrise -hsrise %loadloss %noloadloss -normhkva -emerghkva -sub maxtap "
                   "mintap numtaps -subname %imag ppm_antifloat %rs -bank xfmrcode -xrconst x12 x13 x23 leadlag "
                   "-wdgcurrents -core -rdcohms -seasons -ratings -normamps -emergamps -faultrate -pctperm -repair "
                   "basefreq enabled like"},
             Transformer::make},
            {"xfmrcode",
             Names{"phases windings wdg conn kv kva tap %r rneut xneut conns kvs kvas taps xhl xht xlt xscarray "
                   "-thermal -n -m -flrise -hsrise %loadloss %noloadloss -normhkva -emerghkva maxtap mintap numtaps "
                   "%imag ppm_antifloat %rs x12 x13 x23 -rdcohms -seasons -ratings like"},
             Transformer::make}};
}

}  // namespace plugsim::power::opendss
