perdix_add_suites(core_tests account_test conditions_test guarantee_test identity_test idleness_test mechanisms_test placement_test property_test
                  remedies_test replay_test rewrite_test step_faults_test)
math(EXPR property_seconds "3 * ${PERDIX_TEST_SECONDS}")
set_tests_properties(property_test PROPERTIES TIMEOUT ${property_seconds})
