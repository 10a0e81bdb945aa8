// Settles the order of day, month and year, as time_column.hpp declares.
#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <set>

#include "scenarios/reading/text.hpp"
#include "scenarios/reading/time_column.hpp"

namespace plugsim::scenarios {
namespace {

using Layout = Stamp::Layout;
using Orders = unsigned;  // a bit for each DateOrder

constexpr std::array<std::string_view, 4> order_names{"dmy", "mdy", "ymd", "ydm"};
constexpr std::array all_orders{DateOrder::dmy, DateOrder::mdy, DateOrder::ymd, DateOrder::ydm};

constexpr Orders bit_of(DateOrder order) { return 1U << static_cast<unsigned>(order); }
std::string_view name_of(DateOrder order) { return order_names[static_cast<std::size_t>(order)]; }

struct Place {
    const TimeColumn* column = nullptr;
    std::size_t row = 0;

    [[nodiscard]] const Stamp& stamp() const { return column->stamps[row]; }
};

std::string in_words(WallTime wall, bool with_year) {
    constexpr std::array months{"January", "February", "March",     "April",   "May",      "June",
                                "July",    "August",   "September", "October", "November", "December"};
    const std::chrono::year_month_day date{std::chrono::floor<std::chrono::days>(wall)};
    return fmt::format("{} {}{}", static_cast<unsigned>(date.day()), months[static_cast<unsigned>(date.month()) - 1],
                       with_year ? fmt::format(" {}", static_cast<int>(date.year())) : "");
}

class OrderFinder {
public:
    OrderFinder(const Table& table, std::span<const TimeColumn* const> columns, const Source& source)
        : table_{table}, columns_{columns}, source_{source} {}

    DateOrder find(const OrderEvidence& evidence) {
        for_each_date([&](Place place) { weigh(place); });
        if (day_before_month_ > 1 && day_before_month_ > month_before_day_) {
            source_.fail(table_.line(swapped_.row),
                         fmt::format("{} seems to give the day before the month. If so, set {} to ydm.", cell(swapped_),
                                     source_.option("date_order")));
        }
        if (narrowed_.column == nullptr) {
            return chosen(DateOrder::ymd, {});
        }
        doubt_short_years();
        if (std::has_single_bit(possible_)) {
            return chosen(all_orders[std::countr_zero(possible_)],
                          fmt::format("as line {} shows", table_.line(narrowed_.row)));
        }
        if (all_dotted_ && (possible_ & bit_of(DateOrder::dmy)) != 0) {
            return chosen(DateOrder::dmy, "as is usual with dots");
        }
        std::vector<DateOrder> orders;
        std::ranges::copy_if(all_orders, std::back_inserter(orders),
                             [&](DateOrder order) { return (possible_ & bit_of(order)) != 0; });
        Place doubtful;
        for_each_date([&](Place place) {
            const auto differs = [&](DateOrder order) {
                return place.stamp().wall(order) != place.stamp().wall(orders[0]);
            };
            if (doubtful.column == nullptr && place.stamp().wall(orders[0]) && std::ranges::any_of(orders, differs)) {
                doubtful = place;
            }
        });
        if (doubtful.column == nullptr) {
            return chosen(orders[0], "though every date reads the same in another order");
        }
        return by_evidence(orders, doubtful, evidence);
    }

    /// Warns of short years, and refuses an order in which most dates do not exist.
    void check(DateOrder order) const {
        for (const TimeColumn* column : columns_) {
            Tally impossible;
            std::size_t possible = 0;
            for (std::size_t row = 0; row < column->stamps.size(); ++row) {
                if (column->stamps[row].wall(order)) {
                    ++possible;
                } else if (column->stamps[row].has_date()) {
                    impossible.add(row);
                }
            }
            refuse_if_mostly(
                impossible, possible, table_, *column->column,
                fmt::format("dates from {} to {} in the order {}", earliest_year, latest_year, name_of(order)),
                fmt::format("Correct them, or set {}.", source_.option("date_order")), source_);
        }
        bool warned = false;
        for_each_date([&](Place place) {
            if (!warned && place.stamp().short_year && place.stamp().wall(order)) {
                warned = true;
                source_.warn(table_.line(place.row),
                             fmt::format("two-digit years were read as 1970 to 2069, so {} is {}.", cell(place),
                                         in_words(*place.stamp().wall(order), true)));
            }
        });
    }

private:
    void for_each_date(const auto& visit) const {
        for (const TimeColumn* column : columns_) {
            for (std::size_t row = 0; row < column->stamps.size(); ++row) {
                if (column->stamps[row].has_date()) {
                    visit(Place{column, row});
                }
            }
        }
    }

    [[nodiscard]] std::string cell(Place place) const {
        return in_quotes(table_.at(place.row, place.column->column->index));
    }

