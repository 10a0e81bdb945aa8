// Times and spans, between microseconds and Python's datetime types. A value of another type is a TypeError.
#pragma once

#include <plugsim/abi.h>

#include "python/native/bindings.hpp"

namespace plugsim::python {

/// Comes before all the others.
void import_datetime();

py::object timedelta(std::int64_t span_us);
/// In UTC.
py::object datetime(plugsim_time time);

std::int64_t microseconds_in(py::handle span);
plugsim_time time_in(py::handle moment);
std::int64_t time_of_day_in(py::handle time);

}  // namespace plugsim::python
