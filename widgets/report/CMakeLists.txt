target_sources(perdix_widgets PRIVATE
    picture.cpp
    report_html.cpp
    report_writer.cpp
    step_report.cpp)
