# What an exported server is built from: the layers up to `deploy`, without what needs the solver or this layer.
set(patterns)
foreach(folder core/language core/analysis core/engine core/runtime core/deploy app/server)
    list(APPEND patterns ${PROJECT_SOURCE_DIR}/${folder}/*.h ${PROJECT_SOURCE_DIR}/${folder}/*.cpp)
endforeach()
file(GLOB_RECURSE embedded CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR} ${patterns})
list(FILTER embedded EXCLUDE REGEX "^core/(analysis/induction/|deploy/module_builder)")
list(APPEND embedded packaging/copyright packaging/export/CMakeLists.txt packaging/export/README.md)
list(TRANSFORM embedded PREPEND ${PROJECT_SOURCE_DIR}/ OUTPUT_VARIABLE embedded_paths)
add_custom_command(OUTPUT runtime_sources.cpp
    COMMAND ${CMAKE_COMMAND} -DROOT=${PROJECT_SOURCE_DIR} "-DFILES=${embedded}" -DVERSION=${PROJECT_VERSION}
            -DOUTPUT=runtime_sources.cpp -P ${CMAKE_CURRENT_SOURCE_DIR}/embed_sources.cmake
    DEPENDS embed_sources.cmake ${embedded_paths}
    COMMENT "Embedding the runtime's sources"
    VERBATIM)

perdix_add_layer(
    USES runtime
    SOURCES
        body_writer.cpp
        code_writer.cpp
        cpp_program.cpp
        fragment_keys.cpp
        handler_class.cpp
        keyed_fragments.cpp
        keyed_writer.cpp
        linear_handlers.cpp
        linear_writer.cpp
        names.cpp
        plan_queries.cpp
        project.cpp
        searches.cpp
        serial_columns.cpp
        symbols.cpp)
# It changes with every source that it holds, so it is no part of a unit.
target_sources(perdix_generate PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/runtime_sources.cpp)
