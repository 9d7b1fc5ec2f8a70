#include "widgets/help/manual.h"

#include <QFile>
#include <QRegularExpression>

#include "widgets/common/text.h"

namespace perdix::widgets {
namespace {

struct ManualSection {
    ManualEntry entry;
    QString text;
};

std::vector<ManualSection> readSections() {
    static const QRegularExpression heading("^#+ (.+)$");
    std::vector<ManualSection> sections;
    for (const ManualEntry& page : manualContents()) {
        bool isInCode = false;
        for (const QString& line : readManualPage(page.place).value_or(QString()).split('\n')) {
            isInCode = isInCode != line.startsWith("```");
            if (const QRegularExpressionMatch match = heading.match(line); match.hasMatch() && !isInCode) {
                const QString title = match.captured(1).remove('`');
                sections.push_back({{page.place + '#' + anchorOf(title), title, page.title}});
            }
            if (!sections.empty()) sections.back().text += line + ' ';
        }
    }
    return sections;
}

bool containsAll(const QString& text, const QStringList& words) {
    return std::ranges::all_of(words, [&](const QString& word) { return text.contains(word, Qt::CaseInsensitive); });
}

}  // namespace

std::optional<QString> readManualPage(const QString& page) {
    QFile file(":/docs/" + page);
    if (!page.endsWith(".md") || !file.open(QFile::ReadOnly)) return std::nullopt;
    return QString::fromUtf8(file.readAll());
}

std::vector<ManualEntry> manualContents() {
    static const QRegularExpression link(R"(\[([^\]]+)\]\(([\w/-]+\.md)\))");
    std::vector<ManualEntry> pages{{"README.md", QObject::tr("Contents"), {}}};
    QString group;
    for (const QString& line : readManualPage("README.md").value_or(QString()).split('\n')) {
        if (line.startsWith("## ")) group = line.mid(3);
        for (const QRegularExpressionMatch& match : link.globalMatch(line)) {
            std::erase_if(pages, [&](const ManualEntry& page) { return page.place == match.captured(2); });
            pages.push_back({match.captured(2), asSentence(match.captured(1).toStdString()).chopped(1), group});
        }
    }
    return pages;
}

std::vector<ManualEntry> searchManual(const QString& words) {
    static const std::vector<ManualSection> sections = readSections();
    const QStringList wanted = wordsOf(words);
    std::vector<ManualEntry> found;
    for (const bool inHeading : {true, false}) {
        for (const ManualSection& section : sections) {
            if (containsAll(section.entry.title, wanted) == inHeading && containsAll(section.text, wanted))
                found.push_back(section.entry);
        }
    }
    return found;
}

QString anchorOf(const QString& heading) {
    static const QRegularExpression dropped(R"([^\w -])", QRegularExpression::UseUnicodePropertiesOption);
    return heading.toLower().remove(dropped).replace(' ', '-');
}

}  // namespace perdix::widgets
