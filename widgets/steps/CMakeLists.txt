target_sources(perdix_widgets PRIVATE
    branch_delegate.cpp
    steps_model.cpp
    steps_pane.cpp)
