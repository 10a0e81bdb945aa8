// The Python form of agents.
#include "python/native/agents.hpp"

#include <cmath>

#include "python/native/times.hpp"

namespace plugsim::python {
namespace {

// The host checks these too, but only once the controller has returned, when its traceback is gone.
double finite(double power_kw) {
    if (!std::isfinite(power_kw)) {
        throw py::value_error{"a power must be a finite number, and this is " + std::to_string(power_kw)};
    }
    return power_kw;
}

std::uint32_t peer_number(const Coordinator& self, std::int64_t charger) {
    if (const std::uint32_t count = self(&plugsim_host::charger_count); charger < 0 || charger >= count) {
        throw py::index_error{"there is no charger " + std::to_string(charger) + ". There are " +
                              std::to_string(count) + ", numbered from 0."};
    }
    return static_cast<std::uint32_t>(charger);
}

/// A value of a series, and the time of its next change.
template <typename Lookup>
py::tuple step(Lookup lookup) {
    plugsim_time until = PLUGSIM_NEVER;
    const double value = lookup(&until);
    return py::make_tuple(value, datetime(until));
}

py::tuple series_at(const Agent& self, decltype(plugsim_host::price) plugsim_host::*series, py::handle time) {
    return step([&](plugsim_time* until) {
        return self(series, time.is_none() ? self(&plugsim_host::now) : time_in(time), until);
    });
}

void send(const Agent& self, std::uint32_t charger, const std::string& topic, const py::bytes& data) {
    const std::string_view bytes = data;
    self(&plugsim_host::send, charger, topic.c_str(), reinterpret_cast<const std::uint8_t*>(bytes.data()),
         bytes.size());
}

const plugsim_record& record(const Agent& self) { return self.extension<plugsim_record>(PLUGSIM_RECORD); }
const plugsim_topology& topology(const Agent& self) { return self.extension<plugsim_topology>(PLUGSIM_TOPOLOGY); }
const plugsim_regulation& regulation(const Agent& self) {
    return self.extension<plugsim_regulation>(PLUGSIM_REGULATION);
}

void add_row(const Agent& self, const std::string& table, const py::kwargs& row) {
    std::vector<plugsim_cell> cells;
    cells.reserve(row.size());
    for (const auto& [column, value] : row) {
        const bool text = py::isinstance<py::str>(value);
        cells.push_back({PyUnicode_AsUTF8(column.ptr()), text ? 0 : PyFloat_AsDouble(value.ptr()),
                         text ? PyUnicode_AsUTF8(value.ptr()) : nullptr});
        if (PyErr_Occurred() != nullptr) {
            throw py::error_already_set{};
        }
    }
    record(self).add_row(self.handle, table.c_str(), cells.data(), static_cast<std::uint32_t>(cells.size()));
}

using Host = plugsim_host;
using namespace py::literals;

plugsim_time next_time_of_day(const Agent& self, py::handle time, py::handle start) {
    return self(&Host::next_time_of_day, time_of_day_in(time), start.is_none() ? self(&Host::now) : time_in(start));
}

void bind_agent(py::module_& module) {
    using Self = const Agent&;
    py::class_<Agent>{module, "Agent"}
        .def_property_readonly("now", [](Self self) { return datetime(self(&Host::now)); })
        .def_property_readonly("nominal_hz", [](Self self) { return self(&Host::nominal_hz); })
        .def_property_readonly("regulation",
                               [](Self self) {
                                   const plugsim_terms* terms = regulation(self).terms(self.handle);
                                   return terms != nullptr ? py::cast(plugsim_terms{*terms}) : py::none{};
                               })
        .def(
            "wake_at", [](Self self, py::handle time) { self(&Host::wake_at, time_in(time)); }, "time"_a)
        .def(
            "wake_after",
            [](Self self, py::handle delay) { self(&Host::wake_at, self(&Host::now) + microseconds_in(delay)); },
            "delay"_a)
        .def("cancel_wake", [](Self self) { self(&Host::wake_at, PLUGSIM_NEVER); })
        .def("random", [](Self self) { return self(&Host::random); })
        .def(
            "next_time_of_day",
            [](Self self, py::handle time, py::handle start) { return datetime(next_time_of_day(self, time, start)); },
            "time"_a, "start"_a = py::none{})
        .def(
            "price", [](Self self, py::handle time) { return series_at(self, &Host::price, time); },
            "time"_a = py::none{})
        .def(
            "publish",
            [](Self self, const std::string& name, double value) {
                record(self).publish(self.handle, name.c_str(), value);
            },
            "name"_a, "value"_a)
        .def("add_row", add_row)
        .def(
            "warn", [](Self self, const std::string& text) { record(self).warn(self.handle, text.c_str()); }, "text"_a);
}

void bind_charger(py::module_& module) {
    using Self = const Charger&;
    const auto watch = [](std::uint32_t quantity) {
        return [quantity](Self self, double low, double high) { self(&Host::wake_outside, quantity, low, high); };
    };
    const auto toggle = [](decltype(plugsim_regulation::pass_target) plugsim_regulation::*function) {
        return [function](Self self, bool on) { (regulation(self).*function)(self.handle, on); };
    };
    py::class_<Charger, Agent>{module, "Charger"}
        .def_property_readonly("status", [](Self self) { return *self(&Host::status); })
        .def_property_readonly("max_power_kw", [](Self self) { return self(&Host::status)->max_power_kw; })
        .def_property_readonly("needed_kwh", [](Self self) { return self(&Host::status)->needed_kwh; })
        .def_property_readonly("stated_departure",
                               [](Self self) { return datetime(self(&Host::status)->stated_departure); })
        .def_property_readonly("voltage_pu", [](Self self) { return self(&Host::voltage_pu); })
        .def_property_readonly("frequency_hz", [](Self self) { return self(&Host::frequency_hz); })
        .def_property_readonly("sample_period", [](Self self) { return timedelta(self(&Host::sample_period)); })
        .def(
            "set_power_kw", [](Self self, double power_kw) { self(&Host::set_power_kw, finite(power_kw)); },
            "power_kw"_a)
        .def(
            "watch_samples", [](Self self, bool on) { self(&Host::watch_samples, on); }, "on"_a = true)
        .def("wake_if_voltage_outside", watch(PLUGSIM_VOLTAGE), "low_pu"_a, "high_pu"_a)
        .def("wake_if_frequency_outside", watch(PLUGSIM_FREQUENCY), "low_hz"_a, "high_hz"_a)
        .def(
            "send", [](Self self, const std::string& topic, const py::bytes& data) { send(self, 0, topic, data); },
            "topic"_a, "data"_a)
        .def("pass_target", toggle(&plugsim_regulation::pass_target), "on"_a = true)
        .def("report_at_readings", toggle(&plugsim_regulation::report_at_readings), "on"_a = true)
        .def(
            "set_baseline_kw",
            [](Self self, std::optional<double> power_kw) {
                regulation(self).set_baseline_kw(self.handle, power_kw.value_or(std::nan("")));
            },
            "power_kw"_a)
        .def("report", [](Self self) { regulation(self).report(self.handle); });
}

void send_profile(const Coordinator& self, std::int64_t charger,
                  const std::vector<std::pair<py::object, double>>& steps, py::handle expires) {
    std::vector<plugsim_period> periods;
    periods.reserve(steps.size());
    for (const auto& [from, power_kw] : steps) {
        periods.push_back({time_in(from), finite(power_kw)});
    }
    if (periods.empty() || !std::ranges::is_sorted(periods, {}, &plugsim_period::from)) {
        throw py::value_error{"a profile needs one or more (time, power_kw), in order of time"};
    }
    self(&Host::send_profile, peer_number(self, charger), periods.data(), static_cast<std::uint32_t>(periods.size()),
         expires.is_none() ? PLUGSIM_NEVER : time_in(expires));
}

py::object solve(const Coordinator& self, py::handle time, const std::vector<double>& charger_kw) {
    if (charger_kw.size() != self(&Host::charger_count)) {
        throw py::value_error{"give one power for each charger"};
    }
    std::vector<double> voltage_pu(charger_kw.size() + 1);
    double source_pu = 0;
    if (!topology(self).solve(self.handle, time_in(time), charger_kw.data(), voltage_pu.data(), &source_pu, nullptr)) {
        return py::none{};
    }
    for (double& drop_pu : voltage_pu) {
        drop_pu = source_pu - drop_pu;
    }
    const double lowest_pu = voltage_pu.back();
    voltage_pu.pop_back();
    return py::make_tuple(voltage_pu, lowest_pu);
}

py::tuple forecast_kw(const Coordinator& self, py::handle time, std::optional<std::uint32_t> phase) {
    if (!phase) {
        return series_at(self, &Host::forecast_kw, time);
    }
    return step([&](plugsim_time* until) {
        return self(&Host::phase_forecast_kw, *phase, time.is_none() ? self(&Host::now) : time_in(time), until);
    });
}

void bind_coordinator(py::module_& module) {
    using Self = const Coordinator&;
    using Number = std::int64_t;
    py::class_<Coordinator, Agent>{module, "Coordinator"}
        .def_property_readonly("charger_count", [](Self self) { return self(&Host::charger_count); })
        .def_property_readonly("rating_kva", [](Self self) { return self(&Host::rating_kva); })
        .def_property_readonly("phase_rating_kva", [](Self self) { return self(&Host::phase_rating_kva); })
        .def_property_readonly("meter",
                               [](Self self) {
                                   const plugsim_meter* meter = self(&Host::meter);
                                   return meter != nullptr ? py::cast(plugsim_meter{*meter}) : py::none{};
                               })
        .def(
            "peer", [](Self self, Number charger) { return Peer{*self(&Host::peer, peer_number(self, charger))}; },
            "charger"_a)
        .def(
            "charger_name",
            [](Self self, Number charger) { return self(&Host::charger_name, peer_number(self, charger)); },
            "charger"_a)
        .def("forecast_kw", forecast_kw, "time"_a = py::none{}, "phase"_a = py::none{})
        .def("signal_kw",
             [](Self self) {
                 return step([&](plugsim_time* until) { return regulation(self).signal_kw(self.handle, until); });
             })
        .def(
            "watch_meter", [](Self self, bool on) { self(&Host::watch_meter, on); }, "on"_a = true)
        .def(
            "send_power_kw",
            [](Self self, Number charger, double power_kw) {
                const plugsim_period period{self(&Host::now), finite(power_kw)};
                self(&Host::send_profile, peer_number(self, charger), &period, 1U, PLUGSIM_NEVER);
            },
            "charger"_a, "power_kw"_a)
        .def("send_profile", send_profile, "charger"_a, "periods"_a, "expires"_a = py::none{})
        .def(
            "send",
            [](Self self, Number charger, const std::string& topic, const py::bytes& data) {
                send(self, peer_number(self, charger), topic, data);
            },
            "charger"_a, "topic"_a, "data"_a)
        .def(
            "broadcast",
            [](Self self, const std::string& topic, const py::bytes& data) {
                send(self, PLUGSIM_BROADCAST, topic, data);
            },
            "topic"_a, "data"_a)
        .def(
            "transformer",
            [](Self self, Number charger) {
                return topology(self).transformer(self.handle, peer_number(self, charger));
            },
            "charger"_a)
        .def(
            "impedance_ohm",
            [](Self self, Number charger) {
                return topology(self).impedance_ohm(self.handle, peer_number(self, charger));
            },
            "charger"_a)
        .def("solve", solve, "time"_a, "charger_kw"_a);
}

}  // namespace

void bind_agents(py::module_& module) {
    bind_agent(module);
    bind_charger(module);
    bind_coordinator(module);
}

}  // namespace plugsim::python
