#include "core/exchange/promela/matcher.h"

#include <algorithm>

namespace perdix::exchange::promela {
namespace {

using language::Bindings;

bool isKnown(const Term& term, const Bindings& bindings) {
    if (const auto* variable = term.as<Variable>()) return bindings.contains(variable->name);
    const auto* operation = term.as<Operation>();
    if (!operation) return !term.as<Wildcard>();
    return std::ranges::all_of(operation->operands, [&](const Term& operand) { return isKnown(operand, bindings); });
}

/// In the key of `partition`, a calculation that would fail gives 0.
Value keyOf(const Term& term, const Bindings& bindings) {
    const auto* operation = term.as<Operation>();
    if (!operation) return *language::evaluate(term, bindings);
    Values operands;
    for (const Term& operand : operation->operands) operands.push_back(keyOf(operand, bindings));
    return language::operate(operation->op, std::move(operands)).value_or(Value{0});
}

bool compare(Comparator comparator, const Value& left, const Value& right) {
    switch (comparator) {
    case Comparator::Bind:
    case Comparator::Equal: return left == right;
    case Comparator::NotEqual: return left != right;
    case Comparator::Less: return left < right;
    case Comparator::LessOrEqual: return left <= right;
    case Comparator::Greater: return left > right;
    case Comparator::GreaterOrEqual: break;
    }
    return left >= right;
}

void addFlags(const std::vector<FlagId>& more, std::vector<FlagId>& flags) {
    flags.insert(flags.end(), more.begin(), more.end());
    std::ranges::sort(flags);
    flags.erase(std::unique(flags.begin(), flags.end()), flags.end());
}

}  // namespace

/// A match of the literals so far.
struct Matcher::Partial : Solution {
    /// The values that calculations must come to, once their variables are bound. Matching `p(x + 1)` leaves one.
    std::vector<std::pair<const Term*, Value>> owed{};

    bool unify(const Term& term, const Value& value) {
        if (const auto* variable = term.as<Variable>())
            return bindings.try_emplace(variable->name, value).first->second == value;
        if (const auto* constant = term.as<Value>()) return *constant == value;
        const auto* operation = term.as<Operation>();
        if (operation && operation->op == Operator::MakeTuple) {
            const auto* tuple = std::get_if<Tuple>(&value.data);
            return tuple && unify(operation->operands, tuple->items);
        }
        if (operation) owed.emplace_back(&term, value);
        return true;
    }

    bool unify(const std::vector<Term>& terms, const Values& values) {
        return std::ranges::equal(terms, values,
                                  [this](const Term& term, const Value& value) { return unify(term, value); });
    }

    /// Does the calculations whose variables are bound by now. False if one comes to another value than it must.
    bool pay() {
        bool agrees = true;
        std::erase_if(owed, [&](const auto& debt) {
            if (!isKnown(*debt.first, bindings)) return false;
            const std::optional<Value> value = compute(*debt.first);
            agrees = agrees && (!value || *value == debt.second);
            return true;
        });
        return agrees;
    }

    std::optional<Value> compute(const Term& term) {
        std::optional<Value> value = language::evaluate(term, bindings);
        fails = fails || !value;
        return value;
    }

