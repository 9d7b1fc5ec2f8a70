set(PERDIX_TEST_SECONDS 300 CACHE STRING "How long one suite may take")

find_package(Python3 3.11 REQUIRED COMPONENTS Interpreter)

set(PERDIX_BIN_DIR ${CMAKE_RUNTIME_OUTPUT_DIRECTORY})
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests/bin)

# perdix_add_test(NAME [ALONE] COMMAND WORD…) registers a test with CTest. Tests run side by side, except those marked
# ALONE. They start nodes as real processes, which miss their deadlines on a busy machine.
function(perdix_add_test name)
    cmake_parse_arguments(PARSE_ARGV 1 ARG ALONE "" COMMAND)
    add_test(NAME ${name} COMMAND ${ARG_COMMAND})
    # Paths come through the environment, so that test objects are the same in every clone and ccache can share them.
    set_tests_properties(${name} PROPERTIES TIMEOUT ${PERDIX_TEST_SECONDS} RUN_SERIAL ${ARG_ALONE} ENVIRONMENT
        "PERDIX_SOURCE_DIR=${PROJECT_SOURCE_DIR};PERDIX_BIN_DIR=${PERDIX_BIN_DIR};QT_QPA_PLATFORM=offscreen;XDG_CACHE_HOME=${PROJECT_BINARY_DIR}/tests/cache;QTEST_FUNCTION_TIMEOUT=${PERDIX_TEST_SECONDS}000")
endfunction()

# perdix_add_suites(PROGRAM NAME… [ALONE NAME…]) compiles each NAME.cpp into the program, and registers its suite.
function(perdix_add_suites program)
    cmake_parse_arguments(PARSE_ARGV 1 ARG "" "" ALONE)
    foreach(name IN LISTS ARG_UNPARSED_ARGUMENTS ARG_ALONE)
        target_sources(${program} PRIVATE ${name}.cpp)
        perdix_add_test(${name} COMMAND ${program} ${name})
    endforeach()
    if(ARG_ALONE)
        set_tests_properties(${ARG_ALONE} PROPERTIES RUN_SERIAL ON)
    endif()
endfunction()

add_executable(core_tests support/core_main.cpp)
set_target_properties(core_tests PROPERTIES AUTOMOC ON)
target_link_libraries(core_tests PRIVATE perdix_test_suites perdix_test_random perdix_fuzz_targets perdix_module_host)
# The engine has names like `slots`, which Qt would define as macros.
target_compile_definitions(core_tests PRIVATE QT_NO_KEYWORDS)
add_dependencies(core_tests perdix perdix-draw perdix-plot)

add_subdirectory(support)
add_subdirectory(random)
add_subdirectory(language)
add_subdirectory(rewrite)
add_subdirectory(editing)
add_subdirectory(engine)
add_subdirectory(runtime)
add_subdirectory(simulate)
add_subdirectory(verify)
add_subdirectory(generate)
add_subdirectory(lockstep)
add_subdirectory(measure)
add_subdirectory(optimize)
add_subdirectory(exchange)
add_subdirectory(teaching)
add_subdirectory(workspace)
add_subdirectory(samples)
add_subdirectory(widgets)
add_subdirectory(released)
add_subdirectory(system)
add_subdirectory(fuzz)
add_subdirectory(benchmarks)

perdix_build_in_units(core_tests TOGETHER
    "language rewrite editing engine" "simulate verify samples" "runtime measure"
    "optimize exchange teaching workspace fuzz support")
perdix_share_precompiled_headers(TARGETS core_tests HEADERS <QJsonObject> <QProcess> <QTemporaryDir> <QTest>)

# Program files with their expectations beside them, through the command line.
perdix_add_test(cases ALONE
    COMMAND Python3::Interpreter ${CMAKE_CURRENT_SOURCE_DIR}/check-cases --perdix $<TARGET_FILE:perdix>)
math(EXPR cases_seconds "3 * ${PERDIX_TEST_SECONDS}")
set_tests_properties(cases PROPERTIES TIMEOUT ${cases_seconds})
