plugsim_tests(reading plugsim_reading simdjson::simdjson)
