perdix_add_layer(
    USES engine
    TOGETHER "runtime net log" "driver node wire compiled"
    SOURCES
        compiled/compiled_program.cpp
        compiled/handler_node.cpp
        compiled/handlers.cpp
        descriptor.cpp
        driver/activity_tracker.cpp
        driver/cut_through.cpp
        driver/fact_witness.cpp
        driver/log_encoder.cpp
        driver/log_printer.cpp
        driver/node_driver.cpp
        driver/resender.cpp
        driver/tick_guard.cpp
        driver/timer_schedule.cpp
        gateway/client_interface.cpp
        gateway/gateway.cpp
        gateway/json_form.cpp
        gateway/line_socket.cpp
        gateway/lines.cpp
        gateway/listener.cpp
        gateway/sender_columns.cpp
        gateway/text_form.cpp
        local_disk.cpp
        log/log_file.cpp
        log/log_format.cpp
        log/log_reader.cpp
        log/readable_log.cpp
        log/write_ahead_log.cpp
        memory_use.cpp
        net/acceptor.cpp
        net/contact.cpp
        net/flow_control.cpp
        net/handshake.cpp
        net/join_token.cpp
        net/socket_factory.cpp
        net/transport.cpp
        node/flow_order.cpp
        node/node_loop.cpp
        node/node_meter.cpp
        node/throttle.cpp
        node/tick_budget.cpp
        wire/bytes.cpp
        wire/rows.cpp)
target_link_libraries(perdix_runtime PRIVATE nlohmann_json::nlohmann_json OpenSSL::Crypto PkgConfig::xxhash)
target_compile_definitions(perdix_runtime PRIVATE PERDIX_VERSION="${PROJECT_VERSION}")
