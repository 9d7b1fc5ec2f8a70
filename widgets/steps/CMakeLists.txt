target_sources(perdix_widgets PRIVATE
    branch_delegate.cpp
    markup_list.cpp
    steps_model.cpp
    steps_pane.cpp)
