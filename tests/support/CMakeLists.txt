plugsim_library(test_support PUBLIC GTest::gtest)
target_compile_definitions(plugsim_test_support PRIVATE
    PLUGSIM_SOURCE_DIR="${PROJECT_SOURCE_DIR}" PLUGSIM_BINARY_DIR="${PROJECT_BINARY_DIR}"
    PLUGSIM_SHARED_DIR="${PLUGSIM_SHARED_DIR}")
set_source_files_properties(plugin_compiler.cpp PROPERTIES COMPILE_DEFINITIONS
    "PLUGSIM_C_COMPILER=\"${CMAKE_C_COMPILER}\";PLUGSIM_CXX_COMPILER=\"${CMAKE_CXX_COMPILER}\"")
