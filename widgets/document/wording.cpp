#include "widgets/document/wording.h"

#include <QObject>
#include <QStringList>
#include <algorithm>

#include "core/language/overloaded.h"
#include "core/language/placement.h"
#include "core/measure/measurement.h"
#include "core/teaching/fact_tree.h"
#include "widgets/common/text.h"
#include "widgets/document/snapshot.h"

namespace perdix::widgets {
namespace {

QString quoted(const StepWord& word) {
    return '`' + toQString(word.text) + '`';
}

/// A step names a calculated key by the attribute that it is calculated from.
QString keySuffix(const PartitionStep& step, std::optional<bool> isCalculated) {
    if (!step.key || (!isCalculated && step.kind == RewriteKind::Partial)) return {};
    const QString attribute = toQString(step.key->attribute.text);
    return (isCalculated.value_or(false) || step.kind == RewriteKind::Dependencies ? QObject::tr(" by `f(%1)`")
                                                                                   : QObject::tr(" by `%1`"))
        .arg(attribute);
}

bool calculatesKeys(const Judgement& judgement) {
    return std::ranges::any_of(judgement.keys, [](const Key& key) { return !key.function.isColumn(); });
}

bool calculatesKeys(const Variant& variant, const std::string& name) {
    const std::optional<ComponentId> component = variant.folded().syntax.findComponent(name);
    const language::Partitioning* partitioning =
        component ? language::partitioningOf(variant.folded(), *component) : nullptr;
    return partitioning != nullptr &&
           !std::ranges::all_of(std::views::values(partitioning->keys), &KeyFunction::isColumn);
}

QString titleOfStep(const Step& step, std::optional<bool> hasCalculatedKey) {
    return std::visit(
        language::Overloaded{
            [](const SplitStep& split) {
                return QObject::tr("Split %1 in %2").arg(quoted(split.rule.relation), quoted(split.component));
            },
            [](const DecoupleStep& decouple) {
                return QObject::tr("Decouple %1 from %2").arg(quoted(decouple.into), quoted(decouple.component));
            },
            [&](const PartitionStep& partition) {
                return QObject::tr("Partition %1 into %2")
                           .arg(quoted(partition.component), QString::number(partition.count)) +
                       keySuffix(partition, hasCalculatedKey);
            }},
        step);
}

/// Empty for no names.
QString sentenceOn(const QString& pattern, const std::vector<std::string>& names) {
    constexpr std::size_t mostNames = 8;
    if (names.size() <= mostNames) return names.empty() ? QString() : pattern.arg(toQString(quotedList(names)));
    QString first;
    for (std::size_t index = 0; index < mostNames - 1; ++index) first += '`' + toQString(names[index]) + "`, ";
    return pattern.arg(
        QObject::tr("%1 and %2 more").arg(first.chopped(2), QString::number(names.size() - mostNames + 1)));
}

void addOnce(std::vector<std::string>& names, const std::string& name) {
    if (std::ranges::find(names, name) == names.end()) names.push_back(name);
}

}  // namespace

QString titleOf(const Candidate& candidate) {
    return std::visit(language::Overloaded{
                          [](const SplitStep& step) { return QObject::tr("Split %1").arg(quoted(step.rule.relation)); },
                          [&](const DecoupleStep& step) {
                              return QObject::tr("Decouple %1")
                                  .arg(step.rules.size() == 1 ? quoted(step.rules.front().relation)
                                                              : countOf(candidate.judgement.rules.size(), "rule"));
                          },
                          [&](const PartitionStep& step) {
                              return QObject::tr("Partition") + keySuffix(step, calculatesKeys(candidate.judgement));
                          }},
                      candidate.step);
}

QString detailOf(const Candidate& candidate, const CheckedProgram& program) {
    if (std::holds_alternative<SplitStep>(candidate.step)) return QObject::tr("The broadcast can then move alone.");
    std::vector<std::string> names;
    const QString kind = asSentence(describe(candidate.judgement.kind)) + ' ';
    if (std::holds_alternative<PartitionStep>(candidate.step)) {
        for (const RelationId id : candidate.judgement.replicated) addOnce(names, program.relations[id].name);
        return (kind + sentenceOn(QObject::tr("Every partition gets %1."), names)).trimmed();
    }
    for (const RuleRef rule : candidate.judgement.rules) addOnce(names, program.rule(rule).head.name);
    return kind + sentenceOn(QObject::tr("Moves %1."), names);
}

QString titleOf(const Step& step, const std::optional<Variant>& after) {
    return titleOfStep(step, after ? std::optional(calculatesKeys(*after, componentOf(step).text)) : std::nullopt);
}

QString titleOf(const Step& step, const std::optional<Judgement>& judgement) {
    return titleOfStep(step, judgement ? std::optional(calculatesKeys(*judgement)) : std::nullopt);
}

QString nameOfRewrite(RewriteKind kind) {
    switch (kind) {
    case RewriteKind::Split: break;
    case RewriteKind::Mutual: return QObject::tr("Mutually independent decoupling");
    case RewriteKind::Functional: return QObject::tr("Functional decoupling");
    case RewriteKind::Monotonic: return QObject::tr("Monotonic decoupling");
    case RewriteKind::StateMachine: return QObject::tr("State-machine decoupling");
    case RewriteKind::Asymmetric: return QObject::tr("Asymmetric decoupling");
    case RewriteKind::Cohash: return QObject::tr("Partitioning by co-hashing");
    case RewriteKind::Dependencies: return QObject::tr("Partitioning with dependencies");
    case RewriteKind::Partial: return QObject::tr("Partial partitioning");
    }
    return QObject::tr("Split of a rule");
}

QString titleOf(const teaching::Figure& figure) {
    return (figure.schematic ? QObject::tr("How `%1` comes about") : QObject::tr("The proof of `%1`"))
        .arg(toQString(figure.trees.front().root.either().relation));
}

QString summaryOf(const Judgement& judgement) {
    return asSentence(judgement.summary);
}

std::vector<Condition> relevantConditions(const Judgement& judgement) {
    std::vector<Condition> conditions;
    for (const Condition condition : judgement.conditions) {
        if (!judgement.vacuous.contains(condition) && std::ranges::count(conditions, condition) == 0)
            conditions.push_back(condition);
    }
    return conditions;
}

QString noteOn(const optimize::StepGain& gain) {
    QStringList costs{gain.addedNodes > 0 ? countOf(gain.addedNodes, "more node") : QObject::tr("no more nodes")};
    if (gain.addedHops > 0) costs << countOf(gain.addedHops, "more hop");
    return QObject::tr("Predicted: %1 the throughput, for %2. `%3` is then the busiest.")
        .arg(toQString(formatSpeedup(gain.factor)), joinedWithAnd(costs), toQString(gain.bottleneck));
}

QString shortNoteOn(const optimize::StepGain& gain) {
    return QObject::tr("%1 for %2")
        .arg(toQString(formatSpeedup(gain.factor)), QString::asprintf("%+d", gain.addedNodes));
}

QString currentName(const DocumentSnapshot& snapshot) {
    if (!snapshot.rewritten()) return QObject::tr("Original");
    const std::string& name = snapshot.tree[snapshot.tree.current].name;
    return name.empty() ? QObject::tr("Rewritten") : toQString(name);
}

QString baselineName(const DocumentSnapshot& snapshot) {
    if (snapshot.baseline().steps().empty()) return QObject::tr("Original");
    const std::string& name = snapshot.tree[snapshot.tree.baseline].name;
    return name.empty() ? QObject::tr("Baseline") : toQString(name);
}

QString noteOn(const Judgement& judgement) {
    QStringList claims;
    for (const Assumption& assumption : judgement.assumptions) claims << toQString(assumption.claim);
    claims.removeDuplicates();
    QStringList sentences;
    if (!claims.isEmpty()) sentences << QObject::tr("Assumes that %1.").arg(claims.join(QObject::tr(", and that ")));
    for (const Caution& caution : judgement.cautions) sentences << toQString(caution.text);
    sentences.removeDuplicates();
    return sentences.join(' ');
}

QString noteOnStep(const Variant& variant, std::size_t index) {
    return noteOn(Judgement{.assumptions = variant.assumptions()[index], .cautions = variant.cautions()[index]});
}

QString noteOnLastStep(const Variant& variant) {
    return variant.steps().empty() ? QString() : noteOnStep(variant, variant.steps().size() - 1);
}

QString noteOnAllSteps(const Variant& variant) {
    Judgement all;
    for (std::size_t index = 0; index < variant.steps().size(); ++index) {
        std::ranges::copy(variant.assumptions()[index], std::back_inserter(all.assumptions));
        std::ranges::copy(variant.cautions()[index], std::back_inserter(all.cautions));
    }
    return noteOn(all);
}

QString warningAbout(const Variant& variant) {
    std::vector<std::string> steps;
    for (const ForcedStep& forced : variant.folded().syntax.forcedSteps) steps.push_back(forced.step);
    if (steps.empty()) return {};
    return QObject::tr("Unsafe: this program may give wrong answers. Applied though refused: %1.")
        .arg(toQString(quotedList(steps)));
}

QString markedIfUnsafe(const QString& name, const Variant& variant) {
    return rewrite::isUnsafe(variant) ? QObject::tr("%1 (unsafe)").arg(name) : name;
}

QString reasonOf(const Diagnostics& diagnostics) {
    const auto error = std::ranges::min_element(diagnostics, {}, &Diagnostic::severity);
    return error == diagnostics.end() ? QString() : asSentence(error->message);
}

QString withoutBackticks(QString text) {
    return text.remove('`');
}

}  // namespace perdix::widgets
