# Built with the tests so that they stay whole, but never run by them: a test must not depend on time.
add_library(perdix_large_programs STATIC large_programs.cpp)
target_link_libraries(perdix_large_programs PUBLIC perdix::core)

add_executable(analysis_benchmark analysis_benchmark.cpp)
target_link_libraries(analysis_benchmark PRIVATE perdix_large_programs)

add_executable(window_benchmark window_benchmark.cpp)
target_link_libraries(window_benchmark PRIVATE perdix_large_programs perdix_widgets Qt6::Test)
target_compile_definitions(window_benchmark PRIVATE PERDIX_BIN_DIR="$<TARGET_FILE_DIR:perdix>")
add_dependencies(window_benchmark perdix-layout)

add_executable(by_hand by_hand.cpp)
add_executable(engine_benchmark engine_benchmark.cpp)
target_link_libraries(engine_benchmark PRIVATE perdix_test_support)
target_compile_definitions(engine_benchmark PRIVATE
    PERDIX_SOURCE_DIR="${PROJECT_SOURCE_DIR}" PERDIX_BINARY="$<TARGET_FILE:perdix>" BY_HAND_BINARY="$<TARGET_FILE:by_hand>")
add_dependencies(engine_benchmark by_hand perdix)

add_executable(optimize_benchmark optimize_benchmark.cpp)
target_link_libraries(optimize_benchmark PRIVATE perdix_test_support)
target_compile_definitions(optimize_benchmark PRIVATE PERDIX_BINARY="$<TARGET_FILE:perdix>")
add_dependencies(optimize_benchmark perdix)

add_executable(serve_benchmark serve_benchmark.cpp)
target_link_libraries(serve_benchmark PRIVATE perdix_test_support nlohmann_json::nlohmann_json)
target_compile_definitions(serve_benchmark PRIVATE
    PERDIX_SOURCE_DIR="${PROJECT_SOURCE_DIR}" PERDIX_BINARY="$<TARGET_FILE:perdix>")
add_dependencies(serve_benchmark perdix)
