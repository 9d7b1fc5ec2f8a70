target_sources(perdix_widgets PRIVATE
    rewrite_card.cpp
    rewrites_pane.cpp
    step_controls.cpp)
