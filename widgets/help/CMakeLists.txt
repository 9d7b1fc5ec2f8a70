target_sources(perdix_widgets PRIVATE
    help_window.cpp
    manual.cpp
    manual_view.cpp)
