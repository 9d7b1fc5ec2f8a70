target_sources(perdix_widgets PRIVATE
    why_pane.cpp)
