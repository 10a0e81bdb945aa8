add_subdirectory(comms)
add_subdirectory(power)
