add_library(perdix_test_support STATIC programs.cpp)
target_link_libraries(perdix_test_support PUBLIC perdix::core)
