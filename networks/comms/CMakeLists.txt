plugsim_library(comms PUBLIC plugsim_engine PRIVATE PkgConfig::simgrid)
