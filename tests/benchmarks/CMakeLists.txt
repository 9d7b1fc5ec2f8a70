# Built with the tests so that they stay whole, but never run by them: a test must not depend on time.
add_executable(analysis_benchmark analysis_benchmark.cpp)
set_target_properties(analysis_benchmark PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests/bin)
target_link_libraries(analysis_benchmark PRIVATE perdix::core)

add_executable(by_hand by_hand.cpp)
add_executable(engine_benchmark engine_benchmark.cpp)
set_target_properties(by_hand engine_benchmark PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests/bin)
target_link_libraries(engine_benchmark PRIVATE perdix_test_support)
target_compile_definitions(engine_benchmark PRIVATE
    PERDIX_SOURCE_DIR="${PROJECT_SOURCE_DIR}" PERDIX_BINARY="$<TARGET_FILE:perdix>" BY_HAND_BINARY="$<TARGET_FILE:by_hand>")
add_dependencies(engine_benchmark by_hand perdix)
