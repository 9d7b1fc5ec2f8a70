target_sources(perdix_core PRIVATE
    compile/component_compiler.cpp
    compile/goals.cpp
    compile/join_order.cpp
    compile/passing.cpp
    compile/rule_compiler.cpp
    compile/search_planner.cpp
    crypto.cpp
    deployment.cpp
    encoding.cpp
    evaluate/aggregator.cpp
    evaluate/builtin_pipes.cpp
    evaluate/conclusion_pipes.cpp
    evaluate/evaluator.cpp
    evaluate/folds.cpp
    evaluate/outbox.cpp
    evaluate/pipeline.cpp
    evaluate/recursion.cpp
    evaluate/rule_runner.cpp
    evaluate/scan_pipes.cpp
    evaluate/standing_rules.cpp
    executable.cpp
    heap.cpp
    node.cpp
    query.cpp
    rule_meter.cpp
    store/ledger.cpp
    store/snapshot.cpp
    store/store.cpp
    store/table.cpp)

# The loops over a row's cells are unrolled only at -O3.
file(GLOB hot_sources CONFIGURE_DEPENDS evaluate/*.cpp store/*.cpp)
set_source_files_properties(${hot_sources} TARGET_DIRECTORY perdix_core PROPERTIES COMPILE_OPTIONS $<$<CONFIG:Release>:-O3>)
