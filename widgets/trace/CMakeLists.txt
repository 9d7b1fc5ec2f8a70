target_sources(perdix_widgets PRIVATE
    fact_tables.cpp
    facts_pane.cpp
    flight_list.cpp
    message_filter.cpp
    node_card.cpp
    space_time.cpp
    space_time_painter.cpp
    trace_pane.cpp
    trace_picture.cpp
    trace_view.cpp)
