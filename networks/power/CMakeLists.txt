plugsim_library(power FOLDERS model solver files files/opendss PUBLIC plugsim_scenarios PRIVATE Boost::headers Eigen3::Eigen simdjson::simdjson suitesparse)
# Only the directive that asks for vector instructions is used: there are no threads and no run-time library.
set_source_files_properties(solver/sweeps.cpp PROPERTIES COMPILE_OPTIONS -fopenmp-simd)
