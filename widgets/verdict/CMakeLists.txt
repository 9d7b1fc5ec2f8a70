target_sources(perdix_widgets PRIVATE
    verdict_pane.cpp
    verdict_sheet.cpp
    verdict_text.cpp)
