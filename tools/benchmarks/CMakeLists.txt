find_package(benchmark REQUIRED)
add_executable(plugsim_bench bench.cpp)
target_link_libraries(plugsim_bench PRIVATE plugsim_studies benchmark::benchmark CLI11::CLI11)
