#include "core/editing/respelling.h"

#include <fmt/format.h>

#include "core/editing/fix.h"
#include "core/language/load.h"
#include "core/language/parse/lexer.h"
#include "core/language/parse/parser.h"
#include "core/language/rule_printer.h"
#include "core/language/spelling.h"

namespace perdix::editing {
namespace {

std::string_view textOf(const language::Token& token, std::string_view whole) {
    return whole.substr(token.begin, token.end - token.begin);
}

/// The blanks that the range's line starts with.
std::string_view indentOf(const SourceRange& range) {
    const std::string_view line = range.firstLine();
    return line.substr(0, line.find_first_not_of(" \t"));
}

Replacement respellRule(const Rule& rule, const language::RuleText& respelt) {
    const std::string_view old = rule.range.text();
    const std::string lineBreak = fmt::format("\n{}", indentOf(rule.range));
    std::string text;
    for (const language::Token& token : language::tokenize(old)) {
        if (token.kind == language::TokenKind::Comment) text.append(textOf(token, old)).append(lineBreak);
    }
    for (const char character : language::wrapped(respelt))
        text += character == '\n' ? lineBreak : std::string(1, character);
    return {rule.range, text};
}

std::vector<Replacement> respellNotationLines(const SourcePtr& source, Notation notation) {
    const std::string_view text = source->text;
    std::vector<language::Token> tokens = language::tokenize(text);
    std::erase_if(tokens, [](const language::Token& token) { return token.kind == language::TokenKind::Comment; });
    std::vector<Replacement> replacements;
    for (std::size_t at = 0; at + 2 < tokens.size(); ++at) {
        const language::Token& word = tokens[at + 2];
        if (tokens[at].kind == language::TokenKind::Dot && textOf(tokens[at + 1], text) == "notation" &&
            language::meaningOf(language::notationSpellings, textOf(word, text)))
            replacements.push_back(
                {{source, word.begin, word.end}, std::string(language::spell(language::notationSpellings, notation))});
    }
    return replacements;
}

}  // namespace

Outcome<std::string> respell(const SourcePtr& source, const CheckedProgram& program, Notation notation) {
    if (program.syntax.notation == notation) return {source->text, {}};
    std::vector<Replacement> replacements = respellNotationLines(source, notation);
    const bool namesNotation = !replacements.empty();
    for (const ComponentId component : program.syntax.components.ids()) {
        for (const Rule& rule : program.component(component).rules) {
            if (rule.range.file != source || rule.origin != RuleOrigin::User) continue;
            replacements.push_back(respellRule(rule, notation == Notation::Explicit
                                                         ? language::explicitText(program, component, rule)
                                                         : language::compactText(rule)));
        }
    }
    std::string text = replaced(source->text, std::move(replacements));
    if (!namesNotation && language::guessNotation(text) != notation)
        text.insert(0, fmt::format(".notation {}\n", language::spell(language::notationSpellings, notation)));

    // The other notation has more literals and attributes, and so may pass a limit.
    Outcome<ProgramPtr> reloaded = loadProgram(makeSource(source->path, text));
    if (!reloaded.value) return {std::nullopt, std::move(reloaded.diagnostics)};
    return {std::move(text), {}};
}

}  // namespace perdix::editing
