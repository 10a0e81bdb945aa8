plugsim_tests(engine plugsim_engine)
