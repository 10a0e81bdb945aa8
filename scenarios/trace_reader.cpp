// Reads a saved trace, as trace_file.hpp declares.
#include <fmt/core.h>
#include <google/protobuf/util/json_util.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "scenarios/reading/stamp.hpp"
#include "scenarios/reading/stored_format.hpp"
#include "scenarios/reading/text.hpp"
#include "scenarios/reading/text_file.hpp"
#include "scenarios/reading/values.hpp"
#include "scenarios/trace_file.hpp"
#include "schema/trace.pb.h"

namespace plugsim::scenarios {
namespace {

class TraceReader {
public:
    explicit TraceReader(std::string file) : file_{std::move(file)} {}

    Trace read(const schema::Trace& saved) {
        read_origin(saved);
        trace_.period.to = time(within(saved.duration_s(), 1e-6, engine::in_seconds(max_run), "duration_s"));
        trace_.warm_up = engine::from_seconds(within(saved.warm_up_s(), 0, saved.duration_s() - 1e-6, "warm_up_s"));
        read_clock(saved);
        for (const auto& plugin : saved.unmanaged()) {
            add(plugin);
        }
        for (const auto& charger : saved.chargers()) {
            add(charger);
        }
        free_from_.resize(trace_.chargers.size(), trace_.period.from);
        for (const auto& session : saved.sessions()) {
            add(session);
        }
        for (const auto& booking : saved.bookings()) {
            add(booking);
        }
        for (const auto& revision : saved.revisions()) {
            add(revision);
        }
        for (const auto& outage : saved.outages()) {
            item_ = fmt::format("outages[{}]: ", trace_.outages.size());
            trace_.outages.push_back(outage_of(outage));
        }
        for (const auto& malfunction : saved.malfunctions()) {
            add(malfunction);
        }
        read_background(saved);
        return std::move(trace_);
    }

private:
    void require(bool holds, std::string_view problem) const {
        if (!holds) {
            fail(problem);
        }
    }
    [[noreturn]] void fail(std::string_view problem) const {
        throw InputError{{file_},
                         fmt::format("{}{}. Correct it, or save the trace again with plugsim trace.", item_, problem)};
    }
    double within(double value, double min, double max, std::string_view key) const {
        if (std::isnan(value) || value < min || value > max) {
            fail(fmt::format("{} is {}, outside {} to {}", key, value, min, max));
        }
        return value;
    }
    [[nodiscard]] Time time(double seconds) const {
        return trace_.period.from + engine::from_seconds(within(seconds, -1e12, 1e12, "a time"));
    }

    void read_origin(const schema::Trace& saved) {
        require(within(saved.seed(), 0, 0x1p53, "seed") == std::floor(saved.seed()), "seed is not a whole number");
        const auto replication = engine::Replication::named(static_cast<std::uint64_t>(saved.seed()),
                                                            saved.replication().empty() ? "0" : saved.replication());
        if (!replication) {
            fail(R"(replication is not the name of one, such as "0")");
        }
        const auto origin = parse_date_time(saved.origin());
        if (!origin || !within_known_years(origin->on(Clock{}))) {
            fail("origin is not a date and time, such as 2026-01-15T12:00:00");
        }
        trace_.replication = *replication;
        trace_.period.from = origin->on(Clock{});
    }

    template <typename Saved>
    [[nodiscard]] Outage outage_of(const Saved& saved) const {
        require(!saved.has_charger() || saved.charger() < trace_.chargers.size(), "there is no such charger");
        const engine::Interval during{time(saved.from_s()), time(saved.to_s())};
        require(during.from < during.to, "it does not end after it begins");
        require(during.from < trace_.period.to && during.to > trace_.period.from, "it lies outside the run");
        return {saved.has_charger() ? saved.charger() : Outage::coordinator, during};
    }

    void add(const schema::Trace::Malfunction& saved) {
        using Kind = Malfunction::Kind;
        item_ = fmt::format("malfunctions[{}]: ", trace_.malfunctions.size());
        const auto kind = Malfunction::kind_named(saved.kind());
        require(kind.has_value(), "there is no such kind");
        const Outage outage = outage_of(saved);
        constexpr double year_s = 366 * 86400;
        const double most_s = kind == Kind::clock ? year_s : kind == Kind::slow ? 86400 : 0;
        const double amount_s = within(saved.amount_s(), kind == Kind::clock ? -year_s : 0, most_s, "amount_s");
        const Malfunction malfunction{*kind, outage.charger, outage.during, engine::from_seconds(amount_s)};
        require(malfunction.of_link() || malfunction.of_charger() == saved.has_charger(),
                saved.has_charger() ? "this kind does not befall a charger" : "this kind needs a charger");
        trace_.malfunctions.push_back(malfunction);
    }

