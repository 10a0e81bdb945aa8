add_executable(plugsim_margin_probe probe.cpp ${PROJECT_SOURCE_DIR}/plugins/margin-sampling/start_time.cpp
                                    ${PROJECT_SOURCE_DIR}/plugins/valley-fill/flattest_plan.cpp)
target_link_libraries(plugsim_margin_probe PRIVATE plugsim_maths plugsim_sdk)
add_dependencies(plugsim_benchmarks plugsim_margin_probe)
