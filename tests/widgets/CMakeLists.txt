add_library(perdix_window_driver STATIC driver.cpp)
target_link_libraries(perdix_window_driver PUBLIC perdix_widgets perdix_test_support Qt6::Test)
target_compile_options(perdix_window_driver PRIVATE -O0)
add_dependencies(perdix_window_driver perdix perdix-layout perdix-workbench)

foreach(name editing_test editor_test exchange_test gestures_test graph_test lessons_test plans_test reasons_test report_test
        runs_test saved_text_test scaling_test variants_test why_test workspace_test)
    perdix_add_test(${name} SOURCES ${name}.cpp LIBRARIES perdix_window_driver)
    set_property(TEST ${name} APPEND PROPERTY ENVIRONMENT QT_QPA_PLATFORM=offscreen)
    set_property(TEST ${name} PROPERTY LABELS window)
endforeach()
