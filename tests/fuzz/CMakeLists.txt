add_library(perdix_fuzz_targets STATIC text_targets.cpp wire_target.cpp)
target_link_libraries(perdix_fuzz_targets PUBLIC perdix_test_support)

perdix_add_test(findings_test SOURCES findings_test.cpp LIBRARIES perdix_fuzz_targets)

# Only libFuzzer's own main can link this, so other builds just compile it.
add_library(perdix_fuzz_entry OBJECT entry.cpp)
target_link_libraries(perdix_fuzz_entry PUBLIC perdix_fuzz_targets)
option(PERDIX_FUZZER "Build the fuzzer, which needs Clang" OFF)
if(PERDIX_FUZZER)
    # Tracing comparisons would slow every other test in this build severalfold, and words.dict does its job.
    target_compile_options(perdix_core PRIVATE -fsanitize=fuzzer-no-link -fno-sanitize-coverage=trace-cmp)
    add_executable(fuzzer)
    target_link_libraries(fuzzer PRIVATE perdix_fuzz_entry)
    target_link_options(fuzzer PRIVATE -fsanitize=fuzzer)
endif()
