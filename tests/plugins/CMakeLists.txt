plugsim_tests(plugins plugsim_host)