    /// A comparison whose calculation fails counts as passed, so that the rest of the body decides.
    bool passes(const Comparison& comparison) {
        const bool knowsLeft = isKnown(comparison.left, bindings);
        const Term& other = knowsLeft ? comparison.right : comparison.left;
        const std::optional<Value> known = compute(knowsLeft ? comparison.left : comparison.right);
        if (!known) return true;
        if (isEquation(comparison)) return unify(other, *known);
        const std::optional<Value> right = compute(other);
        return !right || compare(comparison.comparator, *known, *right);
    }
};

Matcher::Matcher(const Rule& rule, const Site& site, Constants& constants, Budget& budget)
    : rule_(rule),
      site_(site),
      constants_(constants),
      budget_(budget),
      wildcards_(negationWildcards(rule)),
      sealed_(sealedAtom(rule)) {}

std::vector<Solution> Matcher::solve(const Literals& literals, const Bindings& given) {
    std::vector<Solution> found;
    extend(literals, {{given}}, found);
    return found;
}

/// Literals are left over only if they need the result of a calculation that has failed.
void Matcher::extend(Literals waiting, Partial partial, std::vector<Solution>& found) {
    if (!partial.pay()) return;
    auto next = waiting.end();
    std::size_t least = SIZE_MAX;
    for (auto literal = waiting.begin(); literal != waiting.end() && least > 0; ++literal) {
        const std::size_t cost = costOf(**literal, partial.bindings).value_or(SIZE_MAX);
        if (cost < least) next = literal;
        least = std::min(least, cost);
    }
    if (next == waiting.end()) {
        std::optional<Condition> condition = both({}, partial.condition);
        if (condition)
            found.push_back({std::move(partial.bindings), std::move(*condition), partial.fails, partial.sealed});
        return budget_.allow(found.size(), rule_.range);
    }
    const Literal& literal = **next;
    waiting.erase(next);
    for (Partial& longer : matchesOf(literal, std::move(partial))) extend(waiting, std::move(longer), found);
}

/// Tests cost nothing, and an atom costs more the less is known of it. Unset if the literal has to wait.
std::optional<std::size_t> Matcher::costOf(const Literal& literal, const Bindings& bindings) const {
    const auto known = [&](const Term& term) { return isKnown(term, bindings); };
    const auto when = [](bool isReady, std::size_t cost) { return isReady ? std::optional(cost) : std::nullopt; };
    if (const auto* comparison = std::get_if<Comparison>(&literal)) {
        const bool left = known(comparison->left);
        const bool right = known(comparison->right);
        return when(isEquation(*comparison) ? left || right : left && right, 0);
    }
    const Atom& atom = std::get<Atom>(literal);
    if (atom.negated) {
        const auto isSettled = [&](const std::string& name) {
            return bindings.contains(name) || wildcards_.contains(name);
        };
        return when(std::ranges::all_of(variablesOf(atom), isSettled), 0);
    }
    const auto knowns = static_cast<std::size_t>(std::ranges::count_if(atom.arguments, known));
    if (knowns == atom.arguments.size()) return 0;
    constexpr std::size_t wholeTable = 100;
    if (atom.relation()) return 1 + (wholeTable / (knowns + 1));
    const BuiltInSignature& signature = signatureOf(*atom.builtIn());
    return when(std::ranges::all_of(std::span(atom.arguments).first(signature.inputs), known),
                signature.functional ? 0 : 2 * wholeTable);
}

Matcher::Partials Matcher::matchesOf(const Literal& literal, Partial partial) {
    if (const auto* comparison = std::get_if<Comparison>(&literal))
        return partial.passes(*comparison) ? Partials{std::move(partial)} : Partials();
    const Atom& atom = std::get<Atom>(literal);
    if (atom.negated) return matchesOfNegation(atom, std::move(partial));
    return atom.relation() ? matchesOfRelation(atom, partial) : matchesOfBuiltIn(atom, std::move(partial));
}

/// Adds the match and returns it, if the row fits.
Matcher::Partial* Matcher::tryRow(const Atom& atom, const Values& row, const Partial& partial, Partials& matches) {
    budget_.visitRow(rule_.range);
    Partial longer = partial;
    if (!longer.unify(atom.arguments, row)) return nullptr;
    if (&atom == sealed_) longer.sealed = row;
    return &matches.emplace_back(std::move(longer));
}

Matcher::Partials Matcher::matchesOfRelation(const Atom& atom, const Partial& partial) {
    const Relation& relation = constants_.executable().program().relations[*atom.relation()];
    const Fact prefix{relation.name, engine::prefixOf(engine::patternOf(atom, partial.bindings)).values};
    Partials matches;
    if (relation.scope == Scope::Static) {
        const std::set<Fact>& facts = constants_.staticFacts();
        for (auto fact = facts.lower_bound(prefix); fact != facts.end() && engine::beginsWith(*fact, prefix); ++fact)
            tryRow(atom, fact->values, partial, matches);
        return matches;
    }
    const auto table = site_.facts.find(*atom.relation());
    if (table == site_.facts.end()) return matches;
    for (auto fact = table->second.lower_bound(prefix.values); fact != table->second.end(); ++fact) {
        if (!std::equal(prefix.values.begin(), prefix.values.end(), fact->first.begin())) break;
        if (Partial* match = tryRow(atom, fact->first, partial, matches))
            match->condition.present.push_back(fact->second);
    }
    return matches;
}

Matcher::Partials Matcher::matchesOfBuiltIn(const Atom& atom, Partial partial) {
    Values inputs;
    for (const Term& term : std::span(atom.arguments).first(signatureOf(*atom.builtIn()).inputs)) {
        const std::optional<Value> input =
            isBuiltIn(atom, BuiltIn::Partition) ? keyOf(term, partial.bindings) : partial.compute(term);
        if (!input) return {std::move(partial)};
        inputs.push_back(*input);
    }
    const Term& last = atom.arguments.back();
    if (isBuiltIn(atom, BuiltIn::Range) && inputs[0] < inputs[1]) {
        if (isKnown(last, partial.bindings)) {
            const std::optional<Value> number = partial.compute(last);
            return !number || (inputs[0] <= *number && *number < inputs[1]) ? Partials{partial} : Partials();
        }
        const auto end = [&](std::size_t at) {
            return static_cast<std::size_t>(std::get<std::int64_t>(inputs[at].data));
        };
        budget_.allow(end(1) - end(0), rule_.range);
    }
    Partials matches;
    for (const Values& row : constants_.rowsOf(atom, inputs, site_.node)) {
        budget_.visitRow(rule_.range);
        Partial longer = partial;
        if (row.size() == inputs.size() || longer.unify(last, row.back())) matches.push_back(std::move(longer));
    }
    // A ciphertext may hold a value of any type.
    const auto isMistyped = [this](const auto& binding) {
        return !hasType(binding.second, rule_.variableTypes.at(binding.first));
    };
    if (isBuiltIn(atom, BuiltIn::Decrypt))
        std::erase_if(matches, [&](const Partial& match) { return std::ranges::any_of(match.bindings, isMistyped); });
    return matches;
}

Matcher::Partials Matcher::matchesOfNegation(const Atom& atom, Partial partial) {
    Partial inner{{partial.bindings}};
    if (atom.relation()) {
        forEachTerm(atom, [&](const Term& term) {
            if (isArithmetic(term) && isKnown(term, inner.bindings)) inner.compute(term);
        });
    }
    if (inner.fails) {
        partial.fails = true;
        return {std::move(partial)};
    }
    Partials matches;
    bool isRefuted = false;
    Condition without = partial.condition;
    for (Partial& match : atom.relation() ? matchesOfRelation(atom, inner) : matchesOfBuiltIn(atom, inner)) {
        if (!match.pay()) continue;
        if (match.fails) {
            Partial& failing = matches.emplace_back(partial);
            failing.fails = true;
            addFlags(match.condition.present, failing.condition.present);
        } else {
            isRefuted = isRefuted || match.condition.present.empty();
            std::ranges::copy(match.condition.present, std::back_inserter(without.absent));
        }
    }
    partial.condition = std::move(without);
    if (!isRefuted) matches.push_back(std::move(partial));
    return matches;
}

std::optional<Values> valuesOf(const std::vector<const Term*>& terms, const Bindings& bindings) {
    Values values;
    for (const Term* term : terms) {
        std::optional<Value> value = language::evaluate(*term, bindings);
        if (!value) return std::nullopt;
        values.push_back(std::move(*value));
    }
    return values;
}

std::optional<Condition> both(Condition left, const Condition& right) {
    addFlags(right.present, left.present);
    addFlags(right.absent, left.absent);
    left.sums.insert(right.sums.begin(), right.sums.end());
    const auto isAbsent = [&](FlagId flag) { return std::ranges::binary_search(left.absent, flag); };
    if (std::ranges::any_of(left.present, isAbsent)) return std::nullopt;
    return left;
}

}  // namespace perdix::exchange::promela
