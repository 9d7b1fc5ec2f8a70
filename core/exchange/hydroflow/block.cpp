#include "core/exchange/hydroflow/block.h"

#include <fmt/format.h>

#include <algorithm>

#include "core/exchange/foreign_rules.h"
#include "core/language/parse/rule_parser.h"

namespace perdix::exchange::hydroflow {
namespace {

using enum language::TokenKind;

constexpr auto portSpellings = std::to_array<language::Spelling<PortKind>>({
    {PortKind::Input, "input"},
    {PortKind::Static, "static"},
    {PortKind::Async, "async"},
    {PortKind::Output, "output"},
});

bool startsDeclaration(const language::TokenStream& tokens) {
    return tokens.peek() == Dot && tokens.peek(1) == Name && tokens.peek(2) == Name;
}

Term parseHeadArgument(language::TokenStream& tokens) {
    if (tokens.peek() != Name || tokens.peek(1) != LeftParen) return language::parseTerm(tokens);
    const SourceRange first = tokens.take();
    const std::optional<AggregateKind> kind = language::meaningOf(aggregateNames, language::spellingOf(first));
    if (!kind) {
        throw language::SyntaxError(first, fmt::format("`{}` is no aggregate{}", first.text(),
                                                       didYouMean(first.text(), language::wordsOf(aggregateNames))));
    }
    Aggregate aggregate{*kind};
    if (kind == AggregateKind::Count && tokens.peek(1) == Star) {
        aggregate.kind = AggregateKind::CountMatches;
        tokens.take();
        tokens.take();
        tokens.expect(RightParen, "`)`");
        return {std::move(aggregate), tokens.since(first)};
    }
    aggregate.operands = language::parseArguments(tokens, language::parseTerm);
    std::vector<Term>& operands = aggregate.operands;
    if (kind == AggregateKind::Cert && operands.size() > 1)
        operands = {Term{Operation{Operator::MakeTuple, operands}, tokens.since(first)}};
    const std::size_t wanted = kind == AggregateKind::Index ? 0 : 1;
    const bool fits = kind == AggregateKind::Count ? !operands.empty() : operands.size() == wanted;
    if (!fits || (kind == AggregateKind::Seal && !operands.front().as<Variable>()))
        throw language::SyntaxError(tokens.since(first),
                                    fmt::format("`{}` takes {}", first.text(), counted(wanted, "name")));
    if (kind == AggregateKind::Seal)
        aggregate.sealedRelation = std::exchange(operands, {}).front().as<Variable>()->name;
    return {std::move(aggregate), tokens.since(first)};
}

/// Whether an atom comes next, with an argument such as `*x`.
bool startsUnpacking(const language::TokenStream& tokens) {
    if (tokens.peek() != Name || tokens.peek(1) != LeftParen) return false;
    for (std::size_t ahead = 1, depth = 0; tokens.peek(ahead) != EndOfFile && tokens.peek(ahead) != LineEnd; ++ahead) {
        const language::TokenKind kind = tokens.peek(ahead);
        depth += kind == LeftParen ? 1 : 0;
        if (kind == RightParen && --depth == 0) return false;
        if (depth == 1 && (kind == LeftParen || kind == Comma) && tokens.peek(ahead + 1) == Star) return true;
    }
    return false;
}

/// Until `unpackSets` has run, `*x` is a product with one operand.
Term parseUnpacking(language::TokenStream& tokens) {
    const SourceRange first = tokens.peekRange();
    constexpr int mostStars = 8;
    int stars = 0;
    while (stars < mostStars && tokens.accept(Star)) ++stars;
    Term term = language::parseTerm(tokens);
    for (; stars > 0; --stars) term = {Operation{Operator::Multiply, {std::move(term)}}, tokens.since(first)};
    return term;
}

/// `r(k, *x)` becomes `r(k, items), element(items, x)`.
void unpackSets(Rule& rule) {
    Names taken = variablesOf(rule);
    // The body grows meanwhile, and a new atom may have more to unpack.
    for (std::size_t position = 0; position < rule.body.size(); ++position) {
        auto* atom = std::get_if<Atom>(&rule.body[position]);
        if (!atom) continue;
        std::vector<Literal> elements;
        for (Term& argument : atom->arguments) {
            const auto* star = argument.as<Operation>();
            if (!star || star->op != Operator::Multiply || star->operands.size() != 1) continue;
            const Term set = makeVariable(takeFreshName("items", taken));
            Atom element = makeBuiltIn(BuiltIn::Element, {set, star->operands.front()});
            element.range = argument.range;
            elements.emplace_back(std::move(element));
            argument = set;
        }
        std::ranges::move(elements, std::back_inserter(rule.body));
    }
}

Literal parseBodyLiteral(language::TokenStream& tokens) {
    const SourceRange first = tokens.peekRange();
    if (startsUnpacking(tokens)) {
        Atom atom{.name = tokens.expectName("a relation"),
                  .arguments = language::parseArguments(tokens, parseUnpacking)};
        atom.range = tokens.since(first);
        return atom;
    }
    if (tokens.accept(LeftParen)) {
        Comparison comparison{.left = language::parseTerm(tokens)};
        const std::optional<Comparator> comparator =
            language::meaningOf(language::comparatorSpellings, tokens.peekText());
        if (!comparator) tokens.fail("a comparison");
        tokens.take();
        comparison.comparator = *comparator;
        comparison.right = language::parseTerm(tokens);
        tokens.expect(RightParen, "`)`");
        comparison.range = tokens.since(first);
        return comparison;
    }
    Literal literal = language::parseLiteral(tokens);
    const auto* atom = std::get_if<Atom>(&literal);
    if (!atom || atom->name != lessThanName || atom->arguments.size() != 2) return literal;
    Atom range = makeBuiltIn(BuiltIn::Range, {makeValue({0}), atom->arguments[1], atom->arguments[0]});
    range.negated = atom->negated;
    range.range = atom->range;
    return range;
}

/// The `max` of `p@max(x)` is a variable, and no function.
Term parseDestination(language::TokenStream& tokens) {
    if (tokens.peek() != Name || tokens.peek(1) != LeftParen) return language::parseTerm(tokens);
    const SourceRange name = tokens.take();
    return {Variable{language::spellingOf(name)}, name};
}

Rule parseForeignRule(language::TokenStream& tokens) {
    const SourceRange first = tokens.peekRange();
    Rule rule;
    rule.head.name = tokens.expectName("a rule or a declaration");
    if (tokens.accept(At)) rule.destination = parseDestination(tokens);
    rule.head.arguments = language::parseArguments(tokens, parseHeadArgument);
    rule.head.range = tokens.since(first);
    const std::optional<RuleKind> kind = language::meaningOf(language::arrowSpellings, tokens.peekText());
    if (!kind) tokens.fail("`:-`, `:+` or `:~`");
    if (rule.destination.has_value() != (kind == RuleKind::Message))
        throw language::SyntaxError(rule.head.range,
                                    "a message has both a destination and `:~`, as in `p@node(x) :~ …`");
    tokens.take();
    rule.kind = *kind;
    rule.body = language::parseLiterals(tokens, parseBodyLiteral);
    if (!startsDeclaration(tokens)) tokens.accept(Dot);
    unpackSets(rule);
    separateNegations(rule);
    return rule;
}

Statement parseDeclaration(language::TokenStream& tokens) {
    if (tokens.acceptWord("persist")) {
        Rule rule{.kind = RuleKind::NextTick, .origin = RuleOrigin::PersistDirective};
        rule.head.name = tokens.expectName("a relation");
        return rule;
    }
    const std::optional<PortKind> kind = language::meaningOf(portSpellings, tokens.peekText());
    if (!kind) tokens.fail("`input`, `static`, `async`, `output` or `persist`");
    tokens.take();
    Port port{*kind, tokens.expectName("a relation")};
    while (port.snippets.size() < (kind == PortKind::Async ? 2U : 1U))
        port.snippets.push_back(tokens.expect(Snippet, "Rust between backticks"));
    return port;
}

void noteUses(const Rule& rule, Block& block) {
    if (rule.origin == RuleOrigin::PersistDirective) return;
    (rule.destination ? block.sent : block.derived)[rule.head.name].push_back(rule.head);
    for (const Atom* atom : atomsOf(rule.body)) {
        if (!atom->predefined) block.read[atom->name].push_back(*atom);
    }
}

}  // namespace

std::vector<std::string> Block::attributesOf(const std::string& relation) const {
    std::vector<const Atom*> atoms;
    for (const auto* uses : {&read, &derived}) {
        if (!uses->contains(relation)) continue;
        for (const Atom& atom : uses->at(relation)) atoms.push_back(&atom);
    }
    return attributesFor(atoms);
}

Block parseBlock(const SourceRange& text, language::Reading& reading, Diagnostics& diagnostics) {
    Block block{.range = {text.file, text.begin, text.begin}};
    language::TokenStream tokens(text, language::Grammar::Foreign, reading.limits());
    tokens.readStatements(diagnostics, [&] {
        const SourceRange first = tokens.peekRange();
        reading.countRule(first);
        Statement statement = tokens.accept(Dot) ? parseDeclaration(tokens) : parseForeignRule(tokens);
        std::visit(
            [&](auto& one) {
                one.range = tokens.since(first);
                one.comments = tokens.endStatement();
            },
            statement);
        if (const auto* rule = std::get_if<Rule>(&statement)) noteUses(*rule, block);
        block.statements.push_back(std::move(statement));
    });
    block.closingComments = tokens.remainingComments();
    return block;
}

}  // namespace perdix::exchange::hydroflow
