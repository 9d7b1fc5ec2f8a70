#include <fmt/format.h>

#include <algorithm>

#include "core/language/check/binding.h"
#include "core/language/check/checks.h"
#include "core/language/parse/foreign_habits.h"
#include "core/language/printer.h"

namespace perdix::language {
namespace {

/// What a term is for: to give a value, or to be matched against one.
enum class Use : std::uint8_t { Computed, Matched };

class RuleCheck {
public:
    /// The rule may name so many clients.
    RuleCheck(const CheckedProgram& program, const Rule& rule, Diagnostics& diagnostics, int clients = 1)
        : program_(program), rule_(rule), diagnostics_(diagnostics), clients_(clients) {}

    void run() {
        for (const Term* term : headTerms(rule_)) {
            if (const auto* aggregate = term->as<Aggregate>()) {
                for (const Term& operand : aggregate->operands) checkTerm(operand, Use::Computed);
            } else {
                checkTerm(*term, Use::Computed);
            }
        }
        for (const Literal& literal : rule_.body) std::visit([this](const auto& one) { checkLiteral(one); }, literal);
        if (checkBound()) checkSeal();
    }

    void checkStatic() {
        if (rule_.kind != RuleKind::SameTick) {
            return report(rule_.head.range,
                          "rules above the first `.component` are static, so they can neither keep "
                          "state nor send");
        }
        for (const Atom* atom : atomsOf(rule_.body)) {
            if (program_.dynamicRelation(*atom) || (atom->builtIn() && !signatureOf(*atom->builtIn()).sameEverywhere)) {
                report(atom->range, fmt::format("a rule above the first `.component` is the same on every node, so it "
                                                "cannot read `{}`",
                                                atom->name));
            }
        }
    }

    void warnOfUndeclaredOutput() {
        const RelationId* head = rule_.head.relation();
        const auto* destination = rule_.destination ? rule_.destination->as<Variable>() : nullptr;
        if (!head || !destination || program_.relations[*head].output) return;
        const auto namesClient = [&](const Atom* atom) {
            return isBuiltIn(*atom, BuiltIn::Client) && !atom->negated &&
                   isVariable(atom->arguments[0], destination->name);
        };
        if (std::ranges::any_of(atomsOf(rule_.body), namesClient)) {
            diagnostics_.push_back(
                {Severity::Warning, rule_.head.range,
                 fmt::format("`{}` is sent to clients, but no `.output` declares it", rule_.head.name)});
        }
    }

private:
    void report(const SourceRange& range, std::string message) { addError(diagnostics_, range, std::move(message)); }

    void checkLiteral(const Atom& atom) {
        const std::size_t inputs = atom.builtIn() ? signatureOf(*atom.builtIn()).inputs : 0;
        for (std::size_t column = 0; column < atom.arguments.size(); ++column) {
            checkTerm(atom.arguments[column], column < inputs ? Use::Computed : Use::Matched);
        }
    }

    void checkLiteral(const Comparison& comparison) {
        const bool binds = comparison.comparator == Comparator::Bind;
        const bool leftIsOpen = hasWildcard(comparison.left);
        checkTerm(comparison.left, binds ? Use::Matched : Use::Computed);
        checkTerm(comparison.right, binds && !leftIsOpen ? Use::Matched : Use::Computed);
    }

    void checkTerm(const Term& term, Use use) {
        if (term.as<Wildcard>() && use == Use::Computed) {
            report(term.range, "`_` has no value, and one is needed here");
        } else if (term.as<Aggregate>()) {
            report(term.range, "an aggregate can only be an argument of a rule's head");
        } else if (term.as<Placeholder>()) {
            report(term.range, fmt::format("`{}` has a meaning only in `.workload`", toString(term)));
        } else if (const auto* operation = term.as<Operation>()) {
            for (const Term& operand : operation->operands) {
                checkTerm(operand, operation->op == Operator::MakeTuple ? use : Use::Computed);
            }
        } else if (const Address* address = addressOf(term)) {
            checkAddress(program_.syntax, *address, term.range, diagnostics_, clients_);
        } else if (const auto* value = term.as<Value>()) {
            warnOfLigatures(*value, term.range, diagnostics_);
        }
    }

