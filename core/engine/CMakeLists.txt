target_sources(perdix_core PRIVATE
    aggregator.cpp
    builtin_calls.cpp
    component_compiler.cpp
    crypto.cpp
    deployment.cpp
    encoding.cpp
    evaluator.cpp
    executable.cpp
    goals.cpp
    heap.cpp
    join_order.cpp
    node.cpp
    query.cpp
    rule_compiler.cpp
    rule_meter.cpp
    snapshot.cpp
    table.cpp)
