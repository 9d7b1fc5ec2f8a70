#include "core/teaching/goals.h"

#include <algorithm>

#include "core/language/fact_pattern.h"
#include "core/language/overloaded.h"
#include "core/rewrite/cautions.h"

namespace perdix::teaching {
namespace {

std::optional<RewriteKind> kindUsedBy(const Step& step) {
    return std::visit(language::Overloaded{[](const SplitStep&) { return std::optional(RewriteKind::Split); },
                                           [](const auto& other) { return other.kind; }},
                      step);
}

bool hasSteps(const goal::Steps& wanted, const Variant& variant) {
    const auto count = std::ranges::count_if(variant.steps(), [&](const Step& step) {
        return kindUsedBy(step) == wanted.kind && componentOf(step).text == wanted.component;
    });
    return static_cast<std::size_t>(count) >= wanted.count && !rewrite::isUnsafe(variant);
}

bool hasOutput(const goal::Output& wanted, const Trace& trace) {
    const Outcome<language::FactPattern> pattern =
        language::parseFactPattern(trace.executable->program(), makeSource("lesson", wanted.pattern));
    if (!pattern.value) return false;
    return std::ranges::any_of(trace.messages.ids(), [&](MessageId id) {
        return !trace.executable->deployment()[trace.messages[id].to].component &&
               pattern.value->matches(trace.labelOf(id));
    });
}

}  // namespace

bool isMet(const LessonGoal& wanted, const StudentWork& work) {
    const CheckedProgram& program = work.variant.folded();
    return std::visit(language::Overloaded{
                          [&](const goal::Selected& one) {
                              return std::ranges::any_of(work.selected, [&](RuleRef rule) {
                                  return program.rule(rule).head.name == one.relation;
                              });
                          },
                          [&](const goal::Defined& one) {
                              return std::ranges::count(program.relations, one.relation, &Relation::name) > 0;
                          },
                          [&](const goal::Steps& steps) { return hasSteps(steps, work.variant); },
                          [&](goal::Nodes nodes) { return work.variant.expanded()->nodeCount() >= nodes.least; },
                          [&](goal::Forced) { return rewrite::isUnsafe(work.variant); },
                          [&](const goal::Output& output) { return work.trace && hasOutput(output, *work.trace); },
                          [&](goal::Judged judged) { return work.verdict == judged.verdict; },
                          [&](goal::Measured) { return work.measured; },
                      },
                      wanted);
}

}  // namespace perdix::teaching