    void read_background(const schema::Trace& saved) {
        Background& background = trace_.background;
        for (const auto& demand : saved.demands()) {
            const Series power_kw = series(demand.power_kw(), fmt::format("demands[{}]", background.demands.size()));
            within(demand.count(), 0, max_chargers, "count");
            within(demand.phase(), 0, 3, "phase");
            background.demands.push_back({demand.name(),
                                          power_kw,
                                          within(demand.kvar_per_kw(), -10, 10, "kvar_per_kw"),
                                          demand.generation(),
                                          demand.count(),
                                          {{demand.buses().begin(), demand.buses().end()}, demand.phase()}});
            if (demand.has_forecast_kw()) {
                background.demands.back().forecast_kw = series(demand.forecast_kw(), "forecast_kw");
            }
        }
        if (saved.has_regulation()) {
            read_regulation(saved.regulation());
        }
        if (saved.has_forecast_factor()) {
            background.forecast_factor = series(saved.forecast_factor(), "forecast_factor");
        }
        background.price_per_kwh = series(saved.price_per_kwh(), "price_per_kwh");
        if (saved.has_ambient_c()) {
            background.ambient_c = series(saved.ambient_c(), "ambient_c");
        }
        for (const Series::Step& step : background.ambient_c.steps()) {
            within(step.value, -100, 100, "a temperature");
        }
        if (saved.has_frequency_hz()) {
            background.frequency_hz = series(saved.frequency_hz(), "frequency_hz");
        }
        background.lost_generation_kw = series(saved.lost_generation_kw(), "lost_generation_kw");
        for (const auto& generator : saved.generators()) {
            background.generators.emplace_back(generator.name(), series(generator.running(), "generators"));
        }
    }

    void read_regulation(const schema::Trace::Regulation& saved) {
        item_ = "regulation: ";
        require(saved.from_s() < saved.to_s(), "it does not end after it begins");
        Regulation& regulation = trace_.background.regulation.emplace();
        regulation.during = {time(saved.from_s()), time(saved.to_s())};
        regulation.kw_per_hz = within(saved.kw_per_hz(), 0, 1e12, "kw_per_hz");
        regulation.dead_band_hz = within(saved.dead_band_hz(), 0, 5, "dead_band_hz");
        regulation.limit_kw = saved.has_limit_kw() ? within(saved.limit_kw(), 0, 1e9, "limit_kw") : regulation.limit_kw;
        regulation.continuous = saved.continuous();
        if (saved.has_signal_kw()) {
            regulation.signal_kw = series(saved.signal_kw(), "signal_kw");
        }
    }

    void add(const schema::Trace::Plugin& saved) {
        StrategyChoice& choice =
            trace_.unmanaged.emplace_back(StrategyChoice{.plugin = saved.plugin(), .where = {file_}});
        for (const auto& [name, text] :
             std::map<std::string, std::string>{saved.params().begin(), saved.params().end()}) {
            choice.settings.push_back({name, text, {file_}});
        }
    }

    // The session that is at a charger at that time.
    const Session& session_at(std::uint64_t charger, Time when) {
        for (std::size_t i = by_charger_.size(); i < trace_.sessions.size(); ++i) {
            by_charger_[{trace_.sessions[i].charger, trace_.sessions[i].arrival}] = &trace_.sessions[i];
        }
        const auto next = by_charger_.upper_bound({charger, when});
        const Session* found = next != by_charger_.begin() ? std::prev(next)->second : nullptr;
        if (found == nullptr || found->charger != charger || when >= found->departure) {
            fail("its charger has no session then");
        }
        return *found;
    }

    void add(const schema::Trace::Booking& saved) {
        item_ = fmt::format("bookings[{}]: ", trace_.bookings.size());
        const Booking booking{saved.charger(),
                              time(within(saved.made_s(), 0, saved.arrival_s(), "made_s")),
                              time(saved.arrival_s()),
                              time(saved.stated_arrival_s()),
                              time(saved.stated_departure_s()),
                              within(saved.stated_energy_kwh(), 0, 1e12, "stated_energy_kwh"),
                              within(saved.car_kw(), 1e-9, 1e6, "car_kw")};
        require(session_at(booking.charger, booking.arrival).arrival == booking.arrival, "no car arrives then");
        require(trace_.bookings.empty() || trace_.bookings.back().made <= booking.made, "it is out of order");
        trace_.bookings.push_back(booking);
    }

