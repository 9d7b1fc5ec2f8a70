target_sources(perdix_widgets PRIVATE layout_process.cpp)
