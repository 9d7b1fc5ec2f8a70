target_sources(perdix_widgets PRIVATE
    proof_model.cpp
    proof_pane.cpp
    proof_view.cpp)
