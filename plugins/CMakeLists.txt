add_custom_target(plugsim_plugins)
add_subdirectory(sdk)
add_subdirectory(host)

add_subdirectory(earliest-deadline)
add_subdirectory(equal-share)
add_subdirectory(first-come)
add_subdirectory(least-laxity)
add_subdirectory(uncontrolled)
