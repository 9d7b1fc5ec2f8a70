target_sources(perdix_widgets PRIVATE
    proof_model.cpp
    proof_pane.cpp
    proof_view.cpp
    tree_layout.cpp
    tree_painter.cpp
    tree_view.cpp)
