target_sources(perdix_widgets PRIVATE
    checklist.cpp
    rewrite_card.cpp
    rewrites_pane.cpp
    step_controls.cpp)
