perdix_add_layer(
    USES generate
    TOGETHER "deploy process"
    SOURCES
        address_file.cpp
        child_process.cpp
        cluster.cpp
        data_folder.cpp
        host_cores.cpp
        host_usage.cpp
        launched_hosts.cpp
        launcher.cpp
        launcher_command.cpp
        launcher_process.cpp
        listed_hosts.cpp
        local_hosts.cpp
        memory_file.cpp
        module_builder.cpp
        node_keeper.cpp
        private_folder.cpp
        process/agent_process.cpp
        process/node_process.cpp
        process/single_node.cpp
        process/supervisor_process.cpp
        quiescence.cpp
        restarts.cpp
        service.cpp
        shipped_program.cpp
        slurm_request.cpp
        supervised_node.cpp
        user_cache.cpp
        watchdog.cpp)
target_link_libraries(perdix_deploy PRIVATE nlohmann_json::nlohmann_json)
