target_sources(perdix_widgets PRIVATE
    fault_page.cpp
    host_page.cpp
    load_page.cpp
    run_settings_dialog.cpp
    settings_page.cpp)
