perdix_add_layer(
    USES engine
    TOGETHER "simulate proof"
    SOURCES
        deliverable.cpp
        proof/literals.cpp
        proof/proof.cpp
        proof/proof_text.cpp
        proof/prover.cpp
        proof/schematic.cpp
        proof/why_not.cpp
        property_check.cpp
        random_schedule.cpp
        scenario.cpp
        schedule.cpp
        simulation.cpp
        trace.cpp)
