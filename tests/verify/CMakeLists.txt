perdix_add_suites(core_tests
    agreement_test cross_check_test flaws_test properties_test random_search_test reductions_agree_test reductions_test
    restart_test verdict_test verify_test)
