#include "widgets/report/report_html.h"

#include <QFile>
#include <QObject>

#include "widgets/common/text.h"
#include "widgets/document/wording.h"

namespace perdix::widgets {
namespace {

/// `style` is a class of resources/report.css.
QString element(const QString& tag, const QString& html, const QString& style = {}) {
    const QString opening = style.isEmpty() ? tag : tag + " class=\"" + style + '"';
    return '<' + opening + '>' + html + "</" + tag + ">\n";
}

QString paragraph(const QString& text, const QString& style = {}) {
    return text.isEmpty() ? text : element("p", markup(text), style);
}

QString listing(const QString& code) {
    return element("pre", code.toHtmlEscaped());
}

QString section(const QString& title, const QString& html) {
    return element("h2", markup(title)) + html;
}

QString figureOf(const ReportPicture& picture) {
    // Shrunk to the page, it could not be read.
    constexpr int widestToShrink = 1500;
    const bool scrolls = picture.width > widestToShrink;
    const QString image =
        QString(R"(<img width="%1" %2alt="%3" src="data:image/png;base64,%4">)")
            .arg(QString::number(picture.width), scrolls ? R"(style="max-width: none" )" : "",
                 withoutBackticks(picture.caption).toHtmlEscaped(), QString::fromLatin1(picture.png.toBase64()));
    return element("figure", element("figcaption", markup(picture.caption)) +
                                 (scrolls ? R"(<div style="overflow-x: auto">)" + image + "</div>" : image));
}

QString findingsOf(const Judgement& judgement) {
    QString items;
    if (!judgement.holds()) {
        for (const Blocker& place : judgement.blockers)
            items += element("li", markup(asSentence(place.reason)), "failed");
        QString reasons;
        for (const Objection& objection : judgement.objections)
            reasons += element("li", markup(asSentence(objection.reason)), "failed");
        return element("ul", items, "conditions") + element("details", element("summary", QObject::tr("Every reason")) +
                                                                           element("ul", reasons, "conditions"));
    }
    for (const Condition condition : relevantConditions(judgement)) {
        QString reasons;
        for (const Evidence& evidence : judgement.evidence) {
            if (evidence.condition == condition) reasons += paragraph(asSentence(evidence.reason), "quiet");
        }
        items += element("li", markup(asSentence(describe(condition))) + reasons, "met");
    }
    return element("ul", items, "conditions");
}

QString stepOf(const StepReport& step) {
    const Reasoning& reasoning = step.reasoning;
    const rewrite::Stage& stage = reasoning.snapshot->stages[*reasoning.stage];
    QString html = element("h3", markup(QString("%1. %2").arg(QString::number(*reasoning.stage + 1),
                                                              titleOf(reasoning.step, reasoning.judgement)))) +
                   listing(toQString(toString(stage.variant ? reasoning.step : stage.chosen.step)));
    if (!reasoning.errors.empty())
        return html + paragraph(QObject::tr("Skipped. %1").arg(reasonOf(reasoning.errors)), "danger");
    const Judgement& judgement = *reasoning.judgement;
    if (stage.variant) {
        html +=
            paragraph(summaryOf(judgement)) +
            paragraph(QObject::tr("%1. It leaves %2.")
                          .arg(nameOfRewrite(judgement.kind), countOf(stage.variant->expanded()->nodeCount(), "node")),
                      "quiet") +
            paragraph(stage.refused ? QObject::tr("Unsafe: it was applied though it is refused.") : QString(),
                      "danger") +
            paragraph(noteOnLastStep(*stage.variant), "caution");
    } else {
        html += paragraph(QObject::tr("Skipped. %1").arg(summaryOf(judgement)), "danger");
    }
    html += findingsOf(judgement) + paragraph(step.problem, "caution");
    for (const ReportPicture& picture : step.pictures) html += figureOf(picture);
    return html;
}

QString stepsOf(const std::vector<StepReport>& steps) {
    if (steps.empty()) return paragraph(QObject::tr("No step was applied."), "quiet");
    QString html;
    for (const StepReport& step : steps) html += stepOf(step);
    return html;
}

QString verdictOf(const std::optional<workspace::StoredVerdict>& verdict) {
    if (!verdict) return paragraph(QObject::tr("The checker was not run on this program."), "quiet");
    QString notes;
    for (const std::string& note : verdict->notes) notes += element("li", markup(toQString(note)));
    const char* style = verdict->verdict == Verdict::Different   ? "danger"
                        : verdict->verdict == Verdict::Undecided ? "caution"
                                                                 : "";
    return paragraph(toQString(verdict->summary), style) +
           paragraph(QObject::tr("States explored: %1.").arg(toQString(formatCount(verdict->states)))) +
           element("ul", notes, "quiet");
}

QString performanceOf(const ReportContent& content) {
    if (!content.run) return paragraph(QObject::tr("This program was not measured."), "quiet");
    QString html = element("p", element("strong", markup(content.run->figure)) + markup(content.run->meaning));
    for (const QString& caveat : content.run->caveats) html += paragraph(caveat, "caution");
    return content.plot ? html + figureOf(*content.plot) : html;
}

QString styleSheet() {
    QFile file(":/report.css");
    return file.open(QFile::ReadOnly) ? QString::fromUtf8(file.readAll()) : QString();
}

}  // namespace

QString htmlOf(const ReportContent& content) {
    const DocumentSnapshot& snapshot = *content.snapshot;
    const QString title = QString("%1: %2").arg(toQString(snapshot.source->path.filename().string()),
                                                markedIfUnsafe(currentName(snapshot), snapshot.current));
    const QString size = QObject::tr("From %1 to %2, in %3. Written by Perdix.")
                             .arg(countOf(snapshot.original.expanded()->nodeCount(), "node"),
                                  QString::number(snapshot.current.expanded()->nodeCount()),
                                  countOf(snapshot.current.steps().size(), "step"));
    QString graphs;
    for (const ReportPicture& graph : content.graphs) graphs += figureOf(graph);
    const QString body =
        element("h1", title.toHtmlEscaped()) + paragraph(size, "quiet") +
        paragraph(warningAbout(snapshot.current), "danger") + paragraph(noteOnAllSteps(snapshot.current), "caution") +
        section(QObject::tr("Dataflow"), graphs) + section(QObject::tr("Steps"), stepsOf(content.steps)) +
        section(QObject::tr("Verdict"), verdictOf(content.verdict)) +
        section(QObject::tr("Performance"), performanceOf(content)) +
        section(QObject::tr("The final program"), listing(snapshot.printed));
    const QString head = R"(<meta charset="utf-8"><meta name="viewport" content="width=device-width">)" +
                         element("title", title.toHtmlEscaped()) + element("style", styleSheet());
    return "<!DOCTYPE html>\n<html lang=\"en\">\n" + element("head", head) + element("body", body) + "</html>\n";
}

}  // namespace perdix::widgets