    /// Reports each unbound variable at its first use, and leaves out those that only wait for another.
    bool checkBound() {
        const Literals body = literalsOf(rule_.body);
        const Names bound = boundVariables(body, negationWildcards(rule_));
        Names unbound = variablesOf(rule_);
        std::erase_if(unbound, [&](const std::string& name) { return bound.contains(name); });
        if (unbound.empty()) return true;
        Names causes = unbound;
        for (const std::string& name : unbound) {
            Names assumed = causes;
            assumed.erase(name);
            assumed.insert(bound.begin(), bound.end());
            if (boundVariables(body, assumed).contains(name)) causes.erase(name);
        }
        forEachTerm(rule_, [&](const Term& term) {
            const auto* variable = term.as<Variable>();
            if (!variable || causes.erase(variable->name) == 0) return;
            report(term.range, fmt::format("`{}` is unbound{}", variable->name, hintFor(variable->name, bound)));
        });
        return false;
    }

    std::string hintFor(const std::string& name, const Names& bound) const {
        if (std::ranges::count(program_.syntax.parameters, name, &Parameter::name) > 0)
            return fmt::format("; for the parameter, write `${}`", name);
        if (name == "me") return "; for this node's own address, add `self(me)` to the body";
        if (std::string near = didYouMean(name, {bound.begin(), bound.end()}); !near.empty()) return near;
        bool followsPercent = false;
        forEachTerm(rule_, [&](const Term& term) {
            const auto* operation = term.as<Operation>();
            if (operation && operation->op == Operator::Remainder && isVariable(operation->operands.back(), name))
                followsPercent = true;
        });
        if (followsPercent) return std::string(percentHint);
        const std::string asConstant = fmt::format("; if it is meant as a constant, write `\"{}\"`", name);
        for (const Literal& literal : rule_.body) {
            const auto* comparison = std::get_if<Comparison>(&literal);
            if (comparison && comparison->comparator == Comparator::Equal &&
                (isVariable(comparison->left, name) || isVariable(comparison->right, name))) {
                return "; `==` only compares, and `=` binds" + (name.size() > 1 ? asConstant : "");
            }
        }
        return name.size() > 1 ? asConstant : "";
    }

    void checkSeal() {
        const Aggregate* seal = findAggregate(rule_, AggregateKind::Seal);
        if (!seal) return;
        const SourceRange& head = rule_.head.range;
        if (rule_.kind != RuleKind::Message) return report(head, "only a message can be sealed");
        if (std::ranges::count_if(rule_.head.arguments, &Term::as<Aggregate>) > 1) {
            return report(head, "a head with `seal` can have no other aggregate");
        }
        const auto isSealed = [&](const Atom* atom) { return !atom->negated && atom->name == seal->sealedRelation; };
        if (std::ranges::count_if(atomsOf(rule_.body), isSealed) != 1 || sealedAtom(rule_)->builtIn()) {
            return report(head, fmt::format("the body must read the relation `{}` exactly once to seal it",
                                            seal->sealedRelation));
        }
        const Names bound = boundVariables(outsideSeal(rule_));
        for (const Term* term : headTerms(rule_)) {
            if (containsAll(bound, variablesOf(*term))) continue;
            report(term->range,
                   fmt::format("`{0}` must be bound without `{1}`, because the seal is sent even when `{1}` "
                               "is empty",
                               toString(*term), seal->sealedRelation));
        }
    }

    const CheckedProgram& program_;
    const Rule& rule_;
    Diagnostics& diagnostics_;
    int clients_;
};

}  // namespace

void checkRules(const CheckedProgram& program, Diagnostics& diagnostics) {
    for (const Rule& rule : program.syntax.statics.rules) {
        RuleCheck check(program, rule, diagnostics);
        check.run();
        check.checkStatic();
    }
    for (const Component& component : program.syntax.components) {
        for (const Rule& rule : component.rules) {
            RuleCheck check(program, rule, diagnostics);
            check.run();
            check.warnOfUndeclaredOutput();
        }
    }
    const int clients = scenarioClients(program.syntax);
    for (const Rule& rule : program.syntax.observer.rules) {
        if (rule.kind == RuleKind::SameTick) {
            RuleCheck(program, rule, diagnostics, clients).run();
        } else {
            addError(diagnostics, rule.head.range,
                     "the observer only looks at facts, so its rules can neither keep state nor send");
        }
    }
    for (const SafetyProperty& property : program.syntax.properties) {
        const Rule headless{.body = property.body};
        RuleCheck(program, headless, diagnostics, clients).run();
    }
}

}  // namespace perdix::language
