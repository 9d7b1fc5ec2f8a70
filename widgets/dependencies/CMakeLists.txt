target_sources(perdix_widgets PRIVATE
    dependencies_pane.cpp
    dependency_map.cpp
    dependency_view.cpp)
