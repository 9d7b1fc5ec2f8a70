target_sources(perdix_core PRIVATE
    descriptor.cpp
    net/bytes.cpp
    net/contact.cpp
    net/doorway.cpp
    net/flow_control.cpp
    net/network.cpp
    net/rows.cpp
    net/ticket.cpp
    node/fact_log.cpp
    node/flow_order.cpp
    node/node_loop.cpp
    node/node_meter.cpp
    node/throttle.cpp
    node/tick_budget.cpp
    node/tick_schedule.cpp
    quiescence.cpp)

set_source_files_properties(net/ticket.cpp TARGET_DIRECTORY perdix_core
    PROPERTIES COMPILE_DEFINITIONS PERDIX_VERSION="${PROJECT_VERSION}")
perdix_optimise_fully(net/rows.cpp node/node_loop.cpp)
