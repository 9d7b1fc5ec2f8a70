# The headers of core that are installed: the seven of docs/reference/library.md, and all that they include. Whatever
# these declare is promised to clients, so prefer a forward declaration to a new entry.
set(PERDIX_PUBLIC_HEADERS
    analysis/analyses.h analysis/clock_use.h analysis/dataflow.h analysis/dependencies.h analysis/equalities.h
    analysis/lifetimes.h analysis/repeats.h analysis/usage.h analysis/value_flow.h
    cluster/benchmark.h cluster/clock.h cluster/faults.h cluster/launcher.h cluster/measurement.h cluster/net/contact.h
    cluster/profile.h cluster/run_result.h cluster/settings.h cluster/timeline.h
    deploy/launch_settings.h deploy/launcher.h deploy/run_result.h
    engine/deployment.h engine/executable.h engine/rule_failure.h engine/word.h
    language/builtins.h language/check/binding.h language/checked_program.h language/diagnostic.h language/failure.h
    language/id.h language/key_function.h language/limits.h language/load.h language/printer.h language/source.h
    language/syntax.h language/terms.h language/type.h language/value.h
    measure/benchmark.h measure/faults.h measure/measurement.h measure/settings.h measure/timeline.h
    rewrite/apply.h rewrite/candidates.h rewrite/judgement.h rewrite/recipe.h rewrite/step.h rewrite/variant.h
    runtime/clock.h runtime/net/contact.h runtime/profile.h
    simulate/trace.h simulate/verify/verify.h
    verify/verify.h)
