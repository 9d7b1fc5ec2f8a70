// Between the core's text, which is UTF-8 and plain, and Qt's, which is UTF-16 and may be taken for HTML.
#pragma once

#include <QString>
#include <QStringList>
#include <cstddef>
#include <filesystem>
#include <string_view>

#include "core/language/diagnostic.h"

namespace perdix::widgets {

QString toQString(std::string_view text);
std::filesystem::path toPath(const QString& path);

/// HTML that shows the text as it is, but for names in backticks, which it sets as code.
QString markup(const QString& text);
/// HTML that shows the text exactly as it is, as code.
QString codeMarkup(const QString& text);

/// "1 rule", "2 rules".
QString countOf(std::size_t count, std::string_view noun);
/// "a, b and c".
QString joinedWithAnd(QStringList parts);
/// The core's messages start in lower case, to follow "error: ".
QString asSentence(std::string_view message);

/// The parts between spaces.
QStringList wordsOf(const QString& text);
/// In upper or lower case.
bool containsAny(const QString& text, const QStringList& parts);

/// One error, with no place.
Diagnostics failure(const QString& message);

/// Turns byte offsets into UTF-16 positions. It goes on from the last offset, so a pass over a text takes linear time.
class Utf16Positions {
public:
    explicit Utf16Positions(std::string_view text) : text_(text) {}

    int at(std::size_t offset);

private:
    std::string_view text_;
    std::size_t offset_ = 0;
    int position_ = 0;
};

/// The other way.
std::size_t utf8OffsetOf(const QString& text, int position);

/// The one replacement that turns a text into another.
struct Splice {
    qsizetype position = 0;
    QString removed;
    QString inserted;

    static Splice between(const QString& before, const QString& after);
};

}  // namespace perdix::widgets
