target_sources(perdix_widgets PRIVATE
    verdict_pane.cpp)
