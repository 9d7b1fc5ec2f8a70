perdix_add_suites(core_tests figures_test host_cores_test load_test mix_test
    ALONE processes_test real_properties_test real_restart_test run_test)
