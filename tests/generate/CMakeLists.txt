target_sources(core_tests PRIVATE twins.cpp)
perdix_add_suites(core_tests compiled_test generate_test)
