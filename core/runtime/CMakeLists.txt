perdix_add_layer(
    USES engine
    TOGETHER "runtime net" "node wire"
    SOURCES
        descriptor.cpp
        net/acceptor.cpp
        net/contact.cpp
        net/flow_control.cpp
        net/handshake.cpp
        net/join_token.cpp
        net/socket_factory.cpp
        net/transport.cpp
        node/fact_log.cpp
        node/flow_order.cpp
        node/node_loop.cpp
        node/node_meter.cpp
        node/throttle.cpp
        node/tick_budget.cpp
        node/tick_schedule.cpp
        quiescence.cpp
        wire/bytes.cpp
        wire/rows.cpp)
target_compile_definitions(perdix_runtime PRIVATE PERDIX_VERSION="${PROJECT_VERSION}")
