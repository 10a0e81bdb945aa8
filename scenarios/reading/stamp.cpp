#include "scenarios/reading/stamp.hpp"

#include <algorithm>
#include <string>
#include <utility>

#include "scenarios/reading/text.hpp"

namespace plugsim::scenarios {
namespace {

namespace chrono = std::chrono;
using namespace std::chrono_literals;
using Layout = Stamp::Layout;

constexpr std::array<std::string_view, 12> month_names{
    "jan january januar janvier janv januari enero ene gennaio gen janner janeiro",
    "feb february februar fevrier fevr fev februari febrero febbraio fevereiro",
    "mar march marz maerz mrz mars maart mrt marts marzo marco",
    "apr april avril avr abril abr aprile",
    "may mai mei maj mayo maggio mag maio",
    "jun june juni juin junio giugno giu junho",
    "jul july juli juillet juil julio luglio lug julho",
    "aug august aout augustus augusti agosto ago",
    "sep sept september septembre septiembre settembre set setembro",
    "oct october okt oktober octobre octubre ottobre ott outubro out",
    "nov november novembre noviembre novembro",
    "dec december dez dezember des desember decembre diciembre dic dicembre dezembro"};

// Weekdays, and the words that stand between the figures.
constexpr std::string_view idle_words =
    "st nd rd th at of de um uhr kl klo a as las alle ore om uur h hrs den "
    "mon tue tues wed thu thur thurs fri sat sun monday tuesday wednesday thursday friday saturday sunday "
    "mo di mi do fr sa so montag dienstag mittwoch donnerstag freitag samstag sonntag "
    "lun mer jeu ven sam dim lundi mardi mercredi jeudi vendredi samedi dimanche "
    "ma wo vr za zo maandag dinsdag woensdag donderdag vrijdag zaterdag zondag "
    "mandag tirsdag tisdag onsdag torsdag fredag lordag sondag "
    "lunes martes miercoles jueves viernes sabado domingo lunedi martedi mercoledi giovedi venerdi sabato domenica";

std::optional<chrono::seconds> abbreviated_offset(std::string_view word) {
    static constexpr std::array<std::pair<std::string_view, chrono::minutes>, 20> zones{{{"z utc gmt ut wet", 0h},
                                                                                         {"cet mez bst west", 1h},
                                                                                         {"cest mesz eet sast", 2h},
                                                                                         {"eest msk", 3h},
                                                                                         {"awst sgt hkt", 8h},
                                                                                         {"jst kst", 9h},
                                                                                         {"acst", 570min},
                                                                                         {"aest", 10h},
                                                                                         {"acdt", 630min},
                                                                                         {"aedt", 11h},
                                                                                         {"nzst", 12h},
                                                                                         {"nzdt", 13h},
                                                                                         {"adt", -3h},
                                                                                         {"edt", -4h},
                                                                                         {"est cdt", -5h},
                                                                                         {"cst mdt", -6h},
                                                                                         {"mst pdt", -7h},
                                                                                         {"pst akdt", -8h},
                                                                                         {"akst", -9h},
                                                                                         {"hst", -10h}}};
    const auto* const zone =
        std::ranges::find_if(zones, [&](const auto& entry) { return is_among(word, entry.first); });
    return zone == zones.end() ? std::nullopt : std::optional<chrono::seconds>{zone->second};
}

std::string_view take_while(std::string_view& text, auto belongs) {
    const std::string_view run = text.substr(0, std::ranges::find_if_not(text, belongs) - text.begin());
    text.remove_prefix(run.size());
    return run;
}

std::string_view take_digits(std::string_view& text) {
    return take_while(text, [](char letter) { return is_digit(letter); });
}

// Takes `mark` if a digit follows it.
bool take_mark(std::string_view& text, char mark) {
    const bool there = text.size() > 1 && text[0] == mark && is_digit(text[1]);
    text.remove_prefix(there ? 1 : 0);
    return there;
}

// Of at most nine digits.
int value_of(std::string_view digits) {
    int value = 0;
    for (const char digit : digits) {
        value = value * 10 + (digit - '0');
    }
    return value;
}

std::optional<chrono::seconds> take_signed_offset(std::string_view& text) {
    const bool west = take_mark(text, '-');
    if (!west && !take_mark(text, '+')) {
        return std::nullopt;
    }
    std::string_view hours = take_digits(text);
    std::string_view minutes;
    if (hours.size() == 4) {
        minutes = hours.substr(2);
        hours = hours.substr(0, 2);
    } else if (take_mark(text, ':')) {
        minutes = take_digits(text);
    }
    if (hours.size() > 2 || minutes.size() > 2 || value_of(hours) > 14 || value_of(minutes) > 59) {
        return std::nullopt;
    }
    return (value_of(hours) * 1h + value_of(minutes) * 1min) * (west ? -1 : 1);
}

// Takes numbers and words from left to right, and gives each the one place that it can have.
class Scanner {
public:
    explicit Scanner(std::string_view text) : rest_{text} {}