    // "14/11/18" has its year last by convention, unless that scatters dates which lie close together with it first.
    void doubt_short_years() {
        if ((possible_ & bit_of(DateOrder::ymd)) != 0 || narrowed_.stamp().layout != Layout::all_short) {
            return;
        }
        std::set<std::int16_t> leading;
        std::set<std::int16_t> trailing;
        bool fits = true;
        for_each_date([&](Place place) {
            leading.insert(place.stamp().parts[0]);
            trailing.insert(place.stamp().parts[2]);
            fits = fits && place.stamp().wall(DateOrder::ymd);
        });
        if (fits && *trailing.rbegin() - *trailing.begin() > *leading.rbegin() - *leading.begin() + 1) {
            possible_ |= bit_of(DateOrder::ymd);
            all_dotted_ = false;
        }
    }

    void weigh(Place place) {
        const Stamp& stamp = place.stamp();
        if (stamp.layout == Layout::year_first) {
            month_before_day_ += stamp.parts[2] > 12 ? 1 : 0;
            if (stamp.parts[1] > 12 && stamp.wall(DateOrder::ydm) && day_before_month_++ == 0) {
                swapped_ = place;
            }
        }
        if (stamp.layout == Layout::year_first || stamp.layout == Layout::settled) {
            return;
        }
        // A short year comes first only in the manner of ISO 8601, or where it cannot be a day.
        const bool year_may_lead = stamp.mark == '-' || stamp.parts[0] > 31;
        Orders fitting = 0;
        for (const DateOrder order : {DateOrder::dmy, DateOrder::mdy, DateOrder::ymd}) {
            fitting |= stamp.wall(order) && (order != DateOrder::ymd || year_may_lead) ? bit_of(order) : 0;
        }
        if (fitting == 0) {
            return;
        }
        if ((fitting & possible_) == 0) {
            source_.fail(
                table_.line(place.row),
                fmt::format(
                    "{} and {} on line {} put day and month in different orders. Correct one, or set {} to dmy or mdy.",
                    cell(place), cell(narrowed_), table_.line(narrowed_.row), source_.option("date_order")));
        }
        narrowed_ = (fitting & possible_) == possible_ ? narrowed_ : place;
        possible_ &= fitting;
        all_dotted_ = all_dotted_ && stamp.mark == '.';
    }

    [[nodiscard]] DateOrder by_evidence(const std::vector<DateOrder>& orders, Place doubtful,
                                        const OrderEvidence& evidence) const {
        std::vector<DateOrder> favoured;
        std::vector<std::string> readings;
        std::vector<std::string_view> names;
        for (const DateOrder order : orders) {
            if (evidence.favours(order)) {
                favoured.push_back(order);
            }
            readings.push_back(in_words(*doubtful.stamp().wall(order), doubtful.stamp().short_year));
            names.push_back(name_of(order));
        }
        const int line = table_.line(doubtful.row);
        const std::string doubt =
            fmt::format("{} could be {}, and no row settles it.", cell(doubtful), fmt::join(readings, " or "));
        if (favoured.size() != 1) {
            source_.fail(
                line, fmt::format("{} Set {} to {}.", doubt, source_.option("date_order"), fmt::join(names, " or ")));
        }
        source_.warn(line, fmt::format("{} Dates were read as {}, since only that order gives {}. Set {} to be sure.",
                                       doubt, name_of(favoured[0]), evidence.claim, source_.option("date_order")));
        return chosen(favoured[0], fmt::format("since only it gives {}", evidence.claim));
    }

    [[nodiscard]] DateOrder chosen(DateOrder order, std::string_view reason) const {
        if (!reason.empty()) {
            source_.fact("date order", fmt::format("{}, {}", name_of(order), reason));
        } else if (std::ranges::any_of(columns_[0]->stamps,
                                       [](const Stamp& stamp) { return stamp.layout == Layout::year_first; })) {
            source_.fact("date order", std::string{name_of(order)});
        }
        return order;
    }

    const Table& table_;
    std::span<const TimeColumn* const> columns_;
    const Source& source_;
    Orders possible_ = ~0U;
    Place narrowed_;  ///< the last date that ruled an order out
    bool all_dotted_ = true;
    std::size_t month_before_day_ = 0;  ///< among dates that open with the year
    std::size_t day_before_month_ = 0;
    Place swapped_;
};

}  // namespace

DateOrder settle_date_order(const Table& table, std::span<const TimeColumn* const> columns,
                            const OrderEvidence& evidence, const Source& source) {
    OrderFinder finder{table, columns, source};
    const std::string given = lower(source.options().date_order);
    const auto* const named = std::ranges::find(order_names, given);
    const DateOrder order =
        named == order_names.end() ? finder.find(evidence) : all_orders[named - order_names.begin()];
    if (!given.empty()) {
        source.fact("date order", given + ", as set");
    }
    finder.check(order);
    return order;
}

}  // namespace plugsim::scenarios
