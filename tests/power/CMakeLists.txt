plugsim_tests(power plugsim_power plugsim_schema simdjson::simdjson)
