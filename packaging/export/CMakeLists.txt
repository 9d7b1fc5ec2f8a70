# Builds `serve` for the protocol in program.ded. README.md says how.
cmake_minimum_required(VERSION 3.25)
project(Serve LANGUAGES CXX)

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
if(NOT CMAKE_BUILD_TYPE)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
# Loading as one vector the cells that were just stored one by one stalls the processor.
set(CMAKE_CXX_FLAGS_RELEASE "-O2 -fno-tree-vectorize")

find_package(absl REQUIRED)
find_package(CLI11 REQUIRED)
find_package(fmt REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(OpenSSL 3 REQUIRED)
find_package(Threads REQUIRED)
find_path(ASIO_INCLUDE_DIR asio.hpp REQUIRED)
find_library(XXHASH_LIBRARY xxhash REQUIRED)

# The runtime is the same for every protocol. The sources of a folder are compiled as one unit, which is much faster.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR} runtime/*.cpp)
add_library(runtime OBJECT ${sources})
set_target_properties(runtime PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
foreach(source IN LISTS sources)
    cmake_path(GET source PARENT_PATH folder)
    string(MAKE_C_IDENTIFIER ${folder} unit)
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${unit})
endforeach()
target_include_directories(runtime PUBLIC runtime PRIVATE ${ASIO_INCLUDE_DIR})
target_compile_definitions(runtime PRIVATE PERDIX_VERSION="@PERDIX_VERSION@")
target_link_libraries(runtime PRIVATE absl::flat_hash_map absl::flat_hash_set CLI11::CLI11 fmt::fmt
                      nlohmann_json::nlohmann_json OpenSSL::Crypto Threads::Threads ${XXHASH_LIBRARY} ${CMAKE_DL_LIBS})

add_executable(serve protocol/program.cpp protocol/text.cpp)
target_link_libraries(serve PRIVATE runtime)
install(TARGETS serve)
