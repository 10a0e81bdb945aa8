// The charger agent. It decides who sets its power: the strategy's charger role, the coordinator's profile, or the
// fallback. The fallback takes over when the link has been silent or the profile has expired. A charger that follows
// profiles goes back only on a fresh one, since the one that it held may no longer be safe.
// An unmanaged charger runs a plugin of its own instead. It still reports to the coordinator.
#pragma once

#include <memory>

#include "agents/charger_faults.hpp"
#include "agents/charger_link.hpp"
#include "agents/control.hpp"
#include "agents/diary.hpp"
#include "agents/outlet.hpp"
#include "agents/recorder.hpp"
#include "agents/response.hpp"
#include "agents/sensors.hpp"

namespace plugsim::agents {

class Charger final : private PublicKnowledge<host::ChargerServices>, private ChargerLink::Owner {
public:
    /// `post` is null under a local strategy.
    Charger(Site& site, std::uint32_t number, const Control& control, Post* post);

    void start();
    void plug_in(const scenarios::Session& session);
    void book(const scenarios::Booking& booking);
    void revise(const scenarios::Revision& revision);
    /// It is to be told of this fault later.
    void expect(const scenarios::Malfunction& fault) { faults_.expect(fault); }
    void suffer(const scenarios::Malfunction& fault, bool begins);
    /// Tells the observers how things stand.
    void end_warm_up();
    /// Closes the session of a car that is still there.
    void end_run();
    StatusReport make_report() override;

private:
    /// What the coordinator is told of whenever it changes.
    struct Reported {
        std::uint32_t session = 0;
        bool in_fallback = false;
        bool has_profile = false;
        bool online = true;
        bool operator==(const Reported&) const = default;
    };

    void wake(host::Instance& instance) override;
    void send(std::uint32_t charger, std::string_view topic, std::span<const std::uint8_t> bytes) override;
    const plugsim_status& status() override;
    void set_power_kw(host::Instance& instance, double power_kw) override;
    [[nodiscard]] double voltage_pu() const override { return sensors().measure(PLUGSIM_VOLTAGE); }
    [[nodiscard]] double frequency_hz() const override { return sensors().measure(PLUGSIM_FREQUENCY); }
    void wake_outside(host::Instance& instance, std::uint32_t quantity, double low, double high) override;
    [[nodiscard]] Duration sample_period() const override { return Sensors::period_of(outlet_.spec().sensors); }
    void watch_samples(host::Instance& instance, bool on) override;
    host::RecordServices* record() override { return &recorder_; }
    [[nodiscard]] std::optional<plugsim_terms> terms() const override { return terms_with(site_.equal_share(number_)); }
    void pass_target(host::Instance& instance, bool on) override;
    void set_baseline_kw(host::Instance& instance, double power_kw) override;
    void report_at_readings(host::Instance& instance, bool on) override;
    void report() override { has_news_ = true; }

    void on_profile(const Profile& profile) override;
    void on_poll() override;
    void on_data(const PluginData& data) override;
    void on_link_change() override;

    template <typename Visit>
    void each_instance(Visit visit) {
        for (auto* instance : {&main_, &fallback_}) {
            if (*instance) {
                visit(**instance);
            }
        }
    }
    void make_instances();
    void shut_down();
    void restart();
    void set_clock();
    void begin_stay();
    [[nodiscard]] Time local_now() const { return site_.now() + faults_.clock_error; }
    void unplug();
    void on_car_alarm();
    void on_profile_alarm();
    void follow_profile(Cause cause);
    [[nodiscard]] bool online() const { return !link_ || link_->online(); }
    [[nodiscard]] bool in_fallback() const { return fallback_ && in_charge_ == &*fallback_; }
    [[nodiscard]] bool rides_through() const { return control_.keeps_profile_offline && command_ == Command::valid; }
    [[nodiscard]] bool wants_fallback() const;
    bool resume_without_profile();
    void relieve();
    void choose_controller(std::uint32_t leaving_event, std::uint32_t entering_event);
    void on_sensors(std::uint32_t event);
    void on_response_alarm() { update(Cause::response); }
    void send_report();
    Sensors& sensors() const;
    Limit drive(double set_point_kw);
    Limit respond(double set_point_kw);
    void update(Cause cause);

    Site& site_;
    std::uint32_t number_;
    const Control& control_;
    Outlet outlet_;
    std::unique_ptr<ChargerLink> link_;
    std::function<void(std::uint32_t)> tell_of_sensors_;
    mutable std::unique_ptr<Sensors> sensors_;  // made when first asked for
    std::unique_ptr<Response> response_;        // null without a car, or if the power follows at once
    Recorder recorder_;
    Diary diary_;
    ChargerFaults faults_;
    std::uint32_t restarts_ = 0;
    bool latched_ = false;  // in its fallback, which a fault keeps it from leaving
    std::uint32_t booked_as_ = 0;
    std::uint32_t revisions_ = 0;
    std::optional<host::Instance> main_;
    std::optional<host::Instance> fallback_;
    host::Instance* in_charge_ = nullptr;  // null without a car, or while the charger follows profiles itself
    double set_point_kw_ = 0;              // this and the next two are of the instance in charge
    std::optional<double> baseline_kw_;
    bool reports_at_readings_ = false;

    Profile profile_;
    enum class Command : std::uint8_t { awaited, valid, lapsed } command_ = Command::awaited;
    double command_kw_ = 0;

    plugsim_status status_{};
    Reported reported_;
    bool has_news_ = false;  // for the coordinator, beyond what `reported_` shows
    std::uint32_t published_changes_ = 0;
    std::optional<double> published_baseline_kw_;
    engine::Alarm car_alarm_;
    engine::Alarm profile_alarm_;
    engine::Alarm response_alarm_;
    engine::Alarm report_alarm_;
};

}  // namespace plugsim::agents
