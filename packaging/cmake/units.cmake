# Most of the time that a small source takes to compile goes into the headers that it reads. So the sources of a folder
# are compiled as one unit, and the standard and Qt headers are precompiled. The preset `separate` turns both off.
option(CMAKE_UNITY_BUILD "Compile the sources of each folder as one unit" ON)

# perdix_build_in_units(TARGET [TOGETHER "FOLDER FOLDER…"…]) makes one unit of each folder that holds sources of the
# target. Folders that are listed together share a unit. Call it after the last source has been added.
function(perdix_build_in_units target)
    cmake_parse_arguments(PARSE_ARGV 1 ARG "" "" TOGETHER)
    set_target_properties(${target} PROPERTIES UNITY_BUILD_MODE GROUP)
    get_target_property(sources ${target} SOURCES)
    list(FILTER sources INCLUDE REGEX "\\.cpp$")
    foreach(source IN LISTS sources)
        cmake_path(ABSOLUTE_PATH source)
        cmake_path(GET source PARENT_PATH folder)
        cmake_path(GET folder FILENAME unit)
        foreach(folders IN LISTS ARG_TOGETHER)
            if(" ${folders} " MATCHES " ${unit} ")
                string(REPLACE " " "_" unit "${folders}")
                break()
            endif()
        endforeach()
        set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${unit})
    endforeach()
endfunction()

# perdix_share_precompiled_headers(TARGETS TARGET… [HEADERS HEADER…]) precompiles the usual standard headers, and those
# given, once for all the targets. The first should have no definition that the others lack.
function(perdix_share_precompiled_headers)
    cmake_parse_arguments(PARSE_ARGV 0 ARG "" "" "TARGETS;HEADERS")
    list(POP_FRONT ARG_TARGETS owner)
    target_precompile_headers(${owner} PRIVATE
        <algorithm> <array> <charconv> <chrono> <deque> <filesystem> <fstream> <functional> <map> <memory> <optional>
        <random> <ranges> <set> <span> <stop_token> <string> <thread> <variant> <vector> <fmt/format.h> ${ARG_HEADERS})
    foreach(target IN LISTS ARG_TARGETS)
        target_precompile_headers(${target} REUSE_FROM ${owner})
    endforeach()
endfunction()
