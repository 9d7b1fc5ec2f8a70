target_sources(perdix_widgets PRIVATE
    dependencies_pane.cpp
    dependency_map.cpp
    dependency_painter.cpp
    dependency_report.cpp
    dependency_view.cpp)
