#include "widgets/graph/badges.h"

#include <QObject>
#include <algorithm>

#include "widgets/common/text.h"
#include "widgets/document/wording.h"
#include "widgets/graph/shapes.h"

namespace perdix::widgets {
namespace {

constexpr std::size_t mostBadges = 6;
constexpr qsizetype mostNamesOnBadge = 3;

/// Shortens each name, where eliding the whole could take a backtick away.
QString withShortNames(const QString& text) {
    QStringList pieces = text.split('`');
    for (qsizetype name = 1; name < pieces.size(); name += 2) pieces[name] = shortened(pieces[name], labelFont());
    return pieces.join('`');
}

QString shortListOf(QStringList names) {
    names.removeDuplicates();
    return names.size() <= mostNamesOnBadge ? '`' + names.join("`, `") + '`'
                                            : QString("`%1`, `%2` … `%3`").arg(names[0], names[1], names.last());
}

/// What the title leaves unsaid: the relations that would move, or the inputs that would go to every partition.
QString whatMoves(const Candidate& candidate, const CheckedProgram& program) {
    if (std::holds_alternative<DecoupleStep>(candidate.step)) {
        const QString heads = headsOf(candidate.judgement.rules, program);
        return titleOf(candidate).contains(heads) ? QString() : ": " + heads;
    }
    QStringList inputs;
    for (const RelationId input : candidate.judgement.replicated) inputs << toQString(program.relations[input].name);
    return inputs.isEmpty() ? QString() : QObject::tr(", %1 to all").arg(shortListOf(inputs));
}

/// What sets a rewrite apart from others with its title: its kind, or a rule that it alone moves. Empty if neither
/// does.
QString distinctionOf(const Candidate& own, const std::vector<const Candidate*>& others,
                      const CheckedProgram& program) {
    const auto hasKind = [&](const Candidate* other) { return other->judgement.kind == own.judgement.kind; };
    if (std::ranges::none_of(others, hasKind)) return toQString(nameOf(own.judgement.kind));
    for (const RuleRef rule : own.judgement.rules) {
        const auto moves = [&](const Candidate* other) { return std::ranges::count(other->judgement.rules, rule) > 0; };
        if (std::ranges::none_of(others, moves))
            return QObject::tr("with `%1`").arg(toQString(program.rule(rule).head.name));
    }
    return {};
}

/// No two badges of a component are left with the same text.
void tellApart(std::vector<DiagramBadge>& badges, const CheckedProgram& program) {
    const std::vector<DiagramBadge> plain = badges;
    for (std::size_t index = 0; index < plain.size(); ++index) {
        std::vector<const Candidate*> others;
        for (const DiagramBadge& other : plain) {
            if (&other != &plain[index] && other.label == plain[index].label) others.push_back(&*other.candidate);
        }
        if (others.empty()) continue;
        const QString distinction = withShortNames(distinctionOf(*plain[index].candidate, others, program));
        QString label =
            distinction.isEmpty() ? plain[index].label : QString("%1, %2").arg(plain[index].label, distinction);
        if (std::ranges::count(badges, label, &DiagramBadge::label) > 0) label += QString(" (%1)").arg(index + 1);
        const bool drawnAlike = std::ranges::count(plain, plain[index].text, &DiagramBadge::text) > 1;
        if (drawnAlike) badges[index].text += label.mid(plain[index].label.size());
        badges[index].label = label;
    }
}

}  // namespace

QString headsOf(const std::vector<RuleRef>& rules, const CheckedProgram& program) {
    QStringList names;
    for (const RuleRef rule : rules) names << toQString(program.rule(rule).head.name);
    return shortListOf(names);
}

std::vector<DiagramBadge> badgesOf(int frame, ComponentId component, const std::vector<Candidate>& candidates,
                                   const optimize::StepGains& gains, const CheckedProgram& program) {
    std::vector<DiagramBadge> badges;
    for (const Candidate& candidate : candidates) {
        if (candidate.judgement.component != component) continue;
        const QString title = withShortNames(titleOf(candidate));
        const QString caveat = candidate.judgement.assumptions.empty() ? QString() : QObject::tr(", on an assumption");
        badges.push_back(
            {frame, candidate, title + caveat, title + withShortNames(whatMoves(candidate, program)) + caveat});
    }
    tellApart(badges, program);
    for (DiagramBadge& badge : badges) {
        badge.label = withoutBackticks(badge.label);
        const auto known = gains.find(toString(badge.candidate->step));
        if (known == gains.end()) continue;
        badge.gain = known->second;
        badge.label += " · " + shortNoteOn(known->second);
        badge.text += " · " + shortNoteOn(known->second);
    }
    if (badges.size() > mostBadges) {
        // Unless they are ranked, partitionings come last, and must not be the ones to go.
        const auto partitions = [](const DiagramBadge& badge) {
            return std::holds_alternative<PartitionStep>(badge.candidate->step);
        };
        if (gains.empty()) std::ranges::rotate(badges, std::ranges::find_if(badges, partitions));
        const std::size_t hidden = badges.size() - (mostBadges - 1);
        badges.resize(mostBadges - 1);
        badges.push_back({frame, std::nullopt, QObject::tr("%1 more…").arg(hidden)});
    }
    return badges;
}

}  // namespace perdix::widgets
