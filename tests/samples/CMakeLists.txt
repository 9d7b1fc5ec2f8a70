foreach(name samples two_phase_commit)
    perdix_add_test(${name}_test SOURCES ${name}_test.cpp LIBRARIES perdix_test_support)
    # The linker keeps a test's own copies of shared templates, so without this the checker would run at half its speed.
    target_compile_options(${name}_test PRIVATE -O2)
endforeach()
add_dependencies(samples_test perdix)

add_library(perdix_test_paxos STATIC paxos_support.cpp)
target_link_libraries(perdix_test_paxos PUBLIC perdix_test_support)
foreach(name paxos paxos_schedules)
    perdix_add_test(${name}_test SOURCES ${name}_test.cpp LIBRARIES perdix_test_paxos)
    target_compile_options(${name}_test PRIVATE -O2)
endforeach()
add_dependencies(paxos_test perdix)

add_test(NAME evaluation_test COMMAND Python3::Interpreter ${CMAKE_CURRENT_SOURCE_DIR}/evaluation_test.py)
set_tests_properties(evaluation_test PROPERTIES TIMEOUT 300 ENVIRONMENT PERDIX_BIN_DIR=${CMAKE_RUNTIME_OUTPUT_DIRECTORY})
