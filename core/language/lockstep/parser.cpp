#include <limits>

#include "core/language/lockstep/text.h"
#include "core/language/parse/rule_parser.h"
#include "core/language/reading.h"
#include "core/language/spelling.h"

namespace perdix::language {
namespace {

class LockstepParser {
public:
    LockstepParser(const SourcePtr& source, const Limits& limits) : tokens_(source, limits), reading_(limits) {}

    Outcome<LockstepSyntax> parse() {
        Diagnostics diagnostics;
        tokens_.readStatements(diagnostics, [this] { parseStatement(); });
        syntax_.closingComments = tokens_.remainingComments();
        if (hasErrors(diagnostics)) return {std::nullopt, std::move(diagnostics)};
        return {std::move(syntax_), std::move(diagnostics)};
    }

private:
    void parseStatement() {
        const SourceRange first = tokens_.peekRange();
        reading_.countRule(first);
        const auto finish = [&](auto& statement) {
            statement.range = tokens_.since(first);
            statement.comments = tokens_.endStatement();
        };
        const bool isFirst = std::exchange(atStart_, false);
        if (!tokens_.accept(TokenKind::Dot)) return finish(syntax_.clauses.emplace_back(parseClause()).rule);
        if (tokens_.acceptWord("relation")) return finish(syntax_.declarations.emplace_back(parseDeclaration()));
        if (!isFirst || !tokens_.acceptWord("lockstep")) {
            throw SyntaxError(tokens_.peekRange(),
                              "a program in rounds has no directives but its first line, `.lockstep`, and `.relation`");
        }
        do {
            if (tokens_.peek() != TokenKind::String) tokens_.fail("the name of a node, in quotes");
            syntax_.nodes.push_back(parseString(tokens_));
        } while (tokens_.accept(TokenKind::Comma));
        finish(syntax_);
    }

    Declaration parseDeclaration() {
        const Atom atom = parseAtom(tokens_);
        Declaration declaration{DeclarationKind::Relation, atom.name};
        for (const Term& argument : atom.arguments) {
            if (!argument.as<Variable>() && !argument.as<Wildcard>())
                throw SyntaxError(argument.range, "expected the name of an attribute");
            declaration.attributes.push_back(spellingOf(argument.range));
        }
        return declaration;
    }

    std::optional<std::int64_t> parseTime() {
        if (!tokens_.accept(TokenKind::At)) return std::nullopt;
        return tokens_.expectInteger("a time", 1, std::numeric_limits<int>::max());
    }

    /// `r@n(x)` is how other programs name a node.
    void rejectAddress() const {
        const std::size_t name = tokens_.peek() == TokenKind::Bang ? 1 : 0;
        if (tokens_.peek(name) == TokenKind::Name && tokens_.peek(name + 1) == TokenKind::At)
            throw SyntaxError(tokens_.peekRange(), "in rounds the node is the first attribute, as in `r(Node, X)`");
    }

    Clause parseClause() {
        if (tokens_.peek() != TokenKind::Name) tokens_.fail("a rule, a fact or a directive");
        rejectAddress();
        Clause clause{.rule = {.head = parseAtom(tokens_)}};
        clause.tick = parseTime();
        const std::optional<RuleKind> kind = meaningOf(arrowSpellings, tokens_.peekText());
        if (!kind) return clause;
        const SourceRange arrow = tokens_.take();
        if (clause.tick && kind != RuleKind::SameTick) throw SyntaxError(arrow, "a head with a time takes `:-`");
        clause.rule.kind = *kind;
        std::size_t position = 0;
        clause.rule.body = parseLiterals(tokens_, [&](TokenStream& /*same*/) {
            rejectAddress();
            Literal literal = parseLiteral(tokens_);
            if (const auto time = std::holds_alternative<Atom>(literal) ? parseTime() : std::nullopt)
                clause.pastAtoms[position] = *time;
            ++position;
            return literal;
        });
        return clause;
    }

    TokenStream tokens_;
    Reading reading_;
    LockstepSyntax syntax_;
    bool atStart_ = true;
};

}  // namespace

bool isLockstep(std::string_view text) {
    Token token = nextToken(text, 0);
    while (token.kind == TokenKind::Comment || token.kind == TokenKind::LineEnd) token = nextToken(text, token.end);
    const Token word = nextToken(text, token.end);
    return token.kind == TokenKind::Dot && text.substr(word.begin, word.end - word.begin) == "lockstep";
}

Outcome<LockstepSyntax> parseLockstep(const SourcePtr& source, const Limits& limits) {
    if (isLockstep(source->text)) return LockstepParser(source, limits).parse();
    return {std::nullopt,
            {{Severity::Error,
              {source, 0, 0},
              "this program does not run in rounds, since it does not start with `.lockstep`"}}};
}

}  // namespace perdix::language
