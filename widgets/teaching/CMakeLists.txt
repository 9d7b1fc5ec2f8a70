target_sources(perdix_widgets PRIVATE
    lesson_bar.cpp
    lesson_files.cpp
    start_page.cpp)
