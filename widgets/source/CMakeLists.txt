target_sources(perdix_widgets PRIVATE
    code_view.cpp
    completer.cpp
    find_bar.cpp
    highlighter.cpp
    navigator.cpp
    source_editor.cpp
    source_pane.cpp)
