plugsim_library(test_support PUBLIC GTest::gtest)
target_compile_definitions(plugsim_test_support PRIVATE
    PLUGSIM_SOURCE_DIR="${PROJECT_SOURCE_DIR}" PLUGSIM_BINARY_DIR="${PROJECT_BINARY_DIR}"
    PLUGSIM_SHARED_DIR="${PLUGSIM_SHARED_DIR}")
