target_sources(perdix_widgets PRIVATE
    check_list.cpp
    control_pointer.cpp
    grading_dialog.cpp
    lesson_bar.cpp
    lesson_files.cpp
    lesson_player.cpp
    lesson_text.cpp
    start_page.cpp
    task_panel.cpp
    task_watch.cpp
    work_checker.cpp)
