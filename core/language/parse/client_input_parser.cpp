#include "core/language/parse/client_input_parser.h"

#include <fmt/format.h>

#include "core/language/evaluation.h"
#include "core/language/parse/foreign_habits.h"
#include "core/language/parse/rule_parser.h"
#include "core/language/spelling.h"

namespace perdix::language {
namespace {

using enum TokenKind;

void parseInstance(TokenStream& tokens, ClientInput& input) {
    const bool isNumber = tokens.peek(tokens.peek() == Minus ? 1 : 0) == Integer;
    if (isNumber && tokens.peek(tokens.peek() == Minus ? 2 : 1) == RightBracket) {
        input.instance = tokens.expectNodeCount("an index", 0);
        return;
    }
    Term term = parseTerm(tokens);
    const std::optional<Value> constant = evaluate(term);
    const auto* index = constant ? std::get_if<std::int64_t>(&constant->data) : nullptr;
    if (!index) {
        input.computedInstance = std::move(term);
    } else if (*index >= 0 && *index <= tokens.limits()[Limit::Nodes]) {
        input.instance = static_cast<int>(*index);
    } else {
        throw SyntaxError(term.range, fmt::format("no instance has the index {}", *index));
    }
}

ClientInput parseMessage(TokenStream& tokens) {
    const SourceRange first = tokens.peekRange();
    ClientInput input;
    input.message.name = tokens.expectName("a relation");
    tokens.expect(At, "`@` and the node to send to");
    input.component = tokens.expectName("a component");
    if (tokens.accept(LeftBracket)) {
        parseInstance(tokens, input);
        tokens.expect(RightBracket, "`]`");
    }
    input.message.arguments = parseArguments(tokens);
    input.message.range = tokens.since(first);
    return input;
}

Atom parseAwaited(TokenStream& tokens) {
    if (tokens.peek() == Bang || meaningOf(comparatorSpellings, tokens.peekText(1)))
        throw SyntaxError(tokens.peekRange(),
                          "a client waits only for outputs, and not for a negation or a comparison");
    return parseAtom(tokens);
}

}  // namespace

ClientInput parseSend(TokenStream& tokens) {
    ClientInput input = parseMessage(tokens);
    if (!tokens.acceptWord("after")) {
        if (tokens.peek() == Name) tokens.fail("`after` or the end of the line");
        return input;
    }
    input.output = parseAwaited(tokens);
    while (tokens.accept(Comma)) input.furtherOutputs.push_back(parseAwaited(tokens));
    if (tokens.peek() == Name) tokens.fail("`,` and a further output, or the end of the line");
    return input;
}

ClientInput parseWorkload(TokenStream& tokens) {
    constexpr std::int64_t greatestWeight = 1'000'000;
    ClientInput input = parseMessage(tokens);
    if (!tokens.acceptWord("until")) tokens.fail("`until` and the output that completes the command");
    input.output = parseAtom(tokens);
    while (tokens.acceptWord("else")) input.refusals.push_back(parseAtom(tokens));
    if (tokens.peek() == Comma || (tokens.peek() == Name && tokens.peekText() != "weight"))
        tokens.fail("`else`, `weight` or the end of the line");
    if (!tokens.acceptWord("weight")) return input;
    rejectFraction(tokens);
    input.weight = static_cast<int>(tokens.expectInteger("the weight", 0, greatestWeight));
    if (tokens.peekText() == "else") throw SyntaxError(tokens.peekRange(), "the weight comes last, after each `else`");
    return input;
}

}  // namespace perdix::language
