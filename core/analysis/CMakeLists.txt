target_sources(perdix_core PRIVATE
    analyses.cpp
    clock_use.cpp
    count_bounds.cpp
    dataflow.cpp
    dependencies.cpp
    equalities.cpp
    growth.cpp
    idleness.cpp
    key_constraints.cpp
    key_search.cpp
    lifetimes.cpp
    meetings.cpp
    multiplicity.cpp
    repeats.cpp
    usage.cpp
    value_flow.cpp)
