// The Python form of what agents know. All that a controller receives is a copy.
#include "python/native/agents.hpp"
#include "python/native/times.hpp"

namespace plugsim::python {
namespace {

/// Binds a struct whose fields can be read, and whose repr shows them.
template <typename Struct>
class Fields {
public:
    Fields(py::module_& module, const char* name) : bound_{module, name} {
        bound_.def("__repr__", [](py::handle self) {
            py::list fields;
            for (const py::handle field : py::type::of(self).attr("__dict__")) {
                if (!field.cast<std::string>().starts_with('_')) {
                    fields.append(py::str("{}={!r}").format(field, self.attr(field)));
                }
            }
            return py::str("{}({})").format(py::type::of(self).attr("__name__"), py::str(", ").attr("join")(fields));
        });
    }
    template <typename Owner, typename Value>
    Fields& value(const char* name, Value Owner::*field) {
        bound_.def_property_readonly(name, [field](const Struct& self) { return self.*field; });
        return *this;
    }
    Fields& time(const char* name, plugsim_time Struct::*field, py::object (*convert)(std::int64_t) = datetime) {
        bound_.def_property_readonly(name, [=](const Struct& self) { return convert(self.*field); });
        return *this;
    }
    Fields& phases(const char* name, decltype(plugsim_meter::phase_power_kw) Struct::*field) {
        bound_.def_property_readonly(name, [field](const Struct& self) {
            return py::make_tuple((self.*field)[0], (self.*field)[1], (self.*field)[2]);
        });
        return *this;
    }

private:
    py::class_<Struct> bound_;
};

void bind_status(py::module_& module) {
    using Status = plugsim_status;
    Fields<Status>{module, "Status"}
        .value("session", &Status::session)
        .time("time", &Status::time)
        .value("rating_kw", &Status::rating_kw)
        .value("min_power_kw", &Status::min_power_kw)
        .value("step_kw", &Status::step_kw)
        .value("phases", &Status::phases)
        .value("online", &Status::online)
        .value("in_fallback", &Status::in_fallback)
        .value("has_profile", &Status::has_profile)
        .value("commanded", &Status::commanded)
        .value("unmanaged", &Status::unmanaged)
        .value("power_kw", &Status::power_kw)
        .value("command_kw", &Status::command_kw)
        .value("fallback_kw", &Status::fallback_kw)
        .time("arrival", &Status::arrival)
        .time("stated_departure", &Status::stated_departure)
        .value("needed_kwh", &Status::needed_kwh)
        .value("delivered_kwh", &Status::delivered_kwh)
        .value("max_power_kw", &Status::max_power_kw)
        .value("accepted_kw", &Status::accepted_kw)
        .value("max_discharge_kw", &Status::max_discharge_kw)
        .value("capacity_kwh", &Status::capacity_kwh)
        .value("state_of_charge", &Status::state_of_charge)
        .value("booked_as", &Status::booked_as)
        .value("revision", &Status::revision)
        .value("arrival_soc", &Status::arrival_soc)
        .value("target_soc", &Status::target_soc)
        .value("min_soc", &Status::min_soc)
        .value("max_soc", &Status::max_soc)
        .value("usable_kwh", &Status::usable_kwh)
        .value("efficiency", &Status::efficiency)
        .value("discharge_efficiency", &Status::discharge_efficiency)
        .value("taper_soc", &Status::taper_soc)
        .time("response_delay", &Status::response_delay, timedelta)
        .value("ramp_kw_per_s", &Status::ramp_kw_per_s)
        .value("discharge_rating_kw", &Status::discharge_rating_kw)
        .value("stationary", &Status::stationary);
}

}  // namespace

void bind_knowledge(py::module_& module) {
    bind_status(module);
    Fields<plugsim_booking>{module, "Booking"}
        .value("number", &plugsim_booking::number)
        .time("arrival", &plugsim_booking::arrival)
        .time("departure", &plugsim_booking::departure)
        .value("energy_kwh", &plugsim_booking::energy_kwh)
        .value("max_power_kw", &plugsim_booking::max_power_kw);
    Fields<Peer>{module, "Peer"}
        .value("reachable", &Peer::reachable)
        .value("pending", &Peer::pending)
        .value("overdue", &Peer::overdue)
        .value("ceiling_kw", &Peer::ceiling_kw)
        .value("status", &Peer::own_status)
        .value("bookings", &Peer::own_bookings);
    Fields<plugsim_meter>{module, "Meter"}
        .time("time", &plugsim_meter::time)
        .time("next_time", &plugsim_meter::next_time)
        .value("power_kw", &plugsim_meter::power_kw)
        .value("reactive_kvar", &plugsim_meter::reactive_kvar)
        .value("other_kw", &plugsim_meter::other_kw)
        .phases("phase_power_kw", &plugsim_meter::phase_power_kw)
        .phases("phase_reactive_kvar", &plugsim_meter::phase_reactive_kvar)
        .phases("phase_other_kw", &plugsim_meter::phase_other_kw)
        .value("lossy", &plugsim_meter::lossy);
    Fields<plugsim_terms>{module, "Terms"}
        .time("start", &plugsim_terms::from)
        .time("end", &plugsim_terms::to)
        .value("kw_per_hz", &plugsim_terms::kw_per_hz)
        .value("dead_band_hz", &plugsim_terms::dead_band_hz)
        .value("limit_kw", &plugsim_terms::limit_kw)
        .value("continuous", &plugsim_terms::continuous)
        .value("secondary", &plugsim_terms::secondary)
        .value("share", &plugsim_terms::share);
}

}  // namespace plugsim::python