    void add(const schema::Trace::Revision& saved) {
        item_ = fmt::format("revisions[{}]: ", trace_.revisions.size());
        const Revision revision{saved.charger(), time(saved.time_s()), within(saved.energy_kwh(), 0, 1e9, "energy_kwh"),
                                time(saved.stated_departure_s()),
                                within(saved.stated_energy_kwh(), 0, 1e12, "stated_energy_kwh")};
        const Session& session = session_at(revision.charger, revision.time);
        require(session.arrival < revision.time, "it does not come after its car's arrival");
        require_fit(session.battery, revision.energy_kwh);
        require(trace_.revisions.empty() || trace_.revisions.back().time <= revision.time, "it is out of order");
        trace_.revisions.push_back(revision);
    }

    void require_fit(const BatterySpec& battery, double energy_kwh) const {
        require(battery.capacity_kwh == 0 ||
                    battery.arrival_soc + energy_kwh * battery.efficiency / battery.capacity_kwh <= 1 + 1e-9,
                "its energy does not fit into its battery");
    }

    void read_clock(const schema::Trace& saved) {
        std::vector<Clock::Shift> shifts;
        for (const auto& shift : saved.clock()) {
            within(shift.utc_offset_s(), -86400, 86400, "utc_offset_s");
            require(shifts.empty() || shifts.back().from < time(shift.from_s()), "the clock's shifts are out of order");
            shifts.push_back({time(shift.from_s()), std::chrono::seconds{shift.utc_offset_s()}});
        }
        trace_.clock = Clock{std::move(shifts)};
    }

    void add(const schema::Trace::Charger& saved) {
        item_ = fmt::format("chargers[{}]: ", trace_.chargers.size());
        require(trace_.chargers.size() < max_chargers, "there are too many chargers");
        require(names_.insert(saved.name()).second, "another charger has the same name");
        const std::uint32_t phase_count = saved.has_phase_count() ? saved.phase_count() : 1;
        within(phase_count, 1, 3, "phase_count");
        within(saved.phase(), 0, 3, "phase");
        trace_.chargers.push_back({saved.name(), saved.bus(), within(saved.rating_kw(), 1e-9, 1e6, "rating_kw"),
                                   within(saved.min_power_kw(), 0, 1e6, "min_power_kw"),
                                   within(saved.step_kw(), 0, 1e6, "step_kw"),
                                   within(saved.discharge_kw(), 0, 1e6, "discharge_kw"), phase_count, saved.phase()});
        ChargerSpec& charger = trace_.chargers.back();
        if (saved.has_unmanaged()) {
            require(saved.unmanaged() < trace_.unmanaged.size(), "there is no such unmanaged plugin");
            charger.unmanaged = saved.unmanaged();
        }
        const auto& sensors = saved.sensors();
        charger.sensors = {
            engine::from_seconds(within(sensors.period_s(), sensors.period_s() > 0 ? 0.001 : 0, 86400, "period_s")),
            engine::from_seconds(within(sensors.offset_s(), 0, 86400, "offset_s")),
            within(sensors.voltage_noise_pu(), 0, 0.5, "voltage_noise_pu"),
            within(sensors.voltage_bias_pu(), -0.5, 0.5, "voltage_bias_pu"),
            within(sensors.frequency_noise_hz(), 0, 5, "frequency_noise_hz"),
            within(sensors.frequency_bias_hz(), -5, 5, "frequency_bias_hz")};
        charger.response_delay = engine::from_seconds(within(saved.response_delay_s(), 0, 3600, "response_delay_s"));
        charger.ramp_kw_per_s =
            saved.has_ramp_kw_per_s() ? within(saved.ramp_kw_per_s(), 0.001, 1e9, "ramp_kw_per_s") : 0;
        charger.stationary = saved.stationary();
        charger.gateway = saved.gateway();
    }

