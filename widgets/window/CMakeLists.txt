target_sources(perdix_widgets PRIVATE
    file_commands.cpp
    limits_dialog.cpp
    main_window.cpp
    panes.cpp)
