target_sources(perdix_widgets PRIVATE
    coverage_meter.cpp
    verdict_pane.cpp
    verdict_sheet.cpp
    verdict_text.cpp)
