#include "widgets/source/highlighter.h"

#include "core/language/parse/lexer.h"
#include "widgets/common/text.h"
#include "widgets/theme/theme.h"

namespace perdix {
namespace {

constexpr int outsideComment = 0;
constexpr int insideComment = 1;

QTextCharFormat formatWith(const QColor& color, QFont::Weight weight = QFont::Normal) {
    QTextCharFormat format;
    format.setForeground(color);
    format.setFontWeight(weight);
    return format;
}

bool startsDirective(const std::vector<Token>& tokens, std::size_t index) {
    const Token& dot = tokens[index];
    const bool standsAlone = index == 0 || tokens[index - 1].end < dot.begin;
    return dot.kind == TokenKind::Dot && standsAlone && tokens[index + 1].kind == TokenKind::Name &&
           tokens[index + 1].begin == dot.end;
}

QTextCharFormat formatOfName(const std::vector<Token>& tokens, std::size_t index) {
    if (index > 0 && startsDirective(tokens, index - 1)) return formatWith(colors().keyword, QFont::Bold);
    const Token& next = tokens[index + 1];
    if (next.kind == TokenKind::Less && next.begin == tokens[index].end) return formatWith(colors().keyword);
    const bool destination = index > 0 && tokens[index - 1].kind == TokenKind::At;
    if (destination) return formatWith(colors().accent);
    const bool relation = next.kind == TokenKind::LeftParen || next.kind == TokenKind::At;
    return relation ? formatWith(colors().text, QFont::Bold) : QTextCharFormat();
}

/// Arrows and negation have the colours of their edges in the graph.
QTextCharFormat formatOf(const std::vector<Token>& tokens, std::size_t index) {
    switch (tokens[index].kind) {
    case TokenKind::Name: return formatOfName(tokens, index);
    case TokenKind::Dot:
        return startsDirective(tokens, index) ? formatWith(colors().keyword, QFont::Bold) : QTextCharFormat();
    case TokenKind::Comment:
    case TokenKind::UnclosedComment: return formatWith(colors().quiet);
    case TokenKind::DollarName:
    case TokenKind::Integer:
    case TokenKind::String:
    case TokenKind::UnclosedString: return formatWith(colors().notice);
    case TokenKind::SameTickArrow: return formatWith(colors().quiet, QFont::Bold);
    case TokenKind::NextTickArrow: return formatWith(colors().good, QFont::Bold);
    case TokenKind::MessageArrow:
    case TokenKind::At: return formatWith(colors().accent, QFont::Bold);
    case TokenKind::Bang: return formatWith(colors().bad, QFont::Bold);
    default: return {};
    }
}

}  // namespace

void Highlighter::highlightBlock(const QString& text) {
    // The lexer sees one line at a time, so a comment that is still open is opened again.
    const std::string reopening = previousBlockState() == insideComment ? "/* " : "";
    const std::string line = reopening + text.toStdString();
    const std::vector<Token> tokens = tokenize(line);
    Utf16Positions positions(line);
    const auto columnOf = [&](std::size_t offset) {
        return std::max(0, positions.at(offset) - static_cast<int>(reopening.size()));
    };

    setCurrentBlockState(outsideComment);
    for (std::size_t index = 0; index + 1 < tokens.size(); ++index) {
        const int begin = columnOf(tokens[index].begin);
        setFormat(begin, columnOf(tokens[index].end) - begin, formatOf(tokens, index));
        if (tokens[index].kind == TokenKind::UnclosedComment) setCurrentBlockState(insideComment);
    }
}

}  // namespace perdix