    std::optional<Stamp> scan() {
        while (!rest_.empty()) {
            if (!step()) {
                return std::nullopt;
            }
        }
        const bool whole = count_ == 0 ? stamp_.has_time : count_ == 3 && arrange();
        return whole ? std::optional{stamp_} : std::nullopt;
    }

private:
    bool step() {
        const char next = rest_[0];
        if (is_digit(next)) {
            return number();
        }
        if (is_letter(next)) {
            return word();
        }
        if (stamp_.has_time && (next == '+' || (next == '-' && (count_ == 0 || count_ == 3)))) {
            const auto offset = take_signed_offset(rest_);
            stamp_.offset = offset;
            return offset && !std::exchange(numeric_offset_, true);
        }
        if (stamp_.offset && (next == '[' || next == '(') && (rest_.back() == ']' || rest_.back() == ')')) {
            rest_ = {};  // the zone's name after its offset
            return true;
        }
        rest_.remove_prefix(1);
        return next == '-' || next == ' ' || std::string_view{"/.,_()"}.find(next) != std::string_view::npos ||
               (next == ':' && count_ == 3);
    }

    bool number() {
        const std::string_view digits = take_digits(rest_);
        if (digits.size() <= 2 && (count_ == 3 || rest_.starts_with(':'))) {
            return time(digits);
        }
        if (count_ == 3) {
            return (digits.size() == 4 || digits.size() == 6) && compact_time(digits);
        }
        if (count_ == 0 && digits.size() >= 8 && digits.size() <= 14 && digits.size() % 2 == 0) {
            add_part(value_of(digits.substr(0, 4)), 4);
            add_part(value_of(digits.substr(4, 2)), 2);
            add_part(value_of(digits.substr(6, 2)), 2);
            return stamp_.parts[0] >= earliest_year && arrange() && stamp_.wall(DateOrder::ymd) &&
                   (digits.size() == 8 || compact_time(digits.substr(8)));
        }
        if (count_ == 0 && !rest_.empty()) {
            stamp_.mark = rest_[0];
        }
        return (digits.size() <= 2 || digits.size() == 4) && add_part(value_of(digits), digits.size());
    }

    bool add_part(int value, std::size_t width) {
        if (count_ == 3) {
            return false;
        }
        widths_[count_] = width;
        stamp_.parts[count_++] = static_cast<std::int16_t>(value);
        return true;
    }

    bool time(std::string_view hours) {
        const char mark = rest_.empty() ? ':' : rest_[0];
        if ((mark != ':' && mark != '.' && mark != 'h') || !take_mark(rest_, mark)) {
            const std::string half = lower(trim(rest_).substr(0, 2));
            return (half == "am" || half == "pm") && set_time(hours, {}, {});
        }
        const std::string_view minutes = take_digits(rest_);
        const std::string_view seconds = take_mark(rest_, mark) ? take_digits(rest_) : std::string_view{};
        return minutes.size() == 2 && seconds.size() <= 2 && set_time(hours, minutes, seconds);
    }

    bool compact_time(std::string_view digits) {
        return set_time(digits.substr(0, 2), digits.substr(2, 2),
                        digits.substr(std::min<std::size_t>(4, digits.size())));
    }

    bool set_time(std::string_view hours, std::string_view minutes, std::string_view seconds) {
        stamp_.time_of_day = value_of(hours) * 1h + value_of(minutes) * 1min + value_of(seconds) * 1s;
        if (!seconds.empty() && (take_mark(rest_, '.') || take_mark(rest_, ','))) {
            Duration place = 1s;
            for (const char digit : take_digits(rest_)) {
                place /= 10;
                stamp_.time_of_day += place * (digit - '0');
            }
        }
        return value_of(minutes) < 60 && value_of(seconds) <= 60 && stamp_.time_of_day <= 24h &&
               !std::exchange(stamp_.has_time, true);
    }

    bool word() {
        std::string name = lower(take_while(rest_, is_letter));
        if (name == "t") {
            return count_ == 3;
        }
        for (const std::string_view tail : {".m", ". m"}) {
            if (name.size() == 1 && lower(rest_.substr(0, tail.size())) == tail) {
                name += 'm';
                rest_.remove_prefix(tail.size());
            }
        }
        if (name == "am" || name == "pm") {
            const bool possible = stamp_.has_time && stamp_.time_of_day < 13h;
            const bool redundant = stamp_.has_time && !possible && name == "pm";
            stamp_.time_of_day = stamp_.time_of_day % 12h + (name == "pm" ? 12h : 0h);
            return possible || redundant;
        }
        if (const auto offset = stamp_.has_time ? abbreviated_offset(name) : std::nullopt) {
            if (!numeric_offset_) {
                stamp_.offset = offset;
            }
            return true;
        }
        for (std::size_t month = 0; month < month_names.size(); ++month) {
            if (is_among(name, month_names[month])) {
                // In "mar. 16 janv. 2024" it was a Tuesday.
                if (named_month_ == 0U && stamp_.parts[0] == 3 && count_ == 2) {
                    stamp_.parts[0] = stamp_.parts[1];
                    widths_[0] = widths_[1];
                    count_ = 1;
                    named_month_.reset();
                }
                return !std::exchange(named_month_, count_) && add_part(static_cast<int>(month) + 1, 0);
            }
        }
        return is_among(name, idle_words);
    }

