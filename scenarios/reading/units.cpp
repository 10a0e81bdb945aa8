#include "scenarios/reading/units.hpp"

#include <algorithm>
#include <array>
#include <span>

#include "scenarios/reading/heading.hpp"
#include "scenarios/reading/text.hpp"

namespace plugsim::scenarios {
namespace {

struct Symbol {
    std::string_view words;
    Dimension dimension;
    double factor;
    std::string_view name;
};

constexpr std::string_view cent_words = "ct cts snt cent cents centimes pence ore rp rappen";

// In order of precedence, for names such as "Min power (kW)".
constexpr auto symbols = std::to_array<Symbol>({
    {"kwh", Dimension::energy, 1, "kWh"},
    {"mwh", Dimension::energy, 1e3, "MWh"},
    {"gwh", Dimension::energy, 1e6, "GWh"},
    {"wh", Dimension::energy, 1e-3, "Wh"},
    {"kw", Dimension::power, 1, "kW"},
    {"mw", Dimension::power, 1e3, "MW"},
    {"gw", Dimension::power, 1e6, "GW"},
    {"w watt watts", Dimension::power, 1e-3, "W"},
    {"hz hertz", Dimension::frequency, 1, "Hz"},
    {"mhz", Dimension::frequency, 1e-3, "mHz"},
    {"pu", Dimension::per_unit, 1, "per unit"},
    {cent_words, Dimension::money, 0.01, "cents"},
    {"eur euro euros usd dollar dollars gbp chf nok sek dkk kr pln czk aud cad nzd jpy cny inr", Dimension::money, 1,
     "currency"},
    {"percent pct", Dimension::other, 1, "%"},
    {"kg g km mi mile miles gallons kva kvar var volt volts amp amps deg", Dimension::other, 1, ""},
    {"ms millis milliseconds", Dimension::time, 1e-3, "ms"},
    {"s sec secs second seconds sek sekunden secondes seconden sekunder segundos", Dimension::time, 1, "s"},
    {"min mins minute minutes minuten minutter minuter minutos", Dimension::time, 60, "min"},
    {"h hr hrs hour hours std stunde stunden heures uur uren timer timmar horas", Dimension::time, 3600, "h"},
    {"d days tage jours dagen dager dias", Dimension::time, 86400, "d"},
});

const Symbol* symbol_of(std::string_view word) {
    const auto* const found =
        std::ranges::find_if(symbols, [&](const Symbol& one) { return is_among(word, one.words); });
    return found == symbols.end() ? nullptr : found;
}

// Joins "kilo watt hours" into "kwh", and "per unit" into "pu".
std::vector<std::string> abbreviate(const std::vector<std::string>& words) {
    std::vector<std::string> joined;
    for (const std::string& word : words) {
        const std::string before = joined.empty() ? "" : joined.back();
        if (is_among(word, "watt watts w wh") && is_among(before, "kilo k mega")) {
            joined.back() = before.substr(0, 1) + (word == "wh" ? "wh" : "w");
        } else if (is_among(word, "h hour hours") && is_among(before, "w watt kw mw")) {
            joined.back() = before == "watt" ? "wh" : before + 'h';
        } else if (word == "unit" && before == "per") {
            joined.back() = "pu";
        } else {
            joined.push_back(word);
        }
    }
    return joined;
}

// The unit of power or energy at `words[at]`, as the words around it qualify it.
Unit qualified(std::span<const std::string> words, std::size_t at, const Symbol& symbol, const Heading& whole) {
    const auto word = [&](std::size_t index) { return index < words.size() ? words[index] : std::string{}; };
    const auto is_money = [](const std::string& one) {
        return symbol_of(one) && symbol_of(one)->dimension == Dimension::money;
    };
    const std::string name{symbol.name};
    const bool divides = word(at - 1) == "per";
    if (symbol.dimension == Dimension::energy &&
        (divides || whole.has(sense::price) || std::ranges::any_of(words, is_money))) {
        if (divides && is_among(word(at - 2), "g kg km mi miles 2")) {
            return {Dimension::other, 1, word(at - 2) + '/' + name};
        }
        const bool cents = whole.says(cent_words) || is_among(word(at - (divides ? 2 : 1)), "c p");
        return {Dimension::price, (cents ? 0.01 : 1) / symbol.factor, (cents ? "cents per " : "per ") + name};
    }
    if (word(at + 1) == "per") {
        if (symbol.dimension == Dimension::energy && is_among(word(at + 2), "h hr hour")) {
            return {Dimension::power, symbol.factor, name + "/h"};
        }
        if (is_among(word(at + 2), "m m² km mi mile 100 kwp wp kw")) {
            return {Dimension::other, 1, name + '/' + word(at + 2)};
        }
    }
    return {symbol.dimension, symbol.factor, name};
}

std::optional<Unit> unit_among(const Heading& part, const Heading& whole) {
    const std::vector<std::string> words = abbreviate(part.words);
    if (words.size() == 1 && is_among(words[0], "v a c kv")) {
        return Unit{Dimension::other, 1, words[0]};
    }
    for (const Symbol& symbol : symbols) {
        for (std::size_t at = 0; at < words.size(); ++at) {
            // In "15 min" and "m/s" the time is not the unit.
            const bool bound = at > 0 && (is_digit(words[at - 1][0]) || words[at - 1] == "per");
            if (!is_among(words[at], symbol.words) || (bound && symbol.dimension == Dimension::time)) {
                continue;
            }
            if (symbol.dimension == Dimension::energy || symbol.dimension == Dimension::power) {
                return qualified(words, at, symbol, whole);
            }
            return Unit{symbol.dimension, symbol.factor, symbol.name.empty() ? words[at] : std::string{symbol.name}};
        }
    }
    return std::nullopt;
}

}  // namespace

std::optional<Unit> find_unit(std::string_view title) {
    const Heading whole{title};
    const std::string plain = plain_letters(title);
    if (const std::size_t bracket = plain.find_last_of("(["); bracket != std::string::npos) {
        // In "Price per MWh (EUR)" the bracket holds only half of the unit.
        if (auto unit = unit_among(Heading{plain.substr(bracket)}, whole); unit && !measures(unit, Dimension::money)) {
            return unit;
        }
    }
    return unit_among(whole, whole);
}

std::optional<Unit> parse_unit(std::string_view text) {
    const Heading heading{text};
    const bool bare = std::ranges::all_of(abbreviate(heading.words), [](const std::string& word) {
        return symbol_of(word) != nullptr || is_among(word, "per in c f p v a kv m m²");
    });
    return bare ? unit_among(heading, heading) : std::nullopt;
}

}  // namespace plugsim::scenarios
