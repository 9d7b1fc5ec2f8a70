perdix_add_layer(
    USES editing measure rewrite simulate verify
    TOGETHER "lesson grading"
    SOURCES
        alignment.cpp
        fact_tree.cpp
        grading/answer.cpp
        grading/assignment.cpp
        grading/checks.cpp
        grading/grade.cpp
        grading/grader.cpp
        grading/interface.cpp
        lesson/goal_parser.cpp
        lesson/goals.cpp
        lesson/lesson.cpp
        lesson/lesson_parser.cpp
        lesson/progress.cpp
        lesson/speedup.cpp
        lesson/step_effects.cpp
        lesson/task_state.cpp
        lesson/words.cpp
        lineage.cpp
        proof_folding.cpp
        refutation.cpp
        scenario_runs.cpp
        sketch.cpp
        step_figures.cpp)
target_link_libraries(perdix_teaching PRIVATE nlohmann_json::nlohmann_json)
