target_sources(perdix_widgets PRIVATE
    report_html.cpp
    report_writer.cpp)
