add_library(perdix_test_random STATIC
    changing_programs.cpp
    component_writer.cpp
    feedback.cpp
    idioms.cpp
    keyed_programs.cpp
    logic_programs.cpp
    messages.cpp
    motifs.cpp
    peer_protocols.cpp
    protocols.cpp
    reference.cpp
    routed_programs.cpp
    rule_body.cpp
    sketch.cpp
    steps.cpp
    trial.cpp)
target_link_libraries(perdix_test_random PUBLIC perdix_test_support)
perdix_build_in_units(perdix_test_random)
