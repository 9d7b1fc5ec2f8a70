set(PERDIX_TEST_SECONDS 300 CACHE STRING "How long one test program may take")

# perdix_add_test(NAME SOURCES … [LIBRARIES …]) builds one QtTest program and registers it with CTest.
function(perdix_add_test name)
    cmake_parse_arguments(PARSE_ARGV 1 TEST "" "" "SOURCES;LIBRARIES")
    add_executable(${name} ${TEST_SOURCES})
    set_target_properties(${name} PROPERTIES AUTOMOC ON RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests/bin)
    target_link_libraries(${name} PRIVATE perdix::core Qt6::Test ${TEST_LIBRARIES})
    target_compile_options(${name} PRIVATE -O0)
    add_test(NAME ${name} COMMAND ${name})
    # Paths come through the environment, so that test objects are the same in every clone and ccache can share them.
    set_tests_properties(${name} PROPERTIES TIMEOUT ${PERDIX_TEST_SECONDS} ENVIRONMENT
        "PERDIX_SOURCE_DIR=${PROJECT_SOURCE_DIR};PERDIX_BIN_DIR=${CMAKE_RUNTIME_OUTPUT_DIRECTORY}")
endfunction()

find_package(Python3 3.11 REQUIRED COMPONENTS Interpreter)

add_subdirectory(support)
add_subdirectory(random)
add_subdirectory(language)
add_subdirectory(engine)
add_subdirectory(rewrite)
add_subdirectory(editing)
add_subdirectory(simulate)
add_subdirectory(teaching)
add_subdirectory(verify)
add_subdirectory(runtime)
add_subdirectory(measure)
add_subdirectory(optimize)
add_subdirectory(exchange)
add_subdirectory(workspace)
add_subdirectory(samples)
add_subdirectory(widgets)
add_subdirectory(released)
add_subdirectory(system)
add_subdirectory(fuzz)
add_subdirectory(benchmarks)

# Program files with their expectations beside them, through the command line.
add_test(NAME cases COMMAND Python3::Interpreter ${CMAKE_CURRENT_SOURCE_DIR}/check-cases --perdix $<TARGET_FILE:perdix>)
math(EXPR cases_seconds "3 * ${PERDIX_TEST_SECONDS}")
set_tests_properties(cases PROPERTIES TIMEOUT ${cases_seconds})
