perdix_add_suites(core_tests clingo_test engine_test incremental_test outside_clients_test)

# It replaces `operator new` to count allocations, so it needs a program to itself.
add_executable(cost_tests ../support/core_main.cpp)
set_target_properties(cost_tests PROPERTIES AUTOMOC ON)
target_link_libraries(cost_tests PRIVATE perdix_test_suites)
perdix_add_suites(cost_tests cost_test)
