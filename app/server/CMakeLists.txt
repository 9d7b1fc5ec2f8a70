# These sources are exported with a program. `main.cpp` is compiled here only so that the build checks it.
add_library(perdix_exported_main OBJECT main.cpp)
target_link_libraries(perdix_exported_main PRIVATE perdix::core CLI11::CLI11)
