# What `cmake --install`, the Debian package and the wheel hold. The build folder has the same layout, and plugsim
# finds all its parts relative to itself (engine/home.hpp).
include(CMakePackageConfigHelpers)

# Installs a folder of the sources, and links to it from the same place in the build.
function(plugsim_share source place)
    cmake_path(GET place PARENT_PATH parent)
    file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/${parent})
    file(CREATE_LINK ${PROJECT_SOURCE_DIR}/${source} ${PROJECT_BINARY_DIR}/${place} SYMBOLIC)
    install(DIRECTORY ${source}/ DESTINATION ${place} USE_SOURCE_PERMISSIONS)
endfunction()

plugsim_share(scenarios/examples share/plugsim/examples)
plugsim_share(scenarios/papers share/plugsim/papers)
plugsim_share(tools/cli/plugin_template share/plugsim/plugin-template)
install(FILES ${PROJECT_BINARY_DIR}/share/plugsim/scenario.schema.json DESTINATION share/plugsim)
install(FILES README.md DESTINATION share/doc/plugsim)
install(DIRECTORY docs DESTINATION share/doc/plugsim)

file(GLOB headers CONFIGURE_DEPENDS plugins/sdk/include/plugsim/* library/include/plugsim/*)
file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/include/plugsim)
foreach(header IN LISTS headers)
    cmake_path(GET header FILENAME name)
    file(CREATE_LINK ${header} ${PROJECT_BINARY_DIR}/include/plugsim/${name} SYMBOLIC)
endforeach()
install(DIRECTORY plugins/sdk/include/plugsim library/include/plugsim DESTINATION include)

set(config lib/cmake/plugsim)
configure_file(cmake/plugsim-config.cmake ${config}/plugsim-config.cmake COPYONLY)
write_basic_package_version_file(${PROJECT_BINARY_DIR}/${config}/plugsim-config-version.cmake
                                 COMPATIBILITY SameMajorVersion)
install(DIRECTORY ${PROJECT_BINARY_DIR}/${config}/ DESTINATION ${config})

install(TARGETS plugsim RUNTIME DESTINATION bin)
install(TARGETS plugsim_library plugsim_simgrid LIBRARY DESTINATION lib)
if(TARGET plugsim_mpi)
    install(TARGETS plugsim_mpi LIBRARY DESTINATION lib)
endif()

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The plugsim developers")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "Simulator of electric-vehicle charging")
set(CPACK_PACKAGE_DESCRIPTION "It runs charging strategies on a grid, over a network that can fail.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_DEPENDS tzdata)
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "cmake, g++, openmpi-bin")
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
include(CPack)
