# perdix_add_layer(USES LAYER… SOURCES FILE… [TOGETHER …]) makes the target of the current folder of core.
# The build fails if the folder includes a header of a layer that it does not use, directly or through another.
function(perdix_add_layer)
    cmake_parse_arguments(PARSE_ARGV 0 ARG "" "" "USES;SOURCES;TOGETHER")
    cmake_path(GET CMAKE_CURRENT_SOURCE_DIR FILENAME layer)
    set(target perdix_${layer})

    add_library(${target} OBJECT ${ARG_SOURCES})
    target_include_directories(${target} PUBLIC ${PROJECT_SOURCE_DIR})
    target_link_libraries(${target} PUBLIC fmt::fmt absl::flat_hash_map absl::flat_hash_set Threads::Threads)
    perdix_build_in_units(${target} TOGETHER ${ARG_TOGETHER})
    # The installed library is one archive of all layers.
    target_sources(perdix_core PRIVATE $<TARGET_OBJECTS:${target}>)
    set_property(TARGET perdix_core APPEND PROPERTY PERDIX_LAYERS ${target})

    set(visible ${layer})
    foreach(used IN LISTS ARG_USES)
        if(NOT TARGET perdix_${used})
            message(FATAL_ERROR "core/${layer} cannot use core/${used}, which does not come before it")
        endif()
        target_link_libraries(${target} PUBLIC perdix_${used})
        get_target_property(visible_there perdix_${used} PERDIX_VISIBLE_LAYERS)
        list(APPEND visible ${visible_there})
    endforeach()
    list(REMOVE_DUPLICATES visible)
    set_target_properties(${target} PROPERTIES PERDIX_VISIBLE_LAYERS "${visible}")

    file(GLOB_RECURSE files CONFIGURE_DEPENDS *.h *.cpp)
    set(check ${CMAKE_CURRENT_FUNCTION_LIST_DIR}/check_layer.cmake)
    add_custom_command(OUTPUT includes.checked
        COMMAND ${CMAKE_COMMAND} "-DFOLDER=${CMAKE_CURRENT_SOURCE_DIR}" "-DVISIBLE=${visible}" -P ${check}
        COMMAND ${CMAKE_COMMAND} -E touch includes.checked
        DEPENDS ${check} ${files}
        COMMENT "Checking what core/${layer} includes"
        VERBATIM)
    add_custom_target(${target}_includes DEPENDS includes.checked)
    add_dependencies(${target} ${target}_includes)
endfunction()
