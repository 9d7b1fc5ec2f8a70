# Whole runs, from outside. The first eight enter namespaces of their own, and are skipped where they may not.
foreach(name faults strangers slurm mpi serve stores simulated exported install docs)
    perdix_add_test(${name}_test ALONE COMMAND Python3::Interpreter -B ${CMAKE_CURRENT_SOURCE_DIR}/${name}_test.py)
    set_tests_properties(${name}_test PROPERTIES SKIP_RETURN_CODE 77)
endforeach()
# It builds the whole runtime.
math(EXPR export_seconds "3 * ${PERDIX_TEST_SECONDS}")
set_tests_properties(exported_test PROPERTIES TIMEOUT ${export_seconds})

# This one only reads the sources.
perdix_add_test(boundaries_test COMMAND Python3::Interpreter -B ${CMAKE_CURRENT_SOURCE_DIR}/boundaries_test.py)

# A program without the sanitizers cannot link a library that has them.
if(CMAKE_CXX_FLAGS MATCHES -fsanitize)
    set_tests_properties(install_test PROPERTIES DISABLED ON)
endif()

# Built here too, so that it is linted.
add_subdirectory(${PROJECT_SOURCE_DIR}/docs/example example)
