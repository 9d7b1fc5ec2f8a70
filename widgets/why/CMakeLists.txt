target_sources(perdix_widgets PRIVATE
    findings.cpp
    reasoning.cpp
    why_pane.cpp)
