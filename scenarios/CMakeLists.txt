add_subdirectory(reading)
add_subdirectory(schema)
plugsim_library(scenarios FOLDERS loading PUBLIC plugsim_reading
                PRIVATE plugsim_schema yaml-cpp Boost::headers PkgConfig::xxhash)
