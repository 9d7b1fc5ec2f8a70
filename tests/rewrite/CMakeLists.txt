perdix_add_test(rewrite_test SOURCES rewrite_test.cpp LIBRARIES perdix_test_support)
perdix_add_test(property_test SOURCES property_test.cpp LIBRARIES perdix_test_random)
perdix_add_test(conditions_test SOURCES conditions_test.cpp LIBRARIES perdix_test_support)
perdix_add_test(mechanisms_test SOURCES mechanisms_test.cpp LIBRARIES perdix_test_support)
# The linker keeps a test's own copies of shared templates, so without this the checker would run at half its speed.
target_compile_options(property_test PRIVATE -O2)
