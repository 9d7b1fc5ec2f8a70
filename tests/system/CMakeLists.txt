# Whole runs, from outside. The first four enter namespaces of their own, and are skipped where they may not.
foreach(name faults strangers slurm mpi install docs)
    add_test(NAME ${name}_test COMMAND Python3::Interpreter -B ${CMAKE_CURRENT_SOURCE_DIR}/${name}_test.py)
    set_tests_properties(${name}_test PROPERTIES TIMEOUT ${PERDIX_TEST_SECONDS} SKIP_RETURN_CODE 77 ENVIRONMENT
        "PERDIX_BIN_DIR=${CMAKE_RUNTIME_OUTPUT_DIRECTORY}")
endforeach()

# A program without the sanitizers cannot link a library that has them.
if(CMAKE_CXX_FLAGS MATCHES -fsanitize)
    set_tests_properties(install_test PROPERTIES DISABLED ON)
endif()

# Built here too, so that it is linted.
add_subdirectory(${PROJECT_SOURCE_DIR}/docs/example example)
set_target_properties(check-steps PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests/bin)
