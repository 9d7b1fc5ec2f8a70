add_library(perdix_core STATIC)
add_library(perdix::core ALIAS perdix_core)
set_target_properties(perdix_core PROPERTIES EXPORT_NAME core)
target_compile_features(perdix_core INTERFACE cxx_std_20)
target_include_directories(perdix_core
    PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}/perdix>)
target_link_libraries(perdix_core
    PUBLIC fmt::fmt absl::flat_hash_map absl::flat_hash_set Threads::Threads
    PRIVATE $<BUILD_INTERFACE:nlohmann_json::nlohmann_json> CaDiCaL::CaDiCaL OpenSSL::Crypto PkgConfig::xxhash
            PkgConfig::z3 SQLite::SQLite3)
# A compiled program is loaded as a module, which calls the engine and the runtime of the process that loads it.
add_library(perdix_module_host INTERFACE)
target_link_options(perdix_module_host INTERFACE LINKER:--dynamic-list=${CMAKE_CURRENT_SOURCE_DIR}/runtime/compiled/exports.txt)

include(${PROJECT_SOURCE_DIR}/packaging/cmake/layers.cmake)

# A layer may use only those before it. The folder `cluster` is no layer: it keeps the paths of released headers.
add_subdirectory(language)
add_subdirectory(analysis)
add_subdirectory(rewrite)
add_subdirectory(editing)
add_subdirectory(engine)
add_subdirectory(runtime)
add_subdirectory(simulate)
add_subdirectory(verify)
add_subdirectory(generate)
add_subdirectory(deploy)
add_subdirectory(measure)
add_subdirectory(optimize)
add_subdirectory(exchange)
add_subdirectory(teaching)
add_subdirectory(workspace)

# Every fact passes through these two. Loops over a row's cells are unrolled only at -O3, and loading as one vector the
# cells that were just stored one by one stalls the processor.
set(hot_layers perdix_engine perdix_runtime)
foreach(layer IN LISTS hot_layers)
    target_compile_options(${layer} PRIVATE "$<$<CONFIG:Release>:-O3;-fno-tree-slp-vectorize>")
endforeach()

# A precompiled header serves only targets with the same flags.
get_target_property(other_layers perdix_core PERDIX_LAYERS)
list(REMOVE_ITEM other_layers ${hot_layers})
perdix_share_precompiled_headers(TARGETS ${hot_layers})
perdix_share_precompiled_headers(TARGETS ${other_layers})
