#include "core/rewrite/recipe.h"

#include <fmt/format.h>

#include <limits>
#include <span>

#include "core/language/parse/token_stream.h"

namespace perdix {
namespace {

using enum language::TokenKind;

StepWord parseWord(language::TokenStream& tokens, std::string_view what) {
    SourceRange range = tokens.peekRange();
    return {tokens.expectName(what), std::move(range)};
}

void expectWord(language::TokenStream& tokens, std::string_view word) {
    if (!tokens.acceptWord(word)) tokens.fail(fmt::format("`{}`", word));
}

RuleName parseRuleName(language::TokenStream& tokens) {
    RuleName name{parseWord(tokens, "a rule, named by its head"), std::nullopt};
    if (tokens.accept(Slash))
        name.ordinal = static_cast<int>(tokens.expectInteger("the rule's number", 1, std::numeric_limits<int>::max()));
    return name;
}

std::optional<RewriteKind> parseKind(language::TokenStream& tokens, std::span<const RewriteKind> kinds) {
    if (!tokens.acceptWord("using")) return std::nullopt;
    const SourceRange first = tokens.peekRange();
    do {
        tokens.expectName("a kind of rewrite");
    } while (tokens.accept(Minus));
    const SourceRange word = tokens.since(first);
    std::vector<std::string> names;
    for (const RewriteKind kind : kinds) {
        if (nameOf(kind) == language::spellingOf(word)) return kind;
        names.emplace_back(nameOf(kind));
    }
    throw language::SyntaxError(word, fmt::format("this step has no kind `{}`; it has {}{}", language::spellingOf(word),
                                                  quotedList(names), didYouMean(language::spellingOf(word), names)));
}

SplitStep parseSplit(language::TokenStream& tokens) {
    SplitStep step{parseWord(tokens, "a component"), parseRuleName(tokens), {}};
    expectWord(tokens, "as");
    step.name = parseWord(tokens, "a name for the join");
    return step;
}

DecoupleStep parseDecouple(language::TokenStream& tokens) {
    DecoupleStep step{parseWord(tokens, "a component")};
    expectWord(tokens, "into");
    step.into = parseWord(tokens, "a name for the new component");
    step.kind = parseKind(tokens, decouplingKinds);
    if (tokens.peekText() != ":") tokens.fail("`:` and the rules to move");
    tokens.take();
    do {
        step.rules.push_back(parseRuleName(tokens));
    } while (tokens.accept(Comma) || tokens.peek() == Name);
    return step;
}

PartitionStep parsePartition(language::TokenStream& tokens) {
    PartitionStep step{parseWord(tokens, "a component")};
    step.count = tokens.expectNodeCount("the number of partitions", 1);
    step.kind = parseKind(tokens, partitioningKinds);
    if (tokens.acceptWord("on")) {
        step.key = {parseWord(tokens, "a relation"), {}};
        tokens.expect(Dot, "`.` and an attribute");
        step.key->attribute = parseWord(tokens, "an attribute");
    }
    return step;
}

Step parseStep(language::TokenStream& tokens) {
    if (tokens.acceptWord("split")) return parseSplit(tokens);
    if (tokens.acceptWord("decouple")) return parseDecouple(tokens);
    if (tokens.acceptWord("partition")) return parsePartition(tokens);
    const std::string near = didYouMean(tokens.peekText(), {"split", "decouple", "partition"});
    if (near.empty()) tokens.fail("`split`, `decouple` or `partition`");
    throw language::SyntaxError(tokens.peekRange(), fmt::format("`{}` is no step{}", tokens.peekText(), near));
}

}  // namespace

Outcome<Recipe> parseRecipe(const SourcePtr& source) {
    language::TokenStream tokens(source, defaultLimits());
    Recipe recipe;
    Diagnostics diagnostics;
    tokens.readStatements(diagnostics, [&] {
        recipe.push_back(parseStep(tokens));
        tokens.endStatement();
    });
    if (!diagnostics.empty()) return {std::nullopt, std::move(diagnostics)};
    return {std::move(recipe), {}};
}

std::string printRecipe(const Recipe& recipe) {
    std::string text;
    for (const Step& step : recipe) text += toString(step) + '\n';
    return text;
}

}  // namespace perdix
