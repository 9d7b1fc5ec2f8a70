# Nothing else may link Graphviz: it is not thread safe, cannot be cancelled, and its licence does not mix with QCustomPlot's.
pkg_check_modules(graphviz REQUIRED IMPORTED_TARGET libgvc libcgraph)

add_executable(perdix-layout
    arrangement.cpp dot_graph.cpp interior.cpp main.cpp overview.cpp page.cpp placement.cpp plain_columns.cpp)
target_link_libraries(perdix-layout PRIVATE perdix_layout_protocol PkgConfig::graphviz)
perdix_build_in_units(perdix-layout)
