#include "core/editing/fix.h"

#include <fmt/format.h>

#include "core/language/parse/lexer.h"
#include "core/language/stable_order.h"
#include "core/rewrite/seal_edit.h"

namespace perdix::editing {

std::string replaced(std::string_view text, std::vector<Replacement> replacements) {
    language::sortStably(replacements, {}, [](const Replacement& one) { return one.range.begin; });
    std::string result;
    std::size_t copied = 0;
    for (const Replacement& replacement : replacements) {
        result.append(text.substr(copied, replacement.range.begin - copied)).append(replacement.text);
        copied = replacement.range.end;
    }
    return result.append(text.substr(copied));
}

std::string fixedText(const Fix& fix) {
    return replaced(fix.replacements.front().range.file->text, fix.replacements);
}

Replacement linesAfter(const SourceRange& statement, const std::string& lines) {
    const std::size_t place = rewrite::placeAfter(statement);
    return {{statement.file, place, place}, '\n' + lines};
}

Replacement furtherLiteral(const Rule& rule, const std::string& literal) {
    const SourceRange last = std::visit([](const auto& one) { return one.range; }, rule.body.back());
    const std::size_t place = last.known() ? last.end : rule.range.end;
    return {{rule.range.file, place, place}, ", " + literal};
}

Fix renaming(const SourceRange& within, const std::string& name, const std::string& to) {
    Fix fix{fmt::format("Change `{}` to `{}`", name, to)};
    for (const language::Token& token : language::tokenize(within.text())) {
        const SourceRange word{within.file, within.begin + token.begin, within.begin + token.end};
        if (word.text() == name) fix.replacements.push_back({word, to});
    }
    return fix;
}

Fix bindingOfMe(const Rule& rule) {
    return {"Add `self(me)` to the body", {furtherLiteral(rule, "self(me)")}};
}

}  // namespace perdix::editing
