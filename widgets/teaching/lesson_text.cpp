#include "widgets/teaching/lesson_text.h"

#include <QRegularExpression>
#include <QUrl>

#include "widgets/common/glossary.h"
#include "widgets/common/text.h"
#include "widgets/theme/theme.h"

namespace perdix::widgets {
namespace {

constexpr QLatin1String controlScheme("control:");
constexpr QLatin1String manualScheme("manual:");

/// Stars count only around words, so that an older lesson's `2 * 3` stays as it is.
const QRegularExpression& inlineMarks() {
    static const QRegularExpression marks(
        R"(`(?<code>[^`]*)`|\[\[(?<label>[^\]|]+)(?:\|(?<control>[^\]]+))?\]\]|)"
        R"((?<![\w*])\*\*(?<bold>\S(?:[^*]*\S)?)\*\*(?!\w)|(?<![\w*])\*(?<term>\w(?:[^*`]*[^\s*`])?)\*(?!\w))");
    return marks;
}

ControlName parseControlName(const QString& text) {
    const qsizetype slash = text.indexOf('/');
    return {slash < 0 ? QString() : text.left(slash), text.mid(slash + 1)};
}

QString controlIn(const QRegularExpressionMatch& mark) {
    return mark.captured(mark.hasCaptured(u"control") ? "control" : "label");
}

QString linkMarkup(QLatin1String scheme, const QString& target, const QString& style, const QString& html) {
    return QString("<a href='%1%2' style='%3'>%4</a>").arg(scheme, QUrl::toPercentEncoding(target), style, html);
}

QString termMarkup(const QString& term) {
    QString html = "<i>" + term.toHtmlEscaped() + "</i>";
    const GlossaryEntry* entry = lookUpTerm(term);
    if (entry == nullptr) return html;
    return linkMarkup(manualScheme, entry->page, "text-underline-style: dotted; color: " + colors().text.name(), html);
}

QString inlineMarkup(const QString& text) {
    QString html;
    qsizetype done = 0;
    for (const QRegularExpressionMatch& mark : inlineMarks().globalMatch(text)) {
        html += text.mid(done, mark.capturedStart() - done).toHtmlEscaped();
        done = mark.capturedEnd();
        if (mark.hasCaptured(u"code")) {
            html += codeMarkup(mark.captured("code"));
        } else if (mark.hasCaptured(u"bold")) {
            html += "<b>" + markup(mark.captured("bold")) + "</b>";
        } else if (mark.hasCaptured(u"term")) {
            html += termMarkup(mark.captured("term"));
        } else {
            const QString style = "text-decoration: none; font-weight: bold; color: " + colors().accent.name();
            html += linkMarkup(controlScheme, controlIn(mark), style, markup(mark.captured("label")));
        }
    }
    return html + text.mid(done).toHtmlEscaped();
}

std::optional<QString> targetOfLink(const QString& link, QLatin1String scheme) {
    if (!link.startsWith(scheme)) return std::nullopt;
    return QUrl::fromPercentEncoding(link.mid(scheme.size()).toUtf8());
}

}  // namespace

QString lessonMarkup(std::string_view text) {
    static const QRegularExpression item(R"(^(-|\d+\.) )");
    static const QRegularExpression codeLine("^`[^`]*`$");
    const int gap = qRound(magnified(4));
    QString html;
    bool followsLine = false;
    for (const QString& line : toQString(text).split('\n', Qt::SkipEmptyParts)) {
        const QRegularExpressionMatch bullet = item.match(line);
        const bool isLine = bullet.hasMatch() || codeLine.match(line).hasMatch();
        const int above = html.isEmpty() || (isLine && followsLine) ? 0 : gap;
        followsLine = isLine;
        if (bullet.hasMatch()) {
            const QString sign = bullet.captured(1) == "-" ? QString(u'•') : bullet.captured(1);
            html += QString(
                        "<table cellspacing='0' style='margin-top: %1px'><tr><td width='%2'>%3</td><td>%4</td></tr>"
                        "</table>")
                        .arg(QString::number(above), QString::number(4 * gap + 2), sign,
                             inlineMarkup(line.mid(bullet.capturedEnd())));
        } else {
            html += QString("<p style='margin: %1px 0 0 %2px'>%3</p>")
                        .arg(QString::number(above), QString::number(isLine ? 4 * gap : 0), inlineMarkup(line));
        }
    }
    return html;
}

std::vector<ControlName> controlsNamedIn(std::string_view text) {
    std::vector<ControlName> controls;
    const QString whole = toQString(text);
    for (const QRegularExpressionMatch& mark : inlineMarks().globalMatch(whole)) {
        if (mark.hasCaptured(u"label")) controls.push_back(parseControlName(controlIn(mark)));
    }
    return controls;
}

std::optional<ControlName> controlOfLink(const QString& link) {
    const std::optional<QString> target = targetOfLink(link, controlScheme);
    return target ? std::optional(parseControlName(*target)) : std::nullopt;
}

std::optional<QString> manualPageOfLink(const QString& link) {
    return targetOfLink(link, manualScheme);
}

}  // namespace perdix::widgets
