perdix_add_layer(
    USES rewrite simulate verify
    SOURCES
        alignment.cpp
        fact_tree.cpp
        goals.cpp
        lesson.cpp
        lineage.cpp
        proof_folding.cpp
        refutation.cpp
        scenario_runs.cpp
        sketch.cpp
        step_figures.cpp)
