#include "python/native/times.hpp"

// It needs Python.h, which the header above brings.
#include <datetime.h>

#include <algorithm>

namespace plugsim::python {
namespace {

constexpr std::int64_t second_us = 1'000'000;
constexpr std::int64_t day_us = 86'400 * second_us;
// The first and the last microsecond that a datetime can hold. The last stands for "never".
constexpr plugsim_time earliest = -62'135'596'800 * second_us;
constexpr plugsim_time latest = 253'402'300'800 * second_us - 1;

py::object checked(PyObject* made) {
    if (made == nullptr) {
        throw py::error_already_set{};
    }
    return py::reinterpret_steal<py::object>(made);
}

py::handle epoch() {
    static const py::handle value =
        checked(PyDateTimeAPI->DateTime_FromDateAndTime(1970, 1, 1, 0, 0, 0, 0, PyDateTime_TimeZone_UTC,
                                                        PyDateTimeAPI->DateTimeType))
            .release();
    return value;
}

}  // namespace

void import_datetime() { PyDateTime_IMPORT; }

py::object timedelta(std::int64_t span_us) {
    return checked(PyDelta_FromDSU(static_cast<int>(span_us / day_us), static_cast<int>(span_us % day_us / second_us),
                                   static_cast<int>(span_us % second_us)));
}

py::object datetime(plugsim_time time) { return epoch() + timedelta(std::clamp(time, earliest, latest)); }

std::int64_t microseconds_in(py::handle span) {
    if (PyDelta_Check(span.ptr()) == 0) {
        throw py::type_error{"give a span of time as a datetime.timedelta"};
    }
    // Through arithmetic, since pandas' subclass keeps its value elsewhere.
    const auto count = checked(PyNumber_FloorDivide(span.ptr(), timedelta(1).ptr())).cast<double>();
    return static_cast<std::int64_t>(std::clamp<double>(count, -PLUGSIM_NEVER, PLUGSIM_NEVER));
}

plugsim_time time_in(py::handle moment) {
    if (PyDateTime_Check(moment.ptr()) == 0 || moment.attr("tzinfo").is_none()) {
        throw py::type_error{"give a time as a datetime with a time zone, such as agent.now + timedelta(hours=1)"};
    }
    const auto time = checked(PyNumber_FloorDivide((moment - epoch()).ptr(), timedelta(1).ptr())).cast<std::int64_t>();
    return time >= latest ? PLUGSIM_NEVER : time;
}

std::int64_t time_of_day_in(py::handle time) {
    if (PyTime_Check(time.ptr()) == 0) {
        throw py::type_error{"give a time of day as a datetime.time"};
    }
    const auto part = [&](const char* name) { return time.attr(name).cast<std::int64_t>(); };
    return ((part("hour") * 60 + part("minute")) * 60 + part("second")) * second_us + part("microsecond");
}

}  // namespace plugsim::python
