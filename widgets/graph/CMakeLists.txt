target_sources(perdix_widgets PRIVATE
    camera.cpp
    diagram.cpp
    diagram_painter.cpp
    folding.cpp
    gesture.cpp
    graph_pane.cpp
    graph_search.cpp
    graph_view.cpp
    heat.cpp
    legend.cpp
    minimap.cpp
    picking.cpp
    shapes.cpp
    transition.cpp)
