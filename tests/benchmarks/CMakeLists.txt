# Built with the tests so that they stay whole, but never run by them: a test must not depend on time.
add_executable(analysis_benchmark analysis_benchmark.cpp)
set_target_properties(analysis_benchmark PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests/bin)
target_link_libraries(analysis_benchmark PRIVATE perdix::core)
