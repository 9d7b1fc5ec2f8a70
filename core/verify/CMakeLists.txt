perdix_add_layer(
    USES simulate
    SOURCES
        budget.cpp
        checks.cpp
        concrete_run.cpp
        influence.cpp
        matching_runs.cpp
        moves.cpp
        parcels.cpp
        properties.cpp
        search.cpp
        state_space.cpp
        tick_memo.cpp
        verify.cpp)
