#include "core/exchange/latex.h"

#include <fmt/format.h>

#include "core/language/parse/lexer.h"
#include "core/language/parse/lookalikes.h"
#include "core/language/spelling.h"

namespace perdix::exchange {
namespace {

constexpr std::string_view opening =
    R"(% Exported by Perdix. For a document of your own, copy the definitions and the listing.
\documentclass{article}
% Under XeTeX and LuaTeX, this encoding would drop or change letters.
\ifdefined\Umathchar\else\usepackage[T1]{fontenc}\fi
\newenvironment{dedalus}{\par\ttfamily\footnotesize\raggedright\frenchspacing\everypar{\hangindent=3em}}{\par}
\newcommand{\dedalusline}[1]{\noindent\strut#1\par}
\newcommand{\dedaluscomment}[1]{\textsl{#1}}
% Only XeTeX and LuaTeX can set any character.
\newcommand{\dedaluschar}[1]{\ifdefined\Umathchar\symbol{"#1}\else[U+#1]\fi}
\begin{document}
\begin{dedalus}
)";

constexpr std::string_view closing = R"(\end{dedalus}
\end{document}
)";

constexpr auto escapes = std::to_array<language::Spelling<char32_t>>({
    {' ', "\\ "},
    {'\t', "\\ \\ \\ \\ "},
    {'#', "\\#"},
    {'$', "\\$"},
    {'%', "\\%"},
    {'&', "\\&"},
    {'_', "\\_"},
    {'{', "\\{"},
    {'}', "\\}"},
    {'\\', "\\textbackslash{}"},
    {'^', "\\textasciicircum{}"},
    {'~', "\\textasciitilde{}"},
    {'<', "\\textless{}"},
    {'>', "\\textgreater{}"},
    {'"', "\\textquotedbl{}"},
    {'\'', "\\textquotesingle{}"},
    {'`', "\\textasciigrave{}"},
    {U'…', "\\ldots{}"},
});

/// pdfLaTeX has the Latin letters but for a few.
bool isAvailable(char32_t code) {
    const bool isLatin =
        code >= U'À' && code <= U'ž' && std::u32string_view(U"ĦħĸĿŀŉŦŧ").find(code) == std::u32string_view::npos;
    return isLatin || (code > ' ' && code <= '~');
}

std::string escaped(std::string_view text) {
    std::string latex;
    while (!text.empty()) {
        const language::PlainCharacter character = language::firstCharacter(text);
        const auto* escape = std::ranges::find(escapes, character.code, &language::Spelling<char32_t>::meaning);
        // Two hyphens or two commas would be set as one sign.
        if ((character.code == '-' || character.code == ',') && latex.ends_with(text.front())) latex += "{}";
        if (escape != escapes.end()) {
            latex += escape->text;
        } else if (isAvailable(character.code)) {
            latex += text.substr(0, character.length);
        } else {
            latex += fmt::format("\\dedaluschar{{{:04X}}}", static_cast<std::uint32_t>(character.code));
        }
        text.remove_prefix(character.length);
    }
    return latex;
}

}  // namespace

std::string toLatex(std::string_view program) {
    std::string listing;
    std::string line;
    const auto add = [&](std::string_view text, bool isComment) {
        for (;;) {
            const std::size_t end = text.find('\n');
            const std::string part = escaped(text.substr(0, end));
            line += isComment ? fmt::format("\\dedaluscomment{{{}}}", part) : part;
            if (end == std::string_view::npos) return;
            listing += fmt::format("\\dedalusline{{{}}}\n", std::exchange(line, {}));
            text.remove_prefix(end + 1);
        }
    };
    std::size_t written = 0;
    for (const language::Token& token : language::tokenize(program)) {
        if (token.kind != language::TokenKind::Comment && token.kind != language::TokenKind::EndOfFile) continue;
        add(program.substr(written, token.begin - written), false);
        if (token.kind == language::TokenKind::Comment) add(program.substr(token.begin, token.end - token.begin), true);
        written = token.end;
    }
    if (!line.empty()) add("\n", false);
    return fmt::format("{}{}{}", opening, listing, closing);
}

}  // namespace perdix::exchange
