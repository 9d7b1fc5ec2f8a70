#include "widgets/verdict/verdict_text.h"

#include <QObject>

#include "core/measure/measurement.h"
#include "widgets/common/text.h"

namespace perdix::widgets {
namespace {

/// These start notes in workspaces, by which a recalled verdict gets its look back. They must never change.
constexpr QLatin1String untestedNote("Not put to the test: ");
constexpr QLatin1String cautionNote("Caution: ");

QString headingOf(Flaw flaw) {
    switch (flaw) {
    case Flaw::NewHistory:
    case Flaw::NewOutcome: return QObject::tr("Different");
    case Flaw::BrokenProperty: return QObject::tr("A property is broken");
    case Flaw::Failure: return QObject::tr("A calculation fails");
    case Flaw::LateLog: return QObject::tr("A log comes too late");
    case Flaw::Livelock: return QObject::tr("It never goes quiet");
    case Flaw::Unreached: return QObject::tr("Something never happens");
    case Flaw::Starvation: break;
    }
    return QObject::tr("An answer never comes");
}

/// Gives the text its standing and its heading, once it has its lists.
VerdictText withHeading(VerdictText text, const Verification& found, bool compares) {
    if (found.verdict == Verdict::Undecided) {
        text.heading = QObject::tr("Undecided");
    } else if (found.verdict == Verdict::Different) {
        text.standing = Standing::Flaw;
        text.heading =
            found.counterexample ? headingOf(found.counterexample->flaw) : QObject::tr("A counterexample was found");
    } else {
        const bool weak = !text.untested.isEmpty() || !text.cautions.isEmpty();
        text.standing = weak ? Standing::WeakPass : Standing::Pass;
        text.heading = compares ? QObject::tr("Equivalent") : QObject::tr("Properties hold");
        if (weak) text.heading = QObject::tr("%1, as far as tested").arg(text.heading);
    }
    return text;
}

/// " (line 3)", with the name of an included file. Empty for no place.
QString placeOf(const SourceRange& range, const DocumentSnapshot& snapshot) {
    if (!range.known()) return {};
    const int line = range.start().line;
    if (range.file == snapshot.source) return QObject::tr(" (line %1)").arg(line);
    return QObject::tr(" (%1, line %2)").arg(toQString(range.file->path.filename().string())).arg(line);
}

QString statusOf(const CheckedProperty& property) {
    if (property.status == PropertyStatus::Held) return QObject::tr("Held");
    if (property.status == PropertyStatus::Undecided) return QObject::tr("Undecided");
    if (!property.inOther || property.inOriginal == property.inOther) return QObject::tr("Broken");
    return property.inOriginal == PropertyStatus::Broken ? QObject::tr("Broken in the original")
                                                         : QObject::tr("Broken by the steps");
}

PropertyText textOf(const CheckedProperty& property, const DocumentSnapshot& snapshot) {
    const QString name = toQString(property.name);
    QString text = statusOf(property) + ": " + (name.startsWith('.') ? '`' + name + '`' : name) +
                   placeOf(property.range, snapshot);
    if (!property.reason.empty()) text += '\n' + asSentence(property.reason);
    return {property.status, text};
}

QString summaryOf(const Verification& found) {
    QString text =
        toQString(found.summary) + '\n' + QObject::tr("States explored: %1.").arg(toQString(formatCount(found.states)));
    if (!found.counterexample || found.counterexample->flaw == Flaw::Unreached) return text;
    return text + ' ' +
           (found.counterexample->shortest ? QObject::tr("This is a shortest counterexample.")
                                           : QObject::tr("There may be a shorter counterexample."));
}

QStringList cautionsOf(const Verification& found, const DocumentSnapshot& snapshot) {
    QStringList cautions;
    if (rewrite::isUnsafe(snapshot.current) && found.verdict != Verdict::Different) {
        cautions << QObject::tr(
            "The program is still unsafe: other `.send` lines may show what the forced step breaks.");
    }
    if (snapshot.skippedSteps() > 0)
        cautions << QObject::tr("This leaves out %1.").arg(countOf(snapshot.skippedSteps(), "skipped step"));
    for (const Diagnostic& warning : found.warnings) cautions << asSentence(warning.message);
    for (const Counterexample& further : found.furtherCounterexamples) {
        if (further.flaw == Flaw::BrokenProperty || further.flaw == Flaw::Unreached) continue;
        cautions << (further.side == Side::Original ? QObject::tr("Also, in a run of the original, %1.")
                                                    : QObject::tr("Also, in a run of the rewritten program, %1."))
                        .arg(toQString(further.explanation));
    }
    return cautions;
}

}  // namespace

VerdictText textOf(const Verification& found, const DocumentSnapshot& checked) {
    VerdictText text{.summary = summaryOf(found), .cautions = cautionsOf(found, checked)};
    for (const CheckedProperty& property : found.properties) text.properties.push_back(textOf(property, checked));
    for (const Unexercised& gap : found.unexercised)
        text.untested << asSentence(gap.explanation + placeOf(gap.range, checked).toStdString());
    for (const std::string& bound : found.bounds) text.bounds << toQString(bound);
    for (const UsedReduction& reduction : found.reductions) text.reductions << toQString(reduction.explanation);
    return withHeading(std::move(text), found, checked.rewritten());
}

VerdictText textOf(const workspace::StoredVerdict& verdict) {
    const Verification found{verdict.verdict, verdict.summary, verdict.states};
    VerdictText text{.summary = summaryOf(found)};
    for (const std::string& stored : verdict.notes) {
        const QString note = toQString(stored);
        if (note.startsWith(untestedNote)) {
            text.untested << note.sliced(untestedNote.size());
        } else if (note.startsWith(cautionNote)) {
            text.cautions << note.sliced(cautionNote.size());
        } else {
            text.bounds << note;
        }
    }
    return withHeading(std::move(text), found, !verdict.recipe.empty());
}

workspace::StoredVerdict recordOf(const Verification& found, const DocumentSnapshot& checked) {
    workspace::StoredVerdict verdict{checked.source->text, printRecipe(checked.current.steps()), found.verdict,
                                     found.summary, found.states};
    const VerdictText text = textOf(found, checked);
    const auto note = [&](QString line) { verdict.notes.push_back(line.replace('\n', ". ").toStdString()); };
    for (const QString& caution : text.cautions) note(cautionNote + caution);
    for (const QString& gap : text.untested) note(untestedNote + gap);
    for (const PropertyText& property : text.properties) note(property.text);
    for (const QString& bound : text.bounds) note(bound);
    verdict.included = checked.included;
    return verdict;
}

}  // namespace perdix::widgets
