# Nothing else may link Graphviz: it is not thread safe, cannot be cancelled, and its licence does not mix with QCustomPlot's.
pkg_check_modules(graphviz REQUIRED IMPORTED_TARGET libgvc libcgraph)

add_executable(perdix-layout
    arcs.cpp arrangement.cpp corners.cpp dot_levels.cpp interior.cpp layers.cpp main.cpp overview.cpp page.cpp
    placement.cpp plain_columns.cpp tracks.cpp wiring.cpp)
target_link_libraries(perdix-layout PRIVATE perdix_layout_protocol PkgConfig::graphviz)
perdix_build_in_units(perdix-layout)
