cmake_minimum_required(VERSION 3.25)
project(CheckSteps LANGUAGES CXX)

# Perdix's own build has the target already.
if(NOT TARGET perdix::core)
    find_package(perdix 0.1 REQUIRED)
endif()

add_executable(check-steps main.cpp)
target_link_libraries(check-steps PRIVATE perdix::core)
