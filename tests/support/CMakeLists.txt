add_library(perdix_test_support STATIC programs.cpp)
target_link_libraries(perdix_test_support PUBLIC perdix::core)

add_library(perdix_test_suites STATIC suite.cpp)
target_link_libraries(perdix_test_suites PUBLIC perdix_test_support Qt6::Test)
