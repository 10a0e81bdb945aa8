// Checks what happens around the cars: prices, events, the ambient temperature and the frequency.
#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>

#include "scenarios/draw_background.hpp"
#include "scenarios/loading/laying.hpp"
#include "scenarios/loading/sections.hpp"
#include "scenarios/reading/text.hpp"

namespace plugsim::scenarios {
namespace {

using std::chrono::days;

// The tariff's periods within a week that begins, as the epoch does, on a Thursday.
Steps weekly_prices(const schema::Tariff& written, double otherwise) {
    static constexpr std::array<std::string_view, 7> names{"thu", "fri", "sat", "sun", "mon", "tue", "wed"};
    constexpr Duration week = days{7};
    std::map<Duration, double> prices{{Duration{0}, otherwise}};
    const auto paint = [&](Duration from, Duration to, double price) {
        prices.emplace(to, std::prev(prices.upper_bound(to))->second);
        prices.erase(prices.lower_bound(from), prices.lower_bound(to));
        prices[from] = price;
    };
    for (const auto& period : written.periods()) {
        const Duration from = *parse_time_of_day(period.from()) % days{1};
        const Duration to = *parse_time_of_day(period.to());
        for (int day = 0; day < 7; ++day) {
            if (period.days().empty() || std::ranges::count(period.days(), names.at(day)) > 0) {
                const Duration end = days{day} + to + days{to <= from ? 1 : 0};
                paint(days{day} + from, std::min(end, week), period.price_per_kwh());
                if (end > week) {
                    paint(Duration{0}, end - week, period.price_per_kwh());
                }
            }
        }
    }
    Steps steps;
    for (const auto& [from, price] : prices) {
        if (from < week) {
            steps.push_back({Time{from}, price});
        }
    }
    return steps;
}

void warn_of_free_hours(const schema::Tariff& written, const Context& context) {
    if (!written.periods().empty() && !written.has_price_per_kwh() && !written.has_series() &&
        std::ranges::any_of(weekly_prices(written, std::nan("")),
                            [](const auto& step) { return std::isnan(step.value); })) {
        context.warn(
            context.source.at(written, "periods"),
            "the periods leave some hours without a price, so they are free. Add price_per_kwh beside periods.");
    }
}

// What a unit that varies would have fed is known only once it is drawn.
void trip_unit(std::size_t unit, const Series& running, const Context& context, Background& background) {
    const Time from = context.period().from;
    auto& variations = context.scenario.world.variations;
    if (const auto varied = std::ranges::find(variations, unit, &LoadVariation::demand); varied != variations.end()) {
        varied->running = combine(varied->running.value_or(Series{1.0}), running, from, std::multiplies{});
    } else {
        trip(background.demands[unit], running, from, background.lost_generation_kw);
    }
}

void add_events(const schema::Grid& written, const Context& context, Background& background) {
    const GridSettings& grid = context.scenario.grid;
    const Time start = context.period().from;
    for (const auto& event : written.events()) {
        if (event.has_lose_kw() == event.has_trip()) {
            context.source.fail(event, "", "an event does one thing. Give it either lose_kw or trip.");
        }
        const auto [from, to] = check_window(event, event.from(), event.to(), context);
        const auto pulse = [&, from = from, to = to](double outside, double inside) {
            return Series{Steps{{start, outside}, {from, inside}, {to, outside}}};
        };
        if (event.has_lose_kw()) {
            if (!grid.reheat && std::isinf(grid.stiffness_kw_per_hz)) {
                context.source.fail(event, "lose_kw",
                                    "nothing here responds to lost generation. Add frequency with reheat or "
                                    "stiffness_kw_per_hz, or trip an island's generator.");
            }
            background.lost_generation_kw =
                combine(background.lost_generation_kw, pulse(0, event.lose_kw()), start, std::plus{});
            continue;
        }
        const auto unit = std::ranges::find_if(
            background.demands, [&](const Demand& demand) { return demand.generation && demand.name == event.trip(); });
        auto& generators = background.generators;
        if (unit != background.demands.end()) {
            trip_unit(unit - background.demands.begin(), pulse(1, 0), context, background);
        } else if (!grid.network || !grid.network->island) {
            context.source.fail(event, "trip",
                                fmt::format("no generator is called {}. Name one under generation or island.",
                                            in_quotes(event.trip())));
        } else if (const auto known =
                       std::ranges::find(generators, event.trip(), [](const auto& entry) { return entry.first; });
                   known != generators.end()) {
            known->second = combine(known->second, pulse(1, 0), start, std::multiplies{});
        } else {
            generators.emplace_back(event.trip(), pulse(1, 0));
        }
    }
}

}  // namespace

Background check_background(const schema::Scenario& written, const DataFiles& files, const Context& context) {
    Background background{.demands = check_demands(written, files, context)};
    warn_of_free_hours(written.tariff(), context);
    const Series prices = repeat_on_clock(weekly_prices(written.tariff(), written.tariff().price_per_kwh()), days{7},
                                          context.source.at(written, "tariff"), context);
    background.price_per_kwh = plus_file(prices, written.tariff(), files, context);
    add_events(written.grid(), context, background);
    if (written.has_regulation()) {
        background.regulation = check_regulation(written.regulation(), files, context);
    }

    const schema::Thermal& thermal = written.grid().thermal();
    if (thermal.has_ambient_c() || thermal.has_series()) {
        background.ambient_c = plus_file(Series{thermal.ambient_c()}, thermal, files, context);
        require_range(background.ambient_c, -100, 100, context.source.at(thermal),
                      "Give the ambient temperature in degrees Celsius.");
    }
    if (const schema::Frequency& frequency = written.grid().frequency(); frequency.has_series()) {
        const double nominal_hz = *context.scenario.grid.nominal_hz;
        const SeriesFile& file = files.series.at(&frequency.series());
        background.frequency_hz =
            combine(place(frequency.series(), file, context), Series{file.per_unit ? nominal_hz : 1},
                    context.period().from, std::multiplies{});
        require_range(*background.frequency_hz, 0.9 * nominal_hz, 1.1 * nominal_hz, context.source.at(frequency),
                      "Check nominal_hz, and the file's column and unit.");
    }
    return background;
}

std::optional<Wander> check_wandering(const schema::Frequency& written, const Context& context) {
    if (!written.has_generated()) {
        return std::nullopt;
    }
    const auto& given = written.generated();
    const double mean_hz = given.has_mean_hz() ? given.mean_hz() : *context.scenario.grid.nominal_hz;
    return check_wander(given, {mean_hz, given.sd_hz(), std::chrono::minutes{2}, std::chrono::seconds{1}}, context);
}

}  // namespace plugsim::scenarios
