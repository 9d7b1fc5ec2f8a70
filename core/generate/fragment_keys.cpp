#include "core/generate/fragment_keys.h"

#include <algorithm>
#include <numeric>

#include "core/language/terms.h"

namespace perdix::generate {
namespace {

/// Those of its body that are not static, and its head unless that is a message or an outlet.
std::vector<const Atom*> localAtomsOf(const CheckedProgram& program, const Rule& rule,
                                      const std::set<RelationId>& outlets) {
    std::vector<const Atom*> atoms = program.dynamicAtoms(rule);
    const bool isOutlet = rule.kind == RuleKind::SameTick && outlets.contains(*rule.head.relation());
    if (rule.kind != RuleKind::Message && !isOutlet) atoms.push_back(&rule.head);
    return atoms;
}

using KeyColumn = std::map<RelationId, std::size_t>;

/// Extends the choice of a column to all the relations of the rule, if it has one of them. False if it cannot.
bool extendThrough(const Rule& rule, const std::vector<const Atom*>& atoms, KeyColumn& chosen) {
    const auto known =
        std::ranges::find_if(atoms, [&](const Atom* atom) { return chosen.contains(*atom->relation()); });
    if (known == atoms.end()) return true;
    const Term& argument = (*known)->arguments[chosen.at(*(*known)->relation())];
    // A rule that sends a message for each fact of one relation need not look at the whole key.
    if (argument.as<Wildcard>()) return atoms.size() == 1 && !findAggregate(rule);
    const auto* variable = argument.as<Variable>();
    const auto isIt = [&](const Term& term) { return variable && isVariable(term, variable->name); };
    return std::ranges::all_of(atoms, [&](const Atom* atom) {
        const auto first =
            static_cast<std::size_t>(std::ranges::find_if(atom->arguments, isIt) - atom->arguments.begin());
        const std::size_t column = chosen.try_emplace(*atom->relation(), first).first->second;
        return column < atom->arguments.size() && isIt(atom->arguments[column]);
    });
}

/// Unset unless every rule has one variable in the chosen columns of all its relations.
std::optional<KeyColumn> extend(const CheckedProgram& program, const Fragment& fragment, KeyColumn chosen) {
    const auto extendsThrough = [&](RuleRef ref) {
        return extendThrough(program.rule(ref), localAtomsOf(program, program.rule(ref), fragment.outlets), chosen);
    };
    for (std::size_t before = 0; before != chosen.size();) {
        before = chosen.size();
        if (!std::ranges::all_of(fragment.rules, extendsThrough)) return std::nullopt;
    }
    return chosen;
}

}  // namespace

std::vector<Fragment> fragmentsOf(const CheckedProgram& program, const std::vector<RuleRef>& rules,
                                  const std::set<RelationId>& outlets) {
    std::vector<std::size_t> parents(rules.size());
    std::iota(parents.begin(), parents.end(), 0);
    const auto rootOf = [&parents](std::size_t rule) {
        while (parents[rule] != rule) rule = parents[rule] = parents[parents[rule]];
        return rule;
    };
    std::map<RelationId, std::size_t> firstUser;
    std::map<RelationId, std::size_t> firstSender;
    for (std::size_t index = 0; index < rules.size(); ++index) {
        const Rule& rule = program.rule(rules[index]);
        const auto join = [&](std::map<RelationId, std::size_t>& first, const Atom& atom) {
            parents[rootOf(index)] = rootOf(first.try_emplace(*atom.relation(), index).first->second);
        };
        for (const Atom* atom : localAtomsOf(program, rule, outlets)) join(firstUser, *atom);
        if (rule.kind == RuleKind::Message) join(firstSender, rule.head);
    }
    std::vector<Fragment> fragments(rules.size(), {.outlets = outlets});
    for (std::size_t index = 0; index < rules.size(); ++index) fragments[rootOf(index)].rules.push_back(rules[index]);
    // The readers of an outlet hang together with the rule that persists it.
    std::erase_if(fragments, [&](const Fragment& fragment) {
        const auto keepsOutlet = [&](RuleRef ref) {
            return isPersistence(program.rule(ref)) && outlets.contains(*program.rule(ref).head.relation());
        };
        return fragment.rules.empty() || std::ranges::any_of(fragment.rules, keepsOutlet);
    });
    return fragments;
}

FragmentKey keyOf(const CheckedProgram& program, const Fragment& fragment) {
    FragmentKey key;
    for (const RuleRef ref : fragment.rules) {
        for (const Atom* atom : localAtomsOf(program, program.rule(ref), fragment.outlets)) key[*atom->relation()];
    }
    const Atom& anchor = *program.dynamicAtoms(program.rule(fragment.rules.front())).front();
    for (std::size_t column = 0; column < anchor.arguments.size(); ++column) {
        const std::optional<KeyColumn> chosen = extend(program, fragment, {{*anchor.relation(), column}});
        const auto isNew = [&](const auto& pair) { return std::ranges::count(key[pair.first], pair.second) == 0; };
        // The choice misses some relations if two parts of the fragment share nothing but a message that they send.
        if (!chosen || chosen->size() < key.size() || !std::ranges::all_of(*chosen, isNew)) continue;
        for (const auto& [relation, its] : *chosen) key[relation].push_back(its);
    }
    return key;
}

std::vector<std::string> keyVariablesOf(const CheckedProgram& program, const Rule& rule, const FragmentKey& key) {
    const Atom& atom = *program.dynamicAtoms(rule).front();
    std::vector<std::string> names;
    for (const std::size_t column : key.at(*atom.relation())) {
        const auto* variable = atom.arguments[column].as<Variable>();
        names.push_back(variable ? variable->name : std::string());
    }
    return names;
}

}  // namespace perdix::generate
