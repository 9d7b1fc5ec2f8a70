target_sources(perdix_widgets PRIVATE
    code_view.cpp
    completer.cpp
    find_bar.cpp
    highlighter.cpp
    navigator.cpp
    parameter_bar.cpp
    parameter_field.cpp
    source_editor.cpp
    source_pane.cpp)
