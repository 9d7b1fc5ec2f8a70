#include "core/rewrite/seal_edit.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <ranges>

#include "core/language/parse/lexer.h"
#include "core/language/printer.h"
#include "core/language/revision.h"

namespace perdix::rewrite {
namespace {

using Substitution = std::map<std::string, Term>;

void substitute(Term& term, const Substitution& terms) {
    if (const auto* variable = term.as<Variable>()) {
        if (const auto found = terms.find(variable->name); found != terms.end()) term = found->second;
    } else if (auto* operation = std::get_if<Operation>(&term.node)) {
        for (Term& operand : operation->operands) substitute(operand, terms);
    } else if (auto* aggregate = std::get_if<Aggregate>(&term.node)) {
        for (Term& operand : aggregate->operands) substitute(operand, terms);
    }
}

void substitute(Literal& literal, const Substitution& terms) {
    if (auto* atom = std::get_if<Atom>(&literal)) {
        for (Term& argument : atom->arguments) substitute(argument, terms);
    } else {
        substitute(std::get<Comparison>(literal).left, terms);
        substitute(std::get<Comparison>(literal).right, terms);
    }
}

bool isCount(const Term& term) {
    const auto* aggregate = term.as<Aggregate>();
    return aggregate && (aggregate->kind == AggregateKind::Count || aggregate->kind == AggregateKind::CountMatches);
}

bool reads(const Literal& literal, const std::string& relation) {
    return std::holds_alternative<Atom>(literal) && std::get<Atom>(literal).name == relation;
}

std::vector<Term> joined(std::vector<Term> first, const std::vector<Term>& second) {
    first.insert(first.end(), second.begin(), second.end());
    return first;
}

/// Those between the lines of a rule, each with its line end.
std::string commentsIn(const SourceRange& rule) {
    std::string comments;
    for (const language::Token& token : language::tokenize(rule.text())) {
        if (token.kind == language::TokenKind::Comment)
            comments.append(rule.text().substr(token.begin, token.end - token.begin)) += '\n';
    }
    return comments;
}

/// A rule `size(group…, count<…>) :- stored(…), …`, and the message rules that read `size`.
struct SentCount {
    Rule counter;
    /// The persisted relation that it counts.
    std::string stored;
    std::vector<Rule> messages;
    /// Those of the source, which the edit takes away.
    std::vector<RuleRef> replaced;
};

/// One message rule, divided between the two nodes.
struct Division {
    /// The part of the body that the sender keeps. There is one bundle for each of its matches.
    std::vector<Literal> request;
    std::vector<Literal> rest;
    /// The variables that the receiver needs from the request.
    Names context;
};

class SealEditor {
public:
    SealEditor(const Analyses& analyses, ComponentId sender)
        : analyses_(analyses),
          program_(analyses.program()),
          sender_(sender),
          file_(program_.component(sender).range.file),
          taken_(language::takenNames(program_)) {}

    std::optional<SealEdit> run() {
        for (const RuleRef ref : program_.rulesOf(sender_)) {
            const std::optional<SentCount> count = sentCountAt(ref);
            if (!count) continue;
            Changes before = changes_;
            if (!replace(*count)) changes_ = std::move(before);
        }
        if (changes_.counted.empty()) return std::nullopt;
        SealEdit edit{file_->text, changes_.counted, {}};
        for (const auto& [component, rules] : changes_.added) {
            edit.newRules += "\n.component " + program_.component(component).name + rules;
            if (component != sender_)
                changes_.splices[placeAfter(program_.component(component).rules.back().range)].text += rules;
        }
        for (const auto& [begin, splice] : std::views::reverse(changes_.splices)) {
            edit.text.replace(begin, splice.length, splice.text);
            const bool leavesEmptyLine =
                splice.text.empty() && begin > 0 && edit.text.compare(begin - 1, 2, "\n\n") == 0;
            if (leavesEmptyLine) edit.text.erase(begin, 1);
        }
        return edit;
    }

private:
    struct Splice {
        std::size_t length = 0;
        std::string text;
    };
    struct Changes {
        Names counted;
        /// By their offsets in the file.
        std::map<std::size_t, Splice> splices;
        /// Each rule follows a line end.
        std::map<ComponentId, std::string> added;
        /// Rules that would be the same but for their name are written once. This has that name, by the rest.
        std::map<std::string, std::string> names;
        /// By the message that it stands for. Two rules could give the same message, so they must share one.
        std::map<std::string, std::string> bundles;
    };

