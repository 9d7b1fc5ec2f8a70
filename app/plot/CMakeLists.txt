add_executable(perdix-plot main.cpp)
target_link_libraries(perdix-plot PRIVATE perdix_plot)
