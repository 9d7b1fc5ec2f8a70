foreach(name store survival)
    perdix_add_test(${name}_test SOURCES ${name}_test.cpp LIBRARIES perdix_test_support)
endforeach()
add_dependencies(survival_test perdix)
