#include "core/rewrite/naming.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "core/language/provenance.h"

namespace perdix::rewrite {
namespace {

std::vector<RuleRef> userRulesFor(const CheckedProgram& program, ComponentId component, const std::string& head) {
    std::vector<RuleRef> found;
    const std::vector<Rule>& rules = program.component(component).rules;
    for (std::size_t index = 0; index < rules.size(); ++index) {
        if (rules[index].head.name == head && !language::isGenerated(program, rules[index]))
            found.push_back({component, index});
    }
    return found;
}

/// What a step means by a name. A `split` may have had to give its relation another than it was asked for.
std::string meantBy(const CheckedProgram& program, ComponentId component, const std::string& name) {
    if (!program.provenance || program.findRelation(component, name)) return name;
    for (const Relation& relation : program.relations) {
        if (relation.owner.value_or(component) == component && program.provenance->of(relation.uid).askedName == name)
            return relation.name;
    }
    return name;
}

/// A sent relation is named by its sender, so the receiver's own variables for it are accepted too.
std::optional<std::size_t> findColumnByVariable(const CheckedProgram& program, ComponentId component,
                                                RelationId relation, const std::string& name) {
    for (const Rule& rule : program.component(component).rules) {
        for (const Atom* atom : program.dynamicAtoms(rule)) {
            const auto found =
                std::ranges::find_if(atom->arguments, [&](const Term& term) { return isVariable(term, name); });
            if (*atom->relation() == relation && found != atom->arguments.end()) return found - atom->arguments.begin();
        }
    }
    return std::nullopt;
}

}  // namespace

std::string inWords(const RuleName& name) {
    static constexpr auto ordinals = std::to_array<std::string_view>(
        {"first", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth", "ninth"});
    if (!name.ordinal) return fmt::format("`{}`", name.relation.text);
    if (*name.ordinal < 1 || std::cmp_greater(*name.ordinal, ordinals.size()))
        return fmt::format("rule number {} for `{}`", *name.ordinal, name.relation.text);
    return fmt::format("the {} rule for `{}`", ordinals[*name.ordinal - 1], name.relation.text);
}

RuleName ruleNameOf(const CheckedProgram& program, RuleRef rule) {
    const std::string& head = program.rule(rule).head.name;
    const std::vector<RuleRef> siblings = userRulesFor(program, rule.component, head);
    if (siblings.size() < 2) return {{head, {}}, std::nullopt};
    return {{head, {}}, static_cast<int>(std::ranges::find(siblings, rule) - siblings.begin()) + 1};
}

std::vector<RuleName> ruleNamesOf(const CheckedProgram& program, const std::vector<RuleRef>& rules) {
    const std::set<RuleRef> chosen(rules.begin(), rules.end());
    std::vector<RuleName> names;
    for (const RuleRef ref : chosen) {
        if (language::isGenerated(program, ref)) continue;
        const std::string& head = program.rule(ref).head.name;
        const std::vector<RuleRef> siblings = userRulesFor(program, ref.component, head);
        if (!std::ranges::includes(chosen, siblings)) {
            names.push_back(ruleNameOf(program, ref));
        } else if (ref == siblings.front()) {
            names.push_back({{head, {}}, std::nullopt});
        }
    }
    return names;
}

std::string functionText(const CheckedProgram& program, const Key& key) {
    return toString(key.function, attributeNames(program.relations[key.relation]));
}

std::string toString(const Key& key, const CheckedProgram& program) {
    return program.relations[key.relation].name + (key.function.isColumn() ? "." : ": ") + functionText(program, key);
}

bool canBeNamed(const Key& key, const Analyses& analyses, ComponentId component) {
    const CheckedProgram& program = analyses.program();
    return key.function.columns().size() == 1 && !analyses.usage(component)[key.relation].stream &&
           program.findRelation(component, program.relations[key.relation].name) == key.relation;
}

KeyName keyNameOf(const CheckedProgram& program, const Key& key) {
    const Relation& relation = program.relations[key.relation];
    return {{relation.name, {}}, {relation.attributes[key.column].name, {}}};
}

std::string mention(const CheckedProgram& program, RuleRef rule) {
    const Rule& mentioned = program.rule(rule);
    if (language::isGenerated(program, mentioned))
        return fmt::format("the {} `{}`", mentioned.destination ? "forwarding of" : "generated rule for",
                           mentioned.head.name);
    if (mentioned.origin == RuleOrigin::PersistDirective) return fmt::format("`.persist {}`", mentioned.head.name);
    return inWords(ruleNameOf(program, rule));
}

std::string mention(const CheckedProgram& program, const std::vector<RuleRef>& rules) {
    std::vector<std::string> names;
    for (const RuleName& name : ruleNamesOf(program, rules)) {
        const ComponentId component = rules.front().component;
        const std::vector<RuleRef> siblings = userRulesFor(program, component, name.relation.text);
        const bool isOfComponent = name.ordinal && std::cmp_less_equal(*name.ordinal, siblings.size()) &&
                                   std::ranges::count(rules, siblings[*name.ordinal - 1]) > 0;
        names.push_back(isOfComponent ? mention(program, siblings[*name.ordinal - 1]) : inWords(name));
    }
    return names.empty() && !rules.empty() ? mention(program, rules.front()) : listInWords(std::move(names));
}

Step withKind(Step step, std::optional<RewriteKind> kind) {
    if (auto* decoupling = std::get_if<DecoupleStep>(&step)) decoupling->kind = kind;
    if (auto* partitioning = std::get_if<PartitionStep>(&step)) partitioning->kind = kind;
    return step;
}

std::optional<ComponentId> findComponent(const CheckedProgram& program, const StepWord& name, Diagnostics& errors) {
    const std::optional<ComponentId> id = program.syntax.findComponent(name.text);
    if (!id) addError(errors, name.range, noSuchComponent(program.syntax, name.text));
    return id;
}

std::vector<RuleRef> findRules(const CheckedProgram& program, ComponentId component, const RuleName& name,
                               Diagnostics& errors) {
    const std::string head = meantBy(program, component, name.relation.text);
    const std::string& owner = program.component(component).name;
    std::vector<RuleRef> rules = userRulesFor(program, component, head);
    if (rules.empty()) {
        std::vector<std::string> heads;
        for (const Rule& rule : program.component(component).rules) heads.push_back(rule.head.name);
        std::string hint = didYouMean(head, heads);
        for (const ComponentId other : program.syntax.components.ids()) {
            if (!userRulesFor(program, other, head).empty())
                hint = fmt::format("; `{}` has", program.component(other).name);
        }
        addError(errors, name.relation.range, fmt::format("`{}` has no rule for `{}`{}", owner, head, hint));
    } else if (name.ordinal && std::cmp_greater(*name.ordinal, rules.size())) {
        addError(errors, name.relation.range,
                 fmt::format("`{}` has only {} for `{}`", owner, counted(rules.size(), "rule"), head));
        rules.clear();
    } else if (name.ordinal) {
        rules = {rules[*name.ordinal - 1]};
    }
    return rules;
}

std::optional<Key> findKey(const CheckedProgram& program, ComponentId component, const KeyName& name,
                           Diagnostics& errors) {
    const std::string meant = meantBy(program, component, name.relation.text);
    std::vector<std::string> read;
    // If the rules read both a marker and the relation that hides it, the step means the latter.
    std::optional<RelationId> named;
    for (const Rule& rule : program.component(component).rules) {
        for (const Atom* atom : program.dynamicAtoms(rule)) {
            read.push_back(atom->name);
            if (atom->name == meant && (!named || !atom->predefined)) named = *atom->relation();
        }
    }
    if (!named) {
        addError(errors, name.relation.range,
                 fmt::format("`{}` reads no relation `{}` that could have a key{}", program.component(component).name,
                             name.relation.text, didYouMean(name.relation.text, read)));
        return std::nullopt;
    }
    const RelationId relation = *named;
    const std::vector<std::string> attributes = attributeNames(program.relations[relation]);
    if (const auto found = std::ranges::find(attributes, name.attribute.text); found != attributes.end()) {
        return Key{relation, static_cast<std::size_t>(found - attributes.begin())};
    }
    if (const auto column = findColumnByVariable(program, component, relation, name.attribute.text))
        return Key{relation, *column};
    addError(errors, name.attribute.range,
             fmt::format("`{}({})` has no attribute `{}`{}", name.relation.text, fmt::join(attributes, ", "),
                         name.attribute.text, didYouMean(name.attribute.text, attributes)));
    return std::nullopt;
}

std::string camelCase(const std::string& first, const std::string& second) {
    std::string name = first + second;
    char& initial = name[first.size()];
    if (initial >= 'a' && initial <= 'z') initial = static_cast<char>(initial - 'a' + 'A');
    return name;
}

std::vector<std::string> attributeNames(const Relation& relation) {
    std::vector<std::string> names;
    names.reserve(relation.arity());
    for (const Attribute& attribute : relation.attributes) names.push_back(attribute.name);
    return names;
}

}  // namespace perdix::rewrite
