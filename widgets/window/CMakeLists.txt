target_sources(perdix_widgets PRIVATE
    desk.cpp
    dock_area.cpp
    file_commands.cpp
    layouts.cpp
    learn_commands.cpp
    lesson_link.cpp
    limits_dialog.cpp
    main_window.cpp
    pane_dock.cpp
    panes.cpp)
