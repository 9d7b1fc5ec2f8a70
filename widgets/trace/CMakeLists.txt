target_sources(perdix_widgets PRIVATE
    moment_lists.cpp
    space_time.cpp
    space_time_painter.cpp
    trace_pane.cpp
    trace_view.cpp)
