target_sources(perdix_widgets PRIVATE
    optimize_pane.cpp
    plan_text.cpp
    planner.cpp)
