plugsim_library(studies FOLDERS batch claims compare files fit metrics output report risk run statistics stress work
                PUBLIC plugsim_agents
                PRIVATE plugsim_programme plugsim_schema Boost::headers cereal::cereal PkgConfig::xxhash)
include(report/assets.cmake)
plugsim_report_assets(plugsim_studies)
if(PLUGSIM_MPI)
    add_subdirectory(mpi)
endif()
