#include "widgets/document/wording.h"

#include <QObject>
#include <algorithm>

#include "core/language/overloaded.h"
#include "widgets/common/text.h"
#include "widgets/document/snapshot.h"

namespace perdix {
namespace {

QString quoted(const StepWord& word) {
    return '`' + toQString(word.text) + '`';
}

QString keySuffix(const PartitionStep& step) {
    return step.key ? QObject::tr(" by %1").arg(quoted(step.key->attribute)) : QString();
}

void addOnce(std::vector<std::string>& names, const std::string& name) {
    if (std::ranges::find(names, name) == names.end()) names.push_back(name);
}

}  // namespace

QString titleOf(const Candidate& candidate) {
    return std::visit(
        Overloaded{[](const SplitStep& step) { return QObject::tr("Split %1").arg(quoted(step.rule.relation)); },
                   [&](const DecoupleStep& step) {
                       return QObject::tr("Decouple %1")
                           .arg(step.rules.size() == 1 ? quoted(step.rules.front().relation)
                                                       : countOf(candidate.judgement.rules.size(), "rule"));
                   },
                   [](const PartitionStep& step) { return QObject::tr("Partition") + keySuffix(step); }},
        candidate.step);
}

QString detailOf(const Candidate& candidate, const CheckedProgram& program) {
    std::vector<std::string> names;
    if (std::holds_alternative<PartitionStep>(candidate.step)) {
        for (const Key& key : candidate.judgement.keys) {
            const Relation& relation = program.relations[key.relation];
            addOnce(names, relation.name + '.' + relation.attributes[key.column].name);
        }
        return names.empty() ? QString() : QObject::tr("Keyed by %1.").arg(toQString(quotedList(names)));
    }
    if (std::holds_alternative<SplitStep>(candidate.step)) {
        return QObject::tr("The broadcast can then move alone.");
    }
    for (const RuleRef rule : candidate.judgement.rules) addOnce(names, program.rule(rule).head.name);
    return names.empty() ? QString() : QObject::tr("Moves %1 to a new component.").arg(toQString(quotedList(names)));
}

QString titleOf(const Step& step) {
    return std::visit(
        Overloaded{[](const SplitStep& split) {
                       return QObject::tr("Split %1 in %2").arg(quoted(split.rule.relation), quoted(split.component));
                   },
                   [](const DecoupleStep& decouple) {
                       return QObject::tr("Decouple %1 from %2").arg(quoted(decouple.into), quoted(decouple.component));
                   },
                   [](const PartitionStep& partition) {
                       return QObject::tr("Partition %1 into %2")
                                  .arg(quoted(partition.component), QString::number(partition.count)) +
                              keySuffix(partition);
                   }},
        step);
}

QString warningAbout(const Variant& variant) {
    std::vector<std::string> steps;
    for (const ForcedStep& forced : variant.folded().syntax.forcedSteps) steps.push_back(forced.step);
    if (steps.empty()) return {};
    return QObject::tr("Unsafe: this program may give wrong answers. Applied though refused: %1.")
        .arg(toQString(quotedList(steps)));
}

QString markedIfUnsafe(const QString& name, const Variant& variant) {
    return isUnsafe(variant) ? QObject::tr("%1 (unsafe)").arg(name) : name;
}

QString reasonOf(const Diagnostics& diagnostics) {
    const auto error = std::ranges::min_element(diagnostics, {}, &Diagnostic::severity);
    return error == diagnostics.end() ? QString() : asSentence(error->message);
}

QString withoutBackticks(QString text) {
    return text.remove('`');
}

}  // namespace perdix
