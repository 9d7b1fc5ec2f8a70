foreach(name flow network wire)
    perdix_add_test(${name}_test SOURCES ${name}_test.cpp LIBRARIES perdix_test_support)
endforeach()
