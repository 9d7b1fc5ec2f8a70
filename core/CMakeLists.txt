add_library(perdix_core STATIC)
add_library(perdix::core ALIAS perdix_core)
target_include_directories(perdix_core PUBLIC ${PROJECT_SOURCE_DIR})
target_link_libraries(perdix_core
    PUBLIC fmt::fmt absl::flat_hash_map absl::flat_hash_set Threads::Threads
    PRIVATE nlohmann_json::nlohmann_json OpenSSL::Crypto PkgConfig::xxhash)

# Each folder depends only on those before it.
add_subdirectory(language)
add_subdirectory(analysis)
add_subdirectory(rewrite)
add_subdirectory(engine)
add_subdirectory(simulate)
add_subdirectory(cluster)