    std::optional<SentCount> sentCountAt(RuleRef ref) {
        const ComponentUsage& usage = analyses_.usage(sender_);
        const Rule& rule = program_.rule(ref);
        const std::vector<Term>& head = rule.head.arguments;
        const std::vector<const Atom*> atoms = program_.dynamicAtoms(rule);
        const auto stored = std::ranges::find_if(
            atoms, [&](const Atom* atom) { return !atom->negated && usage[*atom->relation()].persisted; });
        if (std::ranges::count_if(head, isCount) != 1 || std::ranges::count_if(head, &Term::as<Aggregate>) != 1 ||
            stored == atoms.end() || rule.kind == RuleKind::NextTick)
            return std::nullopt;
        SentCount count{rule, (*stored)->name, {}, {ref}};
        // Its groups would be those of the variables, and not of the terms.
        if (rule.kind == RuleKind::Message && hasArithmetic(rule.head)) return std::nullopt;
        if (rule.kind == RuleKind::Message) return withCounterApart(std::move(count));
        const RelationUsage& size = usage[*rule.head.relation()];
        if (size.derivers.size() != 1 || size.isInput() || size.logged || size.readers.empty()) return std::nullopt;
        for (const RuleRef reader : size.readers) {
            count.messages.push_back(program_.rule(reader));
            count.replaced.push_back(reader);
        }
        return count;
    }

    /// `total@p(count<s>) :~ ask(p), log(s)` is `size(p, count<s>) :- ask(p), log(s)`, and a message that reads it.
    SentCount withCounterApart(SentCount count) {
        Rule message = count.counter;
        Names variables = variablesOf(message);
        Term& result = *std::ranges::find_if(message.head.arguments, isCount);
        const Term aggregate = std::exchange(result, makeVariable(takeFreshName("n", variables)));
        Names group = variablesOf(message.head);
        group.merge(variablesOf(*message.destination));
        group.erase(result.as<Variable>()->name);
        const std::vector<Term> arguments = makeVariables({group.begin(), group.end()});
        count.counter.kind = RuleKind::SameTick;
        count.counter.destination.reset();
        count.counter.head = makeAtom(takeFreshName("size", taken_), joined(arguments, {aggregate}));
        std::erase_if(message.body, [&](const Literal& one) {
            return reads(one, count.stored) || std::holds_alternative<Comparison>(one);
        });
        message.body.emplace_back(makeAtom(count.counter.head.name, joined(arguments, {result})));
        count.messages = {std::move(message)};
        return count;
    }

    bool replace(const SentCount& count) {
        for (const RuleRef ref : count.replaced) {
            const SourceRange& range = program_.rule(ref).range;
            if (range.file != file_ ||
                !changes_.splices.try_emplace(range.begin, Splice{range.end - range.begin, commentsIn(range)}).second)
                return false;
        }
        changes_.counted.insert(count.stored);
        const auto isRival = [&](RuleRef ref) {
            const Rule& rule = program_.rule(ref);
            return rule.kind == RuleKind::Message && std::ranges::count(count.replaced, ref) == 0 &&
                   std::ranges::count(count.messages, rule.head.name, [](const Rule& one) { return one.head.name; }) >
                       0;
        };
        if (std::ranges::any_of(program_.rulesOf(sender_), isRival)) return false;
        return std::ranges::all_of(count.messages, [&](const Rule& message) { return replace(count, message); });
    }

