add_subdirectory(cli)
if(PLUGSIM_TESTS)
    add_subdirectory(benchmarks)
endif()
