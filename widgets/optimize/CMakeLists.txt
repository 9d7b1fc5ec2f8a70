target_sources(perdix_widgets PRIVATE
    gain_predictor.cpp
    optimize_pane.cpp
    plan_text.cpp
    planner.cpp)