    [[nodiscard]] BatterySpec battery_of(const schema::Trace::Battery& saved) const {
        BatterySpec battery{within(saved.capacity_kwh(), 1e-9, 1e12, "capacity_kwh"),
                            within(saved.arrival_soc(), 0, 1, "arrival_soc"), within(saved.min_soc(), 0, 1, "min_soc")};
        battery.taper_soc = saved.has_taper_soc() ? within(saved.taper_soc(), 0, 1, "taper_soc") : 1;
        battery.efficiency = saved.has_efficiency() ? within(saved.efficiency(), 0.01, 1, "efficiency") : 1;
        battery.discharge_efficiency = saved.has_discharge_efficiency()
                                           ? within(saved.discharge_efficiency(), 0.01, 1, "discharge_efficiency")
                                           : battery.efficiency;
        battery.surplus_kwh = within(saved.surplus_kwh(), 0, battery.arrival_soc * battery.capacity_kwh, "surplus_kwh");
        battery.max_soc = within(saved.max_soc(), 0, 1, "max_soc");
        if (saved.has_max_c_rate()) {
            battery.max_c_rate = within(saved.max_c_rate(), 0.001, 1000, "max_c_rate");
        }
        if (saved.has_usable_kwh()) {
            battery.usable_kwh = within(saved.usable_kwh(), 0, 1e6, "usable_kwh");
        }
        return battery;
    }

    void add(const schema::Trace::Session& saved) {
        item_ = fmt::format("sessions[{}]: ", trace_.sessions.size());
        require(saved.charger() < trace_.chargers.size(), "there is no such charger");
        const ChargerSpec& charger = trace_.chargers[saved.charger()];
        Session session{saved.charger(), time(saved.arrival_s()), time(saved.departure_s()),
                        within(saved.energy_kwh(), 0, 1e9, "energy_kwh")};
        session.stated_departure =
            saved.has_stated_departure_s() ? time(saved.stated_departure_s()) : session.departure;
        session.stated_energy_kwh = saved.has_stated_energy_kwh()
                                        ? within(saved.stated_energy_kwh(), 0, 1e12, "stated_energy_kwh")
                                        : session.energy_kwh;
        session.car_kw = saved.has_car_kw() ? within(saved.car_kw(), 1e-9, 1e6, "car_kw")
                                            : std::max(charger.rating_kw, charger.discharge_kw);
        require(session.arrival >= trace_.period.from && session.arrival < trace_.period.to,
                "it arrives outside the run");
        require(trace_.sessions.empty() || trace_.sessions.back().arrival <= session.arrival, "it is out of order");
        require(session.arrival < session.departure, "it does not leave after it arrives");
        require(session.arrival >= free_from_[session.charger], "its charger is still occupied");
        free_from_[session.charger] = session.departure;
        if (saved.has_battery()) {
            session.battery = battery_of(saved.battery());
            require_fit(session.battery, session.energy_kwh);
        }
        trace_.sessions.push_back(session);
    }

    Series series(const schema::Trace::Series& saved, std::string_view key) {
        item_ = fmt::format("{}: ", key);
        require(saved.time_s_size() == saved.value_size(), "time_s and value differ in length");
        std::vector<Series::Step> steps;
        for (int i = 0; i < saved.value_size(); ++i) {
            require(i == 0 ? saved.time_s(0) == 0 : saved.time_s(i - 1) < saved.time_s(i), "time_s must rise from 0");
            steps.push_back({time(saved.time_s(i)), within(saved.value(i), -1e12, 1e12, "a value")});
        }
        return Series{std::move(steps)};
    }

    std::string file_;
    std::string item_;
    Trace trace_;
    std::set<std::string> names_;
    std::vector<Time> free_from_;
    std::map<std::pair<std::uint64_t, Time>, const Session*> by_charger_;  // made when first needed
};

// Protobuf gives no line. Below a fault of syntax it quotes the text around it, and then points into that.
std::string cause_in(std::string_view complaint) {
    const std::size_t first = complaint.find('\n');
    std::string cause = printable(complaint.substr(0, first), 200);
    if (const std::size_t last = complaint.rfind('\n'); last != first && last > first + 1) {
        cause += " Look near: " + printable(complaint.substr(first + 1, last - first - 1));
    }
    return cause;
}

}  // namespace

Trace read_trace(const std::filesystem::path& file) {
    namespace util = google::protobuf::util;
    const std::string json = decode_text(read_bytes(file), file).utf8;
    schema::Trace saved;
    const auto status = util::JsonStringToMessage(json, &saved);
    if (!status.ok() || saved.format() != trace_format) {
        refuse_newer_json(json, trace_format, "trace", {file});
        const std::string cause = status.ok() ? "it has no format" : cause_in(std::string{status.message()});
        throw InputError{{file}, fmt::format("this is not a saved trace ({}). Make one with plugsim trace.", cause)};
    }
    return TraceReader{file}.read(saved);
}

}  // namespace plugsim::scenarios
