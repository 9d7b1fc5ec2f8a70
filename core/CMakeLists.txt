add_library(perdix_core STATIC)
add_library(perdix::core ALIAS perdix_core)
set_target_properties(perdix_core PROPERTIES EXPORT_NAME core)
target_compile_features(perdix_core INTERFACE cxx_std_20)
target_include_directories(perdix_core
    PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}/perdix>)
target_link_libraries(perdix_core
    PUBLIC fmt::fmt absl::flat_hash_map absl::flat_hash_set Threads::Threads
    PRIVATE $<BUILD_INTERFACE:nlohmann_json::nlohmann_json> OpenSSL::Crypto PkgConfig::xxhash SQLite::SQLite3)

# For the sources that every fact passes through. Loops over a row's cells are unrolled only at -O3, and loading as one
# vector the cells that were just stored one by one stalls the processor.
function(perdix_optimise_fully)
    set_source_files_properties(${ARGV} TARGET_DIRECTORY perdix_core PROPERTIES COMPILE_OPTIONS
        "$<$<CONFIG:Release>:-O3;-fno-tree-slp-vectorize;-fno-semantic-interposition>")
endfunction()

# For programs whose own code is not optimised. Of each inline function and template the linker keeps the first copy
# that it meets, and the core would otherwise run their slow ones.
function(perdix_link_core_first target scope)
    target_link_options(${target} ${scope} "LINKER:--whole-archive,$<TARGET_FILE:perdix_core>,--no-whole-archive")
endfunction()

# Each folder depends only on those before it.
add_subdirectory(language)
add_subdirectory(analysis)
add_subdirectory(rewrite)
add_subdirectory(editing)
add_subdirectory(engine)
add_subdirectory(runtime)
add_subdirectory(simulate)
add_subdirectory(verify)
add_subdirectory(deploy)
add_subdirectory(measure)
add_subdirectory(optimize)
add_subdirectory(exchange)
add_subdirectory(teaching)
add_subdirectory(workspace)