    bool arrange() {
        auto& parts = stamp_.parts;
        const bool year_first = widths_[0] == 4;
        if (widths_[1] == 4 || (year_first && widths_[2] == 4) || (!year_first && widths_[2] < 2)) {
            return false;
        }
        stamp_.short_year = parts[year_first ? 0 : 2] < 100;
        if (!named_month_) {
            stamp_.layout = year_first ? Layout::year_first : (widths_[2] == 4 ? Layout::year_last : Layout::all_short);
            // Programs write the first day of the year 1 for "no date".
            return parts != std::array<std::int16_t, 3>{1, 1, 1} || stamp_.layout == Layout::all_short;
        }
        stamp_.layout = Layout::settled;
        if (!year_first) {
            parts = *named_month_ == 0 ? std::array{parts[2], parts[0], parts[1]}
                                       : std::array{parts[2], parts[1], parts[0]};
        }
        return *named_month_ != 2;
    }

    std::string_view rest_;
    Stamp stamp_;
    std::array<std::size_t, 3> widths_{};
    std::size_t count_ = 0;
    std::optional<std::size_t> named_month_;
    bool numeric_offset_ = false;
};

}  // namespace

std::optional<WallTime> Stamp::wall(DateOrder order) const {
    if (layout == Layout::settled || (layout == Layout::year_first && order != DateOrder::ydm)) {
        order = DateOrder::ymd;
    }
    const bool year_leads = order == DateOrder::ymd || order == DateOrder::ydm;
    if (!has_date() || (layout == Layout::year_last && year_leads)) {
        return std::nullopt;
    }
    int year = parts[year_leads ? 0 : 2];
    const int month = parts[order == DateOrder::mdy ? 0 : (order == DateOrder::ydm ? 2 : 1)];
    const int day = parts[order == DateOrder::dmy ? 0 : (order == DateOrder::ymd ? 2 : 1)];
    if (year < 100) {
        year += year < 70 ? 2000 : 1900;
    }
    const chrono::year_month_day date = chrono::year{year} / month / day;
    if (!date.ok() || year < earliest_year || year > latest_year) {
        return std::nullopt;
    }
    return chrono::local_days{date} + time_of_day;
}

std::optional<Stamp> parse_stamp(std::string_view text) {
    constexpr std::size_t longest = 100;
    if (text.size() > longest) {
        return std::nullopt;
    }
    if (std::ranges::all_of(text, [](char letter) { return is_ascii(letter); })) {
        return Scanner{text}.scan();
    }
    std::string plain = plain_letters(text);
    for (const std::string_view sign : {"年", "月", "日"}) {
        if (const std::size_t at = plain.find(sign); at != std::string::npos) {
            plain.replace(at, sign.size(), " ");
        }
    }
    return Scanner{plain}.scan();
}

std::optional<Stamp> parse_stamp_or_interval(std::string_view text) {
    const auto whole = parse_stamp(text);
    // In "00:00-00:15" the second time is no offset.
    if (whole && (whole->has_date() || !whole->offset || std::ranges::count(text, ':') > 2)) {
        return whole;
    }
    for (const std::string_view dash : {" - ", "\u2013", " to ", "/", "-"}) {
        const std::size_t at = text.find(dash);
        if (at != std::string_view::npos && parse_stamp(text.substr(at + dash.size()))) {
            if (const auto first = parse_stamp(text.substr(0, at))) {
                return first;
            }
        }
    }
    return whole;
}

bool is_interval(std::string_view text) {
    const auto whole = parse_stamp(text);
    const auto first = parse_stamp_or_interval(text);
    return first && (!whole || whole->offset != first->offset);
}

std::optional<chrono::seconds> parse_offset(std::string_view text) {
    const std::string name = lower(take_while(text, is_letter));
    text = trim(text);
    if (text.empty()) {
        return abbreviated_offset(name);
    }
    const auto offset = name.empty() || name == "utc" || name == "gmt" ? take_signed_offset(text) : std::nullopt;
    return text.empty() ? offset : std::nullopt;
}

}  // namespace plugsim::scenarios
