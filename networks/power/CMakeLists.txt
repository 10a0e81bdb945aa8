plugsim_library(power FOLDERS solver files files/opendss PUBLIC plugsim_scenarios PRIVATE Boost::headers Eigen3::Eigen simdjson::simdjson suitesparse)
