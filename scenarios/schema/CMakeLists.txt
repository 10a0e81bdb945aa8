# Generated code goes outside the folders that the linters look at.
set(generated ${PROJECT_BINARY_DIR}/generated)
file(MAKE_DIRECTORY ${generated}/schema)
foreach(name messages network results rules scenario trace)
    add_custom_command(
        OUTPUT ${generated}/schema/${name}.pb.cc ${generated}/schema/${name}.pb.h
        COMMAND protobuf::protoc -I ${PROJECT_SOURCE_DIR}/scenarios -I ${Protobuf_INCLUDE_DIRS} --cpp_out ${generated}
                schema/${name}.proto
        DEPENDS ${name}.proto rules.proto network.proto)
    list(APPEND schema_sources ${generated}/schema/${name}.pb.cc)
endforeach()
set_source_files_properties(${schema_sources} PROPERTIES COMPILE_OPTIONS -w)

plugsim_library(schema PUBLIC protobuf::libprotobuf)
target_sources(plugsim_schema PRIVATE ${schema_sources})
target_include_directories(plugsim_schema SYSTEM PUBLIC ${generated})
