perdix_add_layer(
    USES engine
    TOGETHER "simulate proof"
    SOURCES
        deliverable.cpp
        proof/blockers.cpp
        proof/failed_rule.cpp
        proof/firings.cpp
        proof/literals.cpp
        proof/nearest_group.cpp
        proof/nearest_miss.cpp
        proof/outline.cpp
        proof/outline_text.cpp
        proof/proof.cpp
        proof/prover.cpp
        proof/schematic.cpp
        proof/trace_index.cpp
        proof/why_not.cpp
        property_check.cpp
        random_schedule.cpp
        run_properties.cpp
        scenario.cpp
        schedule.cpp
        simulation.cpp
        trace.cpp)
