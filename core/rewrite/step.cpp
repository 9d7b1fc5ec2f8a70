#include "core/rewrite/step.h"

#include <fmt/format.h>

#include "core/language/overloaded.h"

namespace perdix {
namespace {

std::string usingClause(const std::optional<RewriteKind>& kind) {
    return kind ? fmt::format(" using {}", nameOf(*kind)) : "";
}

}  // namespace

std::string_view nameOf(RewriteKind kind) {
    switch (kind) {
    case RewriteKind::Split: return "split";
    case RewriteKind::Mutual: return "mutual";
    case RewriteKind::Functional: return "functional";
    case RewriteKind::Monotonic: return "monotonic";
    case RewriteKind::StateMachine: return "state-machine";
    case RewriteKind::Asymmetric: return "asymmetric";
    case RewriteKind::Dependencies: return "dependencies";
    case RewriteKind::Partial: return "partial";
    case RewriteKind::Cohash: break;
    }
    return "cohash";
}

std::string_view describe(RewriteKind kind) {
    switch (kind) {
    case RewriteKind::Split: return "split into join and broadcast";
    case RewriteKind::Mutual: return "mutually independent";
    case RewriteKind::Functional: return "functional";
    case RewriteKind::Monotonic: return "monotonic";
    case RewriteKind::StateMachine: return "state machine";
    case RewriteKind::Asymmetric: return "asymmetric";
    case RewriteKind::Dependencies: return "by dependencies";
    case RewriteKind::Partial: return "partial";
    case RewriteKind::Cohash: break;
    }
    return "co-hashing";
}

const StepWord& componentOf(const Step& step) {
    return std::visit([](const auto& one) -> const StepWord& { return one.component; }, step);
}

std::string toString(const RuleName& name) {
    return name.ordinal ? fmt::format("{}/{}", name.relation.text, *name.ordinal) : name.relation.text;
}

std::string toString(const KeyName& name) {
    return fmt::format("{}.{}", name.relation.text, name.attribute.text);
}

std::string toString(const Step& step) {
    return std::visit(language::Overloaded{
                          [](const SplitStep& split) {
                              return fmt::format("split {} {} as {}", split.component.text, toString(split.rule),
                                                 split.name.text);
                          },
                          [](const DecoupleStep& decouple) {
                              std::string text = fmt::format("decouple {} into {}{}:", decouple.component.text,
                                                             decouple.into.text, usingClause(decouple.kind));
                              for (const RuleName& rule : decouple.rules) text += " " + toString(rule);
                              return text;
                          },
                          [](const PartitionStep& partition) {
                              const std::optional<KeyName>& key = partition.key;
                              return fmt::format("partition {} {}{}{}", partition.component.text, partition.count,
                                                 usingClause(partition.kind), key ? " on " + toString(*key) : "");
                          },
                      },
                      step);
}

}  // namespace perdix
