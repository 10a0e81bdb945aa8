plugsim_library(studies FOLDERS metrics output PUBLIC plugsim_agents PRIVATE plugsim_schema Boost::headers)
