plugsim_library(host PUBLIC plugsim_sdk plugsim_reading PRIVATE Boost::filesystem ${CMAKE_DL_LIBS})
add_dependencies(plugsim_host plugsim_plugins)
