target_sources(perdix_widgets PRIVATE
    export_commands.cpp
    graph_drawer.cpp
    graph_picture.cpp
    import_dialog.cpp)
