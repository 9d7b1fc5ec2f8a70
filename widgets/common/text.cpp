#include "widgets/common/text.h"

#include <QFile>
#include <QStringList>
#include <algorithm>

namespace perdix::widgets {
namespace {

int utf16UnitsStartedBy(char byte) {
    if (continuesCharacter(byte)) return 0;
    return static_cast<unsigned char>(byte) >= 0xF0U ? 2 : 1;
}

QString escaped(const QString& text) {
    return text.toHtmlEscaped().replace('\n', "<br>");
}

}  // namespace

QString toQString(std::string_view text) {
    return QString::fromUtf8(text.data(), static_cast<qsizetype>(text.size()));
}

std::filesystem::path toPath(const QString& path) {
    return QFile::encodeName(path).toStdString();
}

QString markup(const QString& text) {
    const QStringList parts = text.split('`');
    QString html;
    for (qsizetype index = 0; index < parts.size(); ++index) {
        if (index % 2 == 0) {
            html += escaped(parts[index]);
        } else {
            html += index + 1 < parts.size() ? codeMarkup(parts[index]) : '`' + escaped(parts[index]);
        }
    }
    // Without a tag, a tooltip would show the escapes.
    return "<span>" + html + "</span>";
}

QString codeMarkup(const QString& text) {
    return "<span style='font-family: monospace'>" + escaped(text) + "</span>";
}

QString countOf(std::size_t count, std::string_view noun) {
    return toQString(counted(count, noun));
}

QString joinedWithAnd(QStringList parts) {
    if (parts.size() < 2) return parts.value(0);
    const QString last = parts.takeLast();
    return parts.join(", ") + " and " + last;
}

QString asSentence(std::string_view message) {
    QString sentence = toQString(message);
    if (sentence.isEmpty()) return sentence;
    sentence[0] = sentence[0].toUpper();
    return sentence.endsWith('.') || sentence.endsWith('?') ? sentence : sentence + '.';
}

QStringList wordsOf(const QString& text) {
    return text.simplified().split(' ', Qt::SkipEmptyParts);
}

bool containsAny(const QString& text, const QStringList& parts) {
    return std::ranges::any_of(parts, [&](const QString& part) { return text.contains(part, Qt::CaseInsensitive); });
}

Diagnostics failure(const QString& message) {
    return {{Severity::Error, {}, message.toStdString()}};
}

int Utf16Positions::at(std::size_t offset) {
    offset = std::min(offset, text_.size());
    while (offset_ < offset) position_ += utf16UnitsStartedBy(text_[offset_++]);
    while (offset_ > offset) position_ -= utf16UnitsStartedBy(text_[--offset_]);
    return position_;
}

std::size_t utf8OffsetOf(const QString& text, int position) {
    return QStringView(text).left(position).toUtf8().size();
}

Splice Splice::between(const QString& before, const QString& after) {
    qsizetype head = std::ranges::mismatch(before, after).in1 - before.begin();
    if (head > 0 && before[head - 1].isHighSurrogate()) --head;
    const QStringView old = QStringView(before).sliced(head);
    const QStringView now = QStringView(after).sliced(head);
    qsizetype tail = std::mismatch(old.rbegin(), old.rend(), now.rbegin(), now.rend()).first - old.rbegin();
    if (tail > 0 && old[old.size() - tail].isLowSurrogate()) --tail;
    return {head, old.chopped(tail).toString(), now.chopped(tail).toString()};
}

}  // namespace perdix::widgets
