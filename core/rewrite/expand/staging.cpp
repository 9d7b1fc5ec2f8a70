#include "core/rewrite/expand/staging.h"

#include <algorithm>

#include "core/language/check/binding.h"
#include "core/language/renaming.h"
#include "core/rewrite/naming.h"

namespace perdix::rewrite {
namespace {

void nameWildcards(Term& term, Names& variables) {
    if (term.as<Wildcard>()) term = makeVariable(takeFreshName("value", variables));
    if (auto* operation = std::get_if<Operation>(&term.node)) {
        for (Term& operand : operation->operands) nameWildcards(operand, variables);
    }
}

}  // namespace

Rule stagedAs(Rule message, const std::string& name) {
    message.kind = RuleKind::SameTick;
    language::rename(message.head, name);
    message.head.arguments.push_back(*std::exchange(message.destination, std::nullopt));
    return message;
}

std::vector<Rule> stagedSeal(const Rule& message, const std::string& heads, const std::string& rows) {
    Rule row = stagedAs(message, rows);
    std::erase_if(row.head.arguments, [](const Term& term) { return term.as<Aggregate>(); });
    Rule head = row;
    language::rename(head.head, heads);
    head.body.clear();
    for (const Literal* literal : outsideSeal(message)) head.body.push_back(*literal);

    Names variables = variablesOf(message);
    const auto position = std::ranges::find(message.body, sealedAtom(message),
                                            [](const Literal& one) { return std::get_if<Atom>(&one); }) -
                          message.body.begin();
    std::vector<Term>& sealed = std::get<Atom>(row.body[position]).arguments;
    for (Term& term : sealed) nameWildcards(term, variables);
    row.head.arguments.insert(row.head.arguments.begin(), sealed.begin(), sealed.end());
    row.comments = {};
    return {std::move(head), std::move(row)};
}

void bindSealed(RuleWriter& writer, const Relation& relation) {
    std::vector<std::string> outside = attributeNames(relation);
    const auto first = outside.begin() + static_cast<std::ptrdiff_t>(relation.sealing->first);
    const auto last = first + static_cast<std::ptrdiff_t>(relation.sealing->width);
    writer.bindColumns({first, last}, "y");
    outside.erase(first, last);
    writer.bindColumns(outside);
}

void writeSealing(RuleWriter& writer, const Relation& relation, Section& section) {
    const auto seal = [&](Rule& rule, const std::string& sealed) {
        std::vector<Term>& arguments = rule.head.arguments;
        arguments.insert(arguments.begin() + static_cast<std::ptrdiff_t>(relation.sealing->first),
                         {Aggregate{AggregateKind::Seal, {}, sealed}, {}});
    };
    writer.write(section, "${bundled}(${y}) :- ${freeRows}(${y} ${x} to)");
    // Only a negation of the sealed columns can pick a bundle's facts: an atom would bind them, and make a bundle of
    // each.
    if (relation.sealing->width > 0) {
        seal(writer.write(section, R"(
            ${foreign}(${y} ${x} to) :- ${bundled}(${y}), ${freeHeads}(${x} to), !${freeRows}(${y} ${x} to)
            ${r}@to(${x}) :~ ${freeHeads}(${x} to), ${bundled}(${y}), !${foreign}(${y} ${x} to))"),
             writer["bundled"]);
        return;
    }
    seal(writer.write(section, "${r}@to(${x}) :~ ${freeRows}(${x} to), ${bundled}()"), writer["bundled"]);
    seal(writer.write(section, R"(
        ${nothing}() :- ${nothing}()
        ${r}@to(${x}) :~ ${freeHeads}(${x} to), !${freeRows}(${x} to), ${nothing}())"),
         writer["nothing"]);
}

}  // namespace perdix::rewrite
