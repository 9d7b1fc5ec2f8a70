target_sources(perdix_core PRIVATE
    analyses.cpp
    dataflow.cpp
    repeats.cpp
    usage.cpp
    value_flow.cpp)
