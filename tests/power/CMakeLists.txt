plugsim_tests(power plugsim_power simdjson::simdjson)
