add_executable(window_tests deeds.cpp driver.cpp main.cpp)
set_target_properties(window_tests PROPERTIES AUTOMOC ON)
target_link_libraries(window_tests PRIVATE perdix_widgets perdix_test_suites perdix_test_random)
add_dependencies(window_tests perdix perdix-layout perdix-workbench)

perdix_add_suites(window_tests
    editing_test editor_test exchange_test geometry_test gestures_test graph_test help_test motion_test
    panes_test parameters_test reasons_test saved_text_test trace_test why_test why_view_test
    ALONE assignments_test console_test lessons_test plans_test released_lessons_test report_test runs_test scaling_test
    variants_test workspace_test)
get_directory_property(tests TESTS)
set_tests_properties(${tests} PROPERTIES LABELS window)
perdix_build_in_units(window_tests)