    std::optional<Division> divide(const SentCount& count, const Rule& message) const {
        const auto needsStored = [&](const Literal& one) {
            return reads(one, count.stored) || reads(one, count.counter.head.name);
        };
        // A calculation goes to the receiver, where the count still guards it.
        Literals others = literalsOf(message.body);
        std::erase_if(others, [&](const Literal* one) { return needsStored(*one) || hasArithmetic(*one); });
        const Literals request = selfContained(message, others);
        const Names bound = boundVariables(request);
        Division division;
        Names needed = variablesOf(message.head);
        for (const Literal& literal : message.body) {
            const bool stays = std::ranges::count(request, &literal) > 0;
            if (!stays && !needsStored(literal) && std::holds_alternative<Atom>(literal)) return std::nullopt;
            (stays ? division.request : division.rest).push_back(literal);
            if (!stays) needed.merge(variablesOf(literal));
        }
        if (!containsAll(bound, variablesOf(*message.destination))) return std::nullopt;
        std::ranges::set_intersection(needed, bound, std::inserter(division.context, division.context.end()));
        // Equal messages of one tick are one. They would be several if they came in several bundles.
        Names shown;
        for (const Term* term : headTerms(message)) shown.merge(patternVariables(*term));
        return containsAll(shown, division.context) ? std::optional(std::move(division)) : std::nullopt;
    }

    /// The counter's body and aggregate, in the message's terms. Its other atoms must follow from the request, since
    /// the receiver cannot read them.
    std::optional<Rule> counterFor(const SentCount& count, const Atom& use, const Division& division,
                                   Names& variables) const {
        Rule counter = count.counter;
        Substitution terms;
        for (std::size_t column = 0; column < use.arguments.size(); ++column) {
            const Term& parameter = counter.head.arguments[column];
            const Term& argument = use.arguments[column];
            if (isCount(parameter)) continue;
            if (!parameter.as<Variable>() || hasWildcard(argument) ||
                !containsAll(division.context, variablesOf(argument)) ||
                !terms.try_emplace(parameter.as<Variable>()->name, argument).second)
                return std::nullopt;
        }
        std::map<std::string, int> uses;
        forEachTerm(counter, [&](const Term& term) {
            if (const auto* variable = term.as<Variable>()) ++uses[variable->name];
        });
        for (const auto& [name, times] : uses)
            terms.try_emplace(name, times == 1 ? Term{Wildcard{}, {}} : makeVariable(takeFreshName(name, variables)));
        for (Term& argument : counter.head.arguments) substitute(argument, terms);
        for (Literal& literal : counter.body) substitute(literal, terms);

        const auto covers = [](const Term& wanted, const Term& given) {
            return wanted.as<Wildcard>() || toString(wanted) == toString(given);
        };
        const auto isImplied = [&](const Literal& literal) {
            const auto* wanted = std::get_if<Atom>(&literal);
            return wanted && !wanted->negated && std::ranges::any_of(atomsOf(division.request), [&](const Atom* given) {
                       return !given->negated && given->name == wanted->name &&
                              std::ranges::equal(wanted->arguments, given->arguments, covers);
                   });
        };
        // `count<*>` would count the matches of those atoms too.
        if (findAggregate(counter, AggregateKind::CountMatches) && atomsOf(counter.body).size() > 1)
            return std::nullopt;
        std::erase_if(counter.body, isImplied);
        return atomsOf(counter.body).size() == 1 ? std::optional(std::move(counter)) : std::nullopt;
    }

    bool replace(const SentCount& count, const Rule& message) {
        if (message.kind != RuleKind::Message || findAggregate(message) ||
            program_.relations[*message.head.relation()].output)
            return false;
        std::optional<Division> division = divide(count, message);
        if (!division) return false;
        Names variables = variablesOf(message);
        const std::vector<Term> context = contextOf(*division, variables);
        const std::string bundle = addSeal(count, message, *division, context);
        if (changes_.bundles.try_emplace(message.head.name, bundle).first->second != bundle) return false;
        const auto readBundle = [&](Literal& literal) {
            if (!reads(literal, count.stored)) return;
            Atom& atom = std::get<Atom>(literal);
            atom.name = bundle;
            atom.arguments = joined(atom.arguments, context);
        };

        std::string received;
        Rule result{.head = message.head, .body = {makeAtom(bundle + "Sealed", context)}};
        for (Literal literal : division->rest) {
            readBundle(literal);
            if (reads(literal, count.counter.head.name)) {
                Atom& use = std::get<Atom>(literal);
                std::optional<Rule> counter = counterFor(count, use, *division, variables);
                if (!counter) return false;
                const auto column =
                    std::ranges::find_if(counter->head.arguments, isCount) - counter->head.arguments.begin();
                use.arguments = joined(context, {use.arguments[column]});
                counter->head = makeAtom("", joined(context, {counter->head.arguments[column]}));
                std::ranges::for_each(counter->body, readBundle);
                const auto [name, isNew] = nameFor(toString(*counter), count.stored + "Count");
                use.name = counter->head.name = name;
                if (isNew) received += '\n' + toString(*counter);
            }
            result.body.push_back(std::move(literal));
        }
        received += '\n' + toString(result);
        return addToReceivers(*message.head.relation(), received);
    }

