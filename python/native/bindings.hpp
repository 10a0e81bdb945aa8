// The parts of the module plugsim._core. python/plugsim/_core.pyi describes all that it offers.
#pragma once

#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

namespace plugsim::python {

namespace py = pybind11;

void bind_knowledge(py::module_& module);
void bind_agents(py::module_& module);
void bind_controllers(py::module_& module);

}  // namespace plugsim::python
