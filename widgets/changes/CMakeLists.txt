target_sources(perdix_widgets PRIVATE
    changes_pane.cpp
    line_diff.cpp)
