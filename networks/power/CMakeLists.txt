plugsim_library(power PUBLIC plugsim_engine)
