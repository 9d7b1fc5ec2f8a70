target_sources(perdix_core PRIVATE
    allocation.cpp
    cost_model.cpp
    fact_rates.cpp
    fact_sample.cpp
    hops.cpp
    key_spread.cpp
    keying.cpp
    lineage.cpp
    observations.cpp
    profiling.cpp
    reasons.cpp
    search.cpp
    step_gain.cpp
    structures.cpp
    unit_costs.cpp
    work_table.cpp)
