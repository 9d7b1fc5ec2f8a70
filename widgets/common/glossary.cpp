#include "widgets/common/glossary.h"

#include <QFile>
#include <QRegularExpression>
#include <map>

#include "widgets/common/text.h"

namespace perdix::widgets {
namespace {

constexpr qsizetype mostWordsInTerm = 4;

std::map<QString, GlossaryEntry> readGlossary() {
    static const QRegularExpression row(
        R"(^\| (?:\[(?<linked>[^\]]+)\]\((?<page>[^)]+)\)|(?<plain>[^|]+)) \| (?<meaning>.+) \|$)");
    static const QRegularExpression link(R"(\[([^\]]+)\]\([^)]+\))");
    QFile file(":/docs/glossary.md");
    if (!file.open(QFile::ReadOnly)) return {};
    std::map<QString, GlossaryEntry> entries;
    for (const QString& line : QString::fromUtf8(file.readAll()).split('\n')) {
        const QRegularExpressionMatch match = row.match(line);
        if (!match.hasMatch() || match.captured("plain") == "Term") continue;
        const QString title = match.captured("linked") + match.captured("plain");
        const QString page = match.hasCaptured(u"page") ? match.captured("page") : "glossary.md#:" + title;
        const GlossaryEntry entry{title, match.captured("meaning").replace(link, R"(\1)").remove('*'), page};
        for (const QString& term : title.toLower().split(", ")) entries.try_emplace(term, entry);
    }
    return entries;
}

bool isEverydayWord(const QString& word) {
    static const QRegularExpression everyday(
        "^(acceptor|command|cut|head|body|history|input|output|load|mark|match|move|point|step|turn|folded)(e?s)?$",
        QRegularExpression::CaseInsensitiveOption);
    return everyday.match(word).hasMatch();
}

}  // namespace

const GlossaryEntry* lookUpTerm(const QString& term) {
    static const std::map<QString, GlossaryEntry> entries = readGlossary();
    const QString word = term.toLower();
    for (const auto& [plural, singular] : {std::pair{"", ""}, {"s", ""}, {"es", ""}, {"ies", "y"}}) {
        if (!word.endsWith(plural)) continue;
        const auto found = entries.find(word.chopped(static_cast<qsizetype>(qstrlen(plural))) + singular);
        if (found != entries.end()) return &found->second;
    }
    return nullptr;
}

const GlossaryEntry* termAt(const QString& text, int position) {
    static const QRegularExpression word(R"(\w[\w-]*)", QRegularExpression::UseUnicodePropertiesOption);
    QList<QRegularExpressionMatch> words;
    for (const QRegularExpressionMatch& match : word.globalMatch(text)) words << match;
    for (qsizetype length = mostWordsInTerm; length > 0; --length) {
        for (qsizetype first = 0; first + length <= words.size(); ++first) {
            const qsizetype begin = words[first].capturedStart();
            const qsizetype end = words[first + length - 1].capturedEnd();
            if (position < begin || position > end) continue;
            const QString term = text.sliced(begin, end - begin);
            if (const GlossaryEntry* entry = isEverydayWord(term) ? nullptr : lookUpTerm(term)) return entry;
        }
    }
    return nullptr;
}

QString toolTipOf(const GlossaryEntry& entry) {
    return "<b>" + markup(entry.title) + "</b><br>" + markup(entry.meaning + '.');
}

}  // namespace perdix::widgets
