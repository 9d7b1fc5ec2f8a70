perdix_add_layer(
    USES analysis
    TOGETHER "engine compile" "evaluate store"
    SOURCES
        compile/component_compiler.cpp
        compile/fusion.cpp
        compile/goals.cpp
        compile/join_order.cpp
        compile/rule_compiler.cpp
        compile/search_planner.cpp
        compile/transience.cpp
        crypto.cpp
        demands.cpp
        deployment.cpp
        encoding.cpp
        evaluate/aggregator.cpp
        evaluate/builtin_pipes.cpp
        evaluate/conclusion_pipes.cpp
        evaluate/dispatcher.cpp
        evaluate/evaluator.cpp
        evaluate/folds.cpp
        evaluate/materialised_rules.cpp
        evaluate/pipeline.cpp
        evaluate/recursion.cpp
        evaluate/rule_runner.cpp
        evaluate/scan_pipes.cpp
        executable.cpp
        heap.cpp
        interruption.cpp
        node.cpp
        query.cpp
        rule_meter.cpp
        store/effort.cpp
        store/ledger.cpp
        store/snapshot.cpp
        store/store.cpp
        store/table.cpp)
target_link_libraries(perdix_engine PRIVATE OpenSSL::Crypto PkgConfig::xxhash)
