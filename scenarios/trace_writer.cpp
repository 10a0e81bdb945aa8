// Writes a trace as JSON, as trace_file.hpp declares.
#include "scenarios/schema/json.hpp"
#include "scenarios/trace_file.hpp"
#include "schema/trace.pb.h"

namespace plugsim::scenarios {
namespace {

void write_series(const Series& series, Time start, schema::Trace::Series& saved) {
    for (const Series::Step& step : series.steps()) {
        saved.add_time_s(saved.time_s().empty() ? 0 : engine::in_seconds(step.from - start));
        saved.add_value(step.value);
    }
}

void write_charger(const ChargerSpec& charger, schema::Trace::Charger& saved) {
    saved.set_name(charger.name);
    saved.set_bus(charger.bus);
    saved.set_rating_kw(charger.rating_kw);
    saved.set_min_power_kw(charger.min_power_kw);
    saved.set_step_kw(charger.step_kw);
    saved.set_discharge_kw(charger.discharge_kw);
    saved.set_phase_count(charger.phase_count);
    saved.set_phase(charger.phase);
    if (charger.unmanaged) {
        saved.set_unmanaged(*charger.unmanaged);
    }
    if (charger.sensors != SensorSpec{}) {
        auto& sensors = *saved.mutable_sensors();
        sensors.set_period_s(engine::in_seconds(charger.sensors.period));
        sensors.set_offset_s(engine::in_seconds(charger.sensors.offset));
        sensors.set_voltage_noise_pu(charger.sensors.voltage_noise_pu);
        sensors.set_voltage_bias_pu(charger.sensors.voltage_bias_pu);
        sensors.set_frequency_noise_hz(charger.sensors.frequency_noise_hz);
        sensors.set_frequency_bias_hz(charger.sensors.frequency_bias_hz);
    }
    if (charger.response_delay > Duration{0}) {
        saved.set_response_delay_s(engine::in_seconds(charger.response_delay));
    }
    if (charger.ramp_kw_per_s > 0) {
        saved.set_ramp_kw_per_s(charger.ramp_kw_per_s);
    }
    if (charger.stationary) {
        saved.set_stationary(true);
    }
    if (!charger.gateway.empty()) {
        saved.set_gateway(charger.gateway);
    }
}

template <typename Fault, typename Saved>
void write_fault(const Fault& fault, Time start, Saved& saved) {
    if (fault.charger != Outage::coordinator) {
        saved.set_charger(static_cast<std::uint32_t>(fault.charger));
    }
    saved.set_from_s(engine::in_seconds(fault.during.from - start));
    saved.set_to_s(engine::in_seconds(fault.during.to - start));
}

void write_preferences(const BatterySpec& battery, schema::Trace::Battery& saved) {
    if (battery.surplus_kwh > 0) {
        saved.set_surplus_kwh(battery.surplus_kwh);
    }
    if (battery.max_soc > 0) {
        saved.set_max_soc(battery.max_soc);
    }
    if (std::isfinite(battery.max_c_rate)) {
        saved.set_max_c_rate(battery.max_c_rate);
    }
    if (std::isfinite(battery.usable_kwh)) {
        saved.set_usable_kwh(battery.usable_kwh);
    }
}

void write_plans(const Trace& trace, schema::Trace& saved) {
    const auto seconds = [&](Time time) { return engine::in_seconds(time - trace.period.from); };
    for (const Booking& booking : trace.bookings) {
        auto& entry = *saved.add_bookings();
        entry.set_charger(static_cast<std::uint32_t>(booking.charger));
        entry.set_made_s(seconds(booking.made));
        entry.set_arrival_s(seconds(booking.arrival));
        entry.set_stated_arrival_s(seconds(booking.stated_arrival));
        entry.set_stated_departure_s(seconds(booking.stated_departure));
        entry.set_stated_energy_kwh(booking.stated_energy_kwh);
        entry.set_car_kw(booking.car_kw);
    }
    for (const Revision& revision : trace.revisions) {
        auto& entry = *saved.add_revisions();
        entry.set_charger(static_cast<std::uint32_t>(revision.charger));
        entry.set_time_s(seconds(revision.time));
        entry.set_energy_kwh(revision.energy_kwh);
        entry.set_stated_departure_s(seconds(revision.stated_departure));
        entry.set_stated_energy_kwh(revision.stated_energy_kwh);
    }
}

void write_regulation(const Regulation& regulation, Time start, schema::Trace::Regulation& saved) {
    saved.set_from_s(engine::in_seconds(regulation.during.from - start));
    saved.set_to_s(engine::in_seconds(regulation.during.to - start));
    saved.set_kw_per_hz(regulation.kw_per_hz);
    saved.set_dead_band_hz(regulation.dead_band_hz);
    if (std::isfinite(regulation.limit_kw)) {
        saved.set_limit_kw(regulation.limit_kw);
    }
    saved.set_continuous(regulation.continuous);
    if (regulation.signal_kw) {
        write_series(*regulation.signal_kw, start, *saved.mutable_signal_kw());
    }
}

void write_session(const Session& session, Time start, schema::Trace::Session& saved) {
    saved.set_charger(static_cast<std::uint32_t>(session.charger));
    saved.set_arrival_s(engine::in_seconds(session.arrival - start));
    saved.set_departure_s(engine::in_seconds(session.departure - start));
    saved.set_energy_kwh(session.energy_kwh);
    saved.set_stated_departure_s(engine::in_seconds(session.stated_departure - start));
    saved.set_stated_energy_kwh(session.stated_energy_kwh);
    saved.set_car_kw(session.car_kw);
    if (session.battery.capacity_kwh > 0) {
        auto& battery = *saved.mutable_battery();
        battery.set_capacity_kwh(session.battery.capacity_kwh);
        battery.set_arrival_soc(session.battery.arrival_soc);
        battery.set_min_soc(session.battery.min_soc);
        battery.set_taper_soc(session.battery.taper_soc);
        battery.set_efficiency(session.battery.efficiency);
        battery.set_discharge_efficiency(session.battery.discharge_efficiency);
        write_preferences(session.battery, battery);
    }
}

void write_background(const Background& background, Time start, schema::Trace& saved) {
    for (const Demand& demand : background.demands) {
        auto& entry = *saved.add_demands();
        entry.set_name(demand.name);
        write_series(demand.power_kw, start, *entry.mutable_power_kw());
        entry.set_kvar_per_kw(demand.kvar_per_kw);
        entry.set_generation(demand.generation);
        entry.set_count(demand.count);
        entry.mutable_buses()->Add(demand.placement.buses.begin(), demand.placement.buses.end());
        entry.set_phase(demand.placement.phase);
        if (demand.forecast_kw) {
            write_series(*demand.forecast_kw, start, *entry.mutable_forecast_kw());
        }
    }
    if (background.regulation) {
        write_regulation(*background.regulation, start, *saved.mutable_regulation());
    }
    write_series(background.forecast_factor, start, *saved.mutable_forecast_factor());
    write_series(background.price_per_kwh, start, *saved.mutable_price_per_kwh());
    write_series(background.ambient_c, start, *saved.mutable_ambient_c());
    if (background.frequency_hz) {
        write_series(*background.frequency_hz, start, *saved.mutable_frequency_hz());
    }
    write_series(background.lost_generation_kw, start, *saved.mutable_lost_generation_kw());
    for (const auto& [name, running] : background.generators) {
        auto& entry = *saved.add_generators();
        entry.set_name(name);
        write_series(running, start, *entry.mutable_running());
    }
}

}  // namespace

std::string trace_to_json(const Trace& trace) {
    const Time start = trace.period.from;
    schema::Trace saved;
    saved.set_format(trace_format);
    saved.set_seed(static_cast<double>(trace.replication.seed));
    saved.set_replication(trace.replication.name());
    saved.set_origin(Clock{}.format(start) + (trace.clock.zoned() ? "Z" : ""));
    saved.set_duration_s(engine::in_seconds(trace.period.to - start));
    for (const Clock::Shift& shift : trace.clock.shifts()) {
        auto& entry = *saved.add_clock();
        entry.set_from_s(engine::in_seconds(shift.from - start));
        entry.set_utc_offset_s(static_cast<std::int32_t>(shift.offset.count()));
    }
    for (const ChargerSpec& charger : trace.chargers) {
        write_charger(charger, *saved.add_chargers());
    }
    for (const Session& session : trace.sessions) {
        write_session(session, start, *saved.add_sessions());
    }
    write_background(trace.background, start, saved);
    write_plans(trace, saved);
    saved.set_warm_up_s(engine::in_seconds(trace.warm_up));
    for (const StrategyChoice& choice : trace.unmanaged) {
        auto& entry = *saved.add_unmanaged();
        entry.set_plugin(choice.plugin);
        for (const Setting& setting : choice.settings) {
            (*entry.mutable_params())[setting.name] = setting.text;
        }
    }
    for (const Outage& outage : trace.outages) {
        write_fault(outage, start, *saved.add_outages());
    }
    for (const Malfunction& malfunction : trace.malfunctions) {
        auto& entry = *saved.add_malfunctions();
        entry.set_kind(std::string{Malfunction::kind_names.at(static_cast<std::size_t>(malfunction.kind))});
        write_fault(malfunction, start, entry);
        if (malfunction.amount != Duration{0}) {
            entry.set_amount_s(engine::in_seconds(malfunction.amount));
        }
    }
    return schema::to_json(saved);
}

}  // namespace plugsim::scenarios
