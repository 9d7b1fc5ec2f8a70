perdix_add_layer(
    USES language
    SOURCES
        analyses.cpp
        clock_use.cpp
        co_partitioning.cpp
        count_bounds.cpp
        dataflow.cpp
        dependencies.cpp
        equalities.cpp
        growth.cpp
        idleness.cpp
        induction/idle_proofs.cpp
        induction/overlap.cpp
        induction/smt.cpp
        induction/symbolic_match.cpp
        induction/symbolic_ticks.cpp
        induction/vocabulary.cpp
        key_constraints.cpp
        key_search.cpp
        lifetimes.cpp
        mechanisms.cpp
        multiplicity.cpp
        repeats.cpp
        usage.cpp
        value_flow.cpp)
target_link_libraries(perdix_analysis PRIVATE PkgConfig::z3)
