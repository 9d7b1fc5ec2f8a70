#include "widgets/source/highlighter.h"

#include "core/editing/keywords.h"
#include "widgets/common/text.h"
#include "widgets/theme/theme.h"

namespace perdix::widgets {
namespace {

constexpr int outsideComment = 0;
constexpr int insideComment = 1;

QTextCharFormat formatWith(const QColor& color, QFont::Weight weight = QFont::Normal) {
    QTextCharFormat format;
    format.setForeground(color);
    format.setFontWeight(weight);
    return format;
}

bool startsDirective(const std::vector<language::Token>& tokens, std::size_t index) {
    const language::Token& dot = tokens[index];
    const bool standsAlone = index == 0 || tokens[index - 1].end < dot.begin;
    return dot.kind == language::TokenKind::Dot && standsAlone && tokens[index + 1].kind == language::TokenKind::Name &&
           tokens[index + 1].begin == dot.end;
}

QTextCharFormat formatOfName(std::string_view line, const std::vector<language::Token>& tokens, std::size_t index) {
    if ((index > 0 && startsDirective(tokens, index - 1)) || editing::isKeyword(line, tokens, index))
        return formatWith(colors().keyword, QFont::Bold);
    if (editing::callsFunction(line, tokens, index)) return formatWith(colors().keyword);
    const language::Token& next = tokens[index + 1];
    if (next.kind == language::TokenKind::Less && next.begin == tokens[index].end) return formatWith(colors().keyword);
    const bool destination = index > 0 && tokens[index - 1].kind == language::TokenKind::At;
    if (destination) return formatWith(colors().accent);
    const bool relation = next.kind == language::TokenKind::LeftParen || next.kind == language::TokenKind::At;
    return relation ? formatWith(colors().text, QFont::Bold) : QTextCharFormat();
}

/// Arrows and negation have the colours of their edges in the graph.
QTextCharFormat formatOf(std::string_view line, const std::vector<language::Token>& tokens, std::size_t index) {
    switch (tokens[index].kind) {
    case language::TokenKind::Name: return formatOfName(line, tokens, index);
    case language::TokenKind::Dot:
        return startsDirective(tokens, index) ? formatWith(colors().keyword, QFont::Bold) : QTextCharFormat();
    case language::TokenKind::Comment:
    case language::TokenKind::UnclosedComment: return formatWith(colors().quiet);
    case language::TokenKind::DollarName:
    case language::TokenKind::Integer:
    case language::TokenKind::String:
    case language::TokenKind::UnclosedString: return formatWith(colors().notice);
    case language::TokenKind::SameTickArrow: return formatWith(colors().quiet, QFont::Bold);
    case language::TokenKind::NextTickArrow: return formatWith(colors().good, QFont::Bold);
    case language::TokenKind::MessageArrow:
    case language::TokenKind::At: return formatWith(colors().accent, QFont::Bold);
    case language::TokenKind::Bang: return formatWith(colors().bad, QFont::Bold);
    default: return {};
    }
}

}  // namespace

void Highlighter::highlightBlock(const QString& text) {
    // The lexer sees one line at a time, so a comment that is still open is opened again.
    const std::string reopening = previousBlockState() == insideComment ? "/* " : "";
    const std::string line = reopening + text.toStdString();
    const std::vector<language::Token> tokens = language::tokenize(line);
    Utf16Positions positions(line);
    const auto columnOf = [&](std::size_t offset) {
        return std::max(0, positions.at(offset) - static_cast<int>(reopening.size()));
    };

    setCurrentBlockState(outsideComment);
    for (std::size_t index = 0; index + 1 < tokens.size(); ++index) {
        const int begin = columnOf(tokens[index].begin);
        setFormat(begin, columnOf(tokens[index].end) - begin, formatOf(line, tokens, index));
        if (tokens[index].kind == language::TokenKind::UnclosedComment) setCurrentBlockState(insideComment);
    }
}

}  // namespace perdix::widgets
