find_package(GTest REQUIRED)
include(GoogleTest)

set(PLUGSIM_SHARED_DIR ${PROJECT_SOURCE_DIR}/../shared CACHE PATH "Folder with the real data that some tests read")

add_subdirectory(support)
add_subdirectory(engine)
add_subdirectory(reading)
add_subdirectory(plugins)
add_subdirectory(comms)
add_subdirectory(power)
add_subdirectory(simulation)
add_subdirectory(command)
