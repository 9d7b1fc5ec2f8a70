target_sources(perdix_widgets PRIVATE
    history_pane.cpp)
