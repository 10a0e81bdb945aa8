// What the words in a column's name say about the column, in several languages.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace plugsim::scenarios {

/// A set of the meanings below.
using Senses = std::uint32_t;

namespace sense {
enum : Senses {
    start = 1U << 0U,
    end = 1U << 1U,
    from = 1U << 2U,  ///< a weak `start`: "in", "created"
    to = 1U << 3U,    ///< a weak `end`
    date = 1U << 4U,
    time = 1U << 5U,
    duration = 1U << 6U,
    connected = 1U << 7U,
    charging = 1U << 8U,
    stated = 1U << 9U,  ///< requested or estimated
    delivered = 1U << 10U,
    total = 1U << 11U,
    energy = 1U << 12U,
    meter = 1U << 13U,
    power = 1U << 14U,
    price = 1U << 15U,
    frequency = 1U << 16U,
    charger = 1U << 17U,
    device = 1U << 18U,  ///< a weak `charger`
    port = 1U << 19U,
    bus = 1U << 20U,
    id = 1U << 21U,
    name = 1U << 22U,
    party = 1U << 23U,  ///< a site, a user or a vehicle
    session = 1U << 24U,
    zone = 1U << 25U,
    local = 1U << 26U,
    calendar = 1U << 27U,  ///< a part of a date
    aside = 1U << 28U,     ///< marks a column as being about something else: "idle", "capacity", "type"
    unit = 1U << 29U,
};
}  // namespace sense

inline constexpr std::string_view temperature_words = "temp temperature temperatur temperatura tamb t2m";

struct Heading {
    /// In lower case, without accents, and with compounds taken apart. "/" is "per", and signs have their names.
    std::vector<std::string> words;
    Senses senses = 0;

    explicit Heading(std::string_view title);
    [[nodiscard]] bool has(Senses any) const { return (senses & any) != 0; }
    /// Whether one of the words is in the space-separated `list`.
    [[nodiscard]] bool says(std::string_view list) const;
    [[nodiscard]] bool begins() const { return !ends() && has(sense::start | sense::from); }
    [[nodiscard]] bool ends() const { return has(sense::end) || (has(sense::to) && !has(sense::start)); }
};

}  // namespace plugsim::scenarios
