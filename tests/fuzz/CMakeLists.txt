add_library(perdix_fuzz_targets STATIC lines_target.cpp log_target.cpp text_targets.cpp wire_target.cpp)
target_link_libraries(perdix_fuzz_targets PUBLIC perdix_test_support)

perdix_add_suites(core_tests findings_test)

# Only libFuzzer's own main can link this, so other builds just compile it.
add_library(perdix_fuzz_entry OBJECT entry.cpp)
target_link_libraries(perdix_fuzz_entry PUBLIC perdix_fuzz_targets)
option(PERDIX_FUZZER "Build the fuzzer, which needs Clang" OFF)
if(PERDIX_FUZZER)
    # Tracing comparisons would slow every other test in this build severalfold, and words.dict does its job.
    get_target_property(layers perdix_core PERDIX_LAYERS)
    foreach(layer IN LISTS layers)
        target_compile_options(${layer} PRIVATE -fsanitize=fuzzer-no-link -fno-sanitize-coverage=trace-cmp)
    endforeach()
    add_executable(fuzzer)
    target_link_libraries(fuzzer PRIVATE perdix_fuzz_entry)
    target_link_options(fuzzer PRIVATE -fsanitize=fuzzer)
    set_target_properties(fuzzer PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PERDIX_BIN_DIR})
endif()
