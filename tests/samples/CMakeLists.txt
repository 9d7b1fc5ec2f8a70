perdix_add_suites(core_tests paxos_schedules_test two_phase_commit_test ALONE paxos_test samples_test)
target_sources(core_tests PRIVATE paxos_support.cpp)

perdix_add_test(evaluation_test ALONE COMMAND Python3::Interpreter ${CMAKE_CURRENT_SOURCE_DIR}/evaluation_test.py)
perdix_add_test(planted_bugs_test COMMAND Python3::Interpreter -B ${CMAKE_CURRENT_SOURCE_DIR}/planted_bugs_test.py)
