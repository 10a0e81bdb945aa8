add_library(plugsim_sdk INTERFACE)
target_include_directories(plugsim_sdk INTERFACE include)

# Makes the shared library of the plugin that the current folder is named after. It links the SDK and the arguments.
function(plugsim_plugin)
    get_filename_component(name ${CMAKE_CURRENT_SOURCE_DIR} NAME)
    file(GLOB sources CONFIGURE_DEPENDS *.cpp)
    add_library(plugin_${name} MODULE ${sources})
    plugsim_compile_in_groups(plugin_${name})
    set_target_properties(plugin_${name} PROPERTIES PREFIX "" OUTPUT_NAME ${name}
                          LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib/plugsim)
    target_link_libraries(plugin_${name} PRIVATE plugsim_sdk ${ARGN})
    add_dependencies(plugsim_plugins plugin_${name})
    set_property(GLOBAL APPEND PROPERTY plugsim_plugin_names ${name})
    install(TARGETS plugin_${name} LIBRARY DESTINATION lib/plugsim)
endfunction()
