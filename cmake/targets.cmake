# Makes the static library plugsim_<name> from the sources in the current folder and in its FOLDERS.
function(plugsim_library name)
    cmake_parse_arguments(ARG "" "" "PUBLIC;PRIVATE;FOLDERS" ${ARGN})
    list(TRANSFORM ARG_FOLDERS APPEND /*.cpp)
    file(GLOB sources CONFIGURE_DEPENDS *.cpp ${ARG_FOLDERS})
    add_library(plugsim_${name} STATIC ${sources})
    target_include_directories(plugsim_${name} PUBLIC ${PROJECT_SOURCE_DIR})
    target_link_libraries(plugsim_${name} PUBLIC ${ARG_PUBLIC} PRIVATE ${ARG_PRIVATE})
endfunction()

# Makes one test program from the sources in the current folder. It links only the layers that it names, so a
# layer that reaches upwards fails to link.
function(plugsim_tests name)
    file(GLOB sources CONFIGURE_DEPENDS *.cpp)
    add_executable(test_${name} ${sources})
    target_link_libraries(test_${name} PRIVATE plugsim_test_support GTest::gmock GTest::gtest_main ${ARGN})
    gtest_discover_tests(test_${name} TEST_PREFIX ${name}. DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60)
endfunction()
