target_sources(perdix_widgets PRIVATE
    problems_model.cpp
    problems_pane.cpp)
