plugsim_tests(sdk plugsim_sdk)
