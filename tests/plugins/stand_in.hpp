// Stand-ins for a charger and a concentrator, which run one plugin with no simulator. The clock starts at midnight.
#pragma once

#include <deque>
#include <map>
#include <ostream>

#include "plugins/host/instance.hpp"

namespace plugsim::tests {

using Settings = std::vector<scenarios::Setting>;

inline Time hour(double hours) { return Time{engine::from_hours(hours)}; }
inline host::Library bundled(const std::string& name) { return host::Catalogue{}.load(name); }

/// What the two stand-ins have in common.
template <typename Services>
class StandIn : public Services, private host::RecordServices {
public:
    StandIn(host::Library library, const Settings& settings, std::uint64_t replication)
        : strategy_{std::move(library), settings},
          instance_{strategy_, calendar_, {{1, replication}, "the stand-in"}, *this} {}

    host::Instance& instance() { return instance_; }
    /// Rings the timers up to and at that hour.
    void run_to(double hours) { calendar_.run_until(std::max(hour(hours), now()) + Duration{1}); }

    void wake(host::Instance& woken) override { woken.handle(PLUGSIM_WAKE); }
    [[nodiscard]] Time next_time_of_day(Duration time_of_day, Time from) const override {
        constexpr std::chrono::days day{1};
        const Time today = std::chrono::floor<std::chrono::days>(from) + time_of_day % day;
        return today >= from ? today : today + day;
    }
    double price(Time /*time*/, Time& /*until*/) const override { return 0; }
    void send(std::uint32_t /*charger*/, std::string_view topic, std::span<const std::uint8_t> bytes) override {
        messages.push_back(std::string{topic} + ":" + std::string{bytes.begin(), bytes.end()});
    }

    host::RecordServices* record() override { return this; }

    std::vector<std::string> messages;
    std::vector<std::string> warnings;
    std::map<std::string, double> published;
    std::map<std::string, std::vector<std::map<std::string, double>>> tables;

protected:
    [[nodiscard]] Time now() const { return calendar_.now(); }
    engine::Calendar& calendar() { return calendar_; }

private:
    [[nodiscard]] bool values_wanted() const override { return true; }
    [[nodiscard]] bool rows_wanted() const override { return true; }
    void warn(std::string_view /*plugin*/, std::string_view text) override { warnings.emplace_back(text); }
    void publish(std::string_view name, double value) override { published[std::string{name}] = value; }
    void add_row(std::string_view table, std::span<const plugsim_cell> cells) override {
        auto& row = tables[std::string{table}].emplace_back();
        for (const plugsim_cell& cell : cells) {
            row[cell.column] = cell.value;
        }
    }

    engine::Calendar calendar_{Time{}};
    host::Strategy strategy_;
    host::Instance instance_;
};

/// A car and its charger. Times are in hours.
struct Car {
    double arrival = 0;
    double departure = 10;
    double needed_kwh = 20;
    double max_power_kw = 10;
    double min_power_kw = 0;
    double step_kw = 0;
    double capacity_kwh = 0;
    double state_of_charge = 0;
    double taper_soc = 0.8;
    std::optional<double> command_kw;
    double fallback_kw = 0;

    [[nodiscard]] plugsim_status status() const;
};

/// The power that the hardware allows from an hour on. Equal to within a few milliseconds and a microwatt.
struct Change {
    double hours;
    double power_kw;
    bool operator==(const Change& other) const {
        return std::abs(hours - other.hours) < 1e-6 && std::abs(power_kw - other.power_kw) < 1e-9;
    }
    friend std::ostream& operator<<(std::ostream& out, const Change& change) {
        return out << change.power_kw << " kW from " << change.hours << " h";
    }
};
using Changes = std::vector<Change>;

/// It records what the plugin allows. Its car never fills, and its status changes only as the test says.
class StandInCharger : public StandIn<host::ChargerServices> {
public:
    explicit StandInCharger(host::Library library, const Settings& settings = {}, std::uint64_t replication = 0);

    void plug_in(const Car& car);
    /// Puts the plugin in charge, at that hour, of a car that is there already.
    void take_over(const Car& car, double hours);
    /// Relieves the plugin with an UNPLUG or a HAND_OVER.
    void relieve(std::uint32_t kind, double hours);
    const Changes& changes_until(double hours);

    const plugsim_status& status() override { return state; }
    void set_power_kw(host::Instance& instance, double power_kw) override;
    [[nodiscard]] double voltage_pu() const override { return 1; }
    [[nodiscard]] double frequency_hz() const override { return 50; }

    plugsim_status state{.size = sizeof(plugsim_status), .rating_kw = 11};

private:
    Changes changes_;
};

/// Its chargers obey, and acknowledge, only when the test says so.
class StandInConcentrator : public StandIn<host::CoordinatorServices> {
public:
    /// The power last sent to each charger that got a profile.
    using Sent = std::map<std::uint32_t, double>;

    StandInConcentrator(host::Library library, double rating_kva, const Settings& settings = {});

    void plug_in(std::uint32_t charger, const Car& car);
    void unplug(std::uint32_t charger);
    void acknowledge(std::uint32_t charger);
    void mark_overdue(std::uint32_t charger);
    void set_reachable(std::uint32_t charger, bool reachable);
    /// The next reading is due a quarter of an hour later.
    void read_meter(double hours, double other_kw, double reactive_kvar = 0);
    /// Lets the plugin answer, and returns what it has sent since the last call, rounded to the watt.
    Sent sent();

    [[nodiscard]] std::uint32_t charger_count() const override { return 4; }
    [[nodiscard]] const plugsim_peer& peer(std::uint32_t charger) const override { return links_[charger].peer; }
    void send_profile(host::Instance& instance, std::uint32_t charger, std::span<const plugsim_period> periods,
                      Time expires) override;
    [[nodiscard]] double rating_kva() const override { return rating_kva_; }
    double forecast_kw(Time time, Time& until) const override;
    const plugsim_meter* meter() override { return meter_ ? &*meter_ : nullptr; }
    void watch_meter(host::Instance& /*instance*/, bool on) override { watching = on; }

    std::map<Time, double> forecast{{Time{}, 0}};
    bool watching = false;

private:
    struct Link {
        plugsim_status status{.size = sizeof(plugsim_status)};
        plugsim_peer peer{.size = sizeof(plugsim_peer), .reachable = true, .status = &status};
        double sent_kw = 0;
    };

    double rating_kva_;
    std::deque<Link> links_;
    std::optional<plugsim_meter> meter_;
    Sent sent_;
};

}  // namespace plugsim::tests
