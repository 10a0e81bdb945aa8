plugsim_library(power FOLDERS solver files files/opendss PUBLIC plugsim_scenarios PRIVATE Eigen3::Eigen simdjson::simdjson suitesparse)
