plugsim_library(fuzz_harness PRIVATE plugsim_power plugsim_schema plugsim_sdk ZLIB::ZLIB)
# Every reader opens its files with gzopen, and sample.cpp stands in its way.
target_link_options(plugsim_fuzz_harness INTERFACE LINKER:--wrap=gzopen)

# The readers among the studies, without the minutes that it takes to instrument the simulator. The replay test links
# the same, so it shows when this list lacks a file.
set(readers studies/report/page.cpp studies/statistics/curve.cpp studies/files/folder.cpp studies/claims/paper.cpp)
list(TRANSFORM readers PREPEND ${PROJECT_SOURCE_DIR}/)
target_sources(plugsim_fuzz_harness PRIVATE ${readers})
plugsim_report_assets(plugsim_fuzz_harness)
