target_sources(perdix_core PRIVATE
    analyses.cpp
    clock_use.cpp
    dataflow.cpp
    dependencies.cpp
    key_constraints.cpp
    key_search.cpp
    lifetimes.cpp
    multiplicity.cpp
    repeats.cpp
    usage.cpp
    value_flow.cpp)