    /// It has the sender's address, so that bundles from several nodes stay apart.
    std::vector<Term> contextOf(Division& division, Names& variables) const {
        const std::vector<const Atom*> atoms = atomsOf(std::as_const(division.request));
        const auto self = std::ranges::find_if(atoms, [](const Atom* atom) {
            return isBuiltIn(*atom, BuiltIn::Self) && !atom->negated && atom->arguments.front().as<Variable>();
        });
        const std::string me =
            self == atoms.end() ? takeFreshName("from", variables) : (*self)->arguments.front().as<Variable>()->name;
        Atom own = makeAtom("self", {makeVariable(me)});
        own.predefined = program_.findRelation(sender_, own.name).has_value();
        if (self == atoms.end()) division.request.emplace_back(std::move(own));
        division.context.insert(me);
        return makeVariables({division.context.begin(), division.context.end()});
    }

    std::pair<std::string, bool> nameFor(const std::string& restOfRule, const std::string& wanted) {
        const auto [entry, isNew] = changes_.names.try_emplace(restOfRule);
        // A bundle's name is also that of its marker.
        while (isNew && (entry->second.empty() || !taken_.insert(entry->second + "Sealed").second))
            entry->second = takeFreshName(wanted, taken_);
        return {entry->second, isNew};
    }

    /// Returns the bundle's name.
    std::string addSeal(const SentCount& count, const Rule& message, const Division& division,
                        const std::vector<Term>& context) {
        Names variables;
        for (const Literal& literal : division.request) variables.merge(variablesOf(literal));
        std::vector<std::string> columns;
        for (const Attribute& attribute : program_.relations[*program_.findRelation(sender_, count.stored)].attributes)
            columns.push_back(takeFreshName(attribute.name, variables));
        std::string seal = fmt::format("@{}(seal<{}>", toString(*message.destination), count.stored);
        for (const Term& term : context) seal += ", " + toString(term);
        seal += ") :~ " + toString(makeAtom(count.stored, makeVariables(columns)));
        for (const Literal& literal : division.request) seal += ", " + toString(literal);
        const auto [name, isNew] = nameFor(seal, count.stored + "Bundle");
        if (!isNew) return name;
        changes_.splices.at(message.range.begin).text += name + seal;
        changes_.added[sender_] += '\n' + name + seal;
        return name;
    }

    bool addToReceivers(RelationId message, const std::string& rules) {
        for (const ComponentId id : program_.syntax.components.ids()) {
            const RelationUsage& usage = analyses_.usage(id)[message];
            if (std::ranges::count(usage.senders, sender_, &RuleRef::component) == 0 ||
                (usage.readers.empty() && !usage.logged))
                continue;
            const std::vector<Rule>& theirs = program_.component(id).rules;
            if (id == sender_ || theirs.empty() || theirs.back().range.file != file_) return false;
            changes_.added[id] += rules;
        }
        return true;
    }

    const Analyses& analyses_;
    const CheckedProgram& program_;
    ComponentId sender_;
    SourcePtr file_;
    Names taken_;
    Changes changes_;
};

}  // namespace

std::optional<SealEdit> sealInPlaceOfCounts(const Analyses& analyses, ComponentId sender) {
    return SealEditor(analyses, sender).run();
}

std::size_t placeAfter(const SourceRange& statement) {
    const std::string_view text = statement.file->text;
    const std::size_t lineEnd = std::min(text.find('\n', statement.end), text.size());
    // Other statements may follow on the same line, and the next component among them.
    const std::string_view rest = text.substr(statement.end, lineEnd - statement.end);
    return rest.find_first_not_of(" \t\r") >= rest.find('#') ? lineEnd : statement.end;
}

}  // namespace perdix::rewrite
