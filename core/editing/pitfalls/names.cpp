// Names need no declaration, so a slip in one often gives a legal program that does something else:
//
//   vots(p) :+ votes(p)                  a new relation, which nothing reads
//   paid(client) :- order(client), bill(cleint)      a new variable, which matches anything
//   leads() :- leader(me)                `me` is a variable like any other
#include <fmt/format.h>

#include "core/analysis/analyses.h"
#include "core/editing/pitfalls/pitfall.h"
#include "core/language/located.h"
#include "core/language/nearest_name.h"
#include "core/language/printer.h"
#include "core/language/terms.h"

namespace perdix::editing {
namespace {

/// Shorter variables are often alike on purpose.
constexpr std::size_t shortestMisspeltVariable = 4;
/// Each search for a near name reads all names.
constexpr std::size_t mostSearchesForNearNames = 100;

/// As `value2` and `value`, or `voteA` and `voteB`, are.
bool areNumbered(std::string_view one, std::string_view other) {
    const auto stem = [](std::string_view name) { return name.substr(0, name.find_last_not_of("0123456789'") + 1); };
    return stem(one) == stem(other) || (one.size() == other.size() && other.starts_with(one.substr(0, one.size() - 1)));
}

/// `text` and `next`, or `voter` and `vote`, are more likely two words.
bool mayBeSlipFor(std::string_view variable, std::string_view other) {
    return !areNumbered(variable, other) && variable.front() == other.front() && !variable.starts_with(other);
}

/// Each variable's uses.
std::map<std::string, std::vector<SourceRange>> usesIn(const Rule& rule) {
    std::map<std::string, std::vector<SourceRange>> uses;
    forEachTerm(rule, [&](const Term& term) {
        if (const auto* variable = term.as<Variable>()) uses[variable->name].push_back(term.range);
    });
    return uses;
}

class NameSearch {
public:
    NameSearch(const Analyses& analyses, Pitfalls& found)
        : analyses_(analyses), program_(analyses.program()), found_(found) {
        const auto observe = [this](const std::vector<Literal>& body) {
            for (const Atom* atom : atomsOf(body)) observed_.insert(language::unlocatedName(atom->name));
        };
        for (const SafetyProperty& property : program_.syntax.properties) observe(property.body);
        for (const Rule& rule : program_.syntax.observer.rules) observe(rule.body);
    }

    void run() {
        for (const ComponentId component : program_.syntax.components.ids()) {
            for (const Declaration& declaration : program_.component(component).declarations) {
                if (declaration.kind == DeclarationKind::Input) checkInput(component, declaration);
            }
            for (const RuleRef ref : program_.rulesOf(component)) {
                checkVariables(program_.rule(ref));
                checkBody(ref);
                program_.rule(ref).kind == RuleKind::Message ? checkMessage(ref) : checkHead(ref);
            }
        }
    }

private:
    void report(PitfallKind kind, const SourceRange& statement, const SourceRange& place, std::string message,
                std::vector<Fix> fixes) {
        found_.push_back({kind, statement, {Severity::Warning, place, std::move(message)}, std::move(fixes)});
    }

    /// To carry a relation forward is no use of it.
    bool isRead(ComponentId component, RelationId id) const {
        const RelationUsage& usage = analyses_.usage(component)[id];
        return usage.logged || std::ranges::any_of(usage.readers, [&](RuleRef reader) {
                   return *program_.rule(reader).head.relation() != id || !carriesForward(program_.rule(reader));
               });
    }

    /// The relation that the head was probably meant to be: one that is read in these components, or else an output.
    std::optional<std::string> meantBy(const Atom& head, const std::vector<ComponentId>& components) {
        if (++searches_ > mostSearchesForNearNames) return std::nullopt;
        std::vector<std::string> names;
        for (const RelationId id : program_.relations.ids()) {
            const Relation& relation = program_.relations[id];
            const auto reads = [&](ComponentId component) { return isRead(component, id); };
            if (relation.arity() == head.arguments.size() && !areNumbered(relation.name, head.name) &&
                (components.empty() ? relation.output : std::ranges::any_of(components, reads)))
                names.push_back(relation.name);
        }
        const std::string* near = language::nearestName(head.name, names);
        return near ? std::optional(*near) : std::nullopt;
    }

    void checkInput(ComponentId component, const Declaration& input) {
        if (isRead(component, *program_.findRelation(component, input.name))) return;
        report(PitfallKind::Unread, input.range, input.range,
               fmt::format("clients may send `{}`, but no rule of `{}` reads it", input.name,
                           program_.component(component).name),
               {});
    }

    void checkHead(RuleRef ref) {
        const Rule& rule = program_.rule(ref);
        if (isRead(ref.component, *rule.head.relation())) return;
        if (program_.relations[*rule.head.relation()].output) return reportUnsentOutput(rule);
        if (observed_.contains(rule.head.name)) return;
        if (program_.relations[*rule.head.relation()].scope != Scope::Local) return;
        // A name that both derives and keeps its facts is no slip of the pen.
        const std::vector<RuleRef>& derivers = analyses_.usage(ref.component)[*rule.head.relation()].derivers;
        if (std::ranges::any_of(derivers, [this](RuleRef one) { return carriesForward(program_.rule(one)); })) return;
        if (const std::optional<std::string> meant = meantBy(rule.head, {ref.component})) {
            report(PitfallKind::Misspelling, rule.range, rule.head.range,
                   fmt::format("no rule reads `{}`, did you mean `{}`?", rule.head.name, *meant),
                   {renaming(rule.range, rule.head.name, *meant)});
        }
    }

    void checkBody(RuleRef ref) {
        const Rule& rule = program_.rule(ref);
        for (const Atom* atom : program_.dynamicAtoms(rule)) {
            const RelationUsage& usage = analyses_.usage(ref.component)[*atom->relation()];
            const auto sendsIt = [&](const Rule& one) { return one.head.meaning == atom->meaning; };
            if (usage.isInput() || !usage.derivers.empty() ||
                std::ranges::none_of(program_.component(ref.component).rules, sendsIt))
                continue;
            report(PitfallKind::OnlySent, rule.range, atom->range,
                   fmt::format("`{}` only sends `{}`, and does not have such facts itself, so this {}; read what the "
                               "message is made from instead",
                               program_.component(ref.component).name, atom->name,
                               atom->negated ? "always holds" : "never holds"),
                   {});
        }
    }

    void reportUnsentOutput(const Rule& rule) {
        report(PitfallKind::Unread, rule.range, rule.head.range,
               fmt::format("`{0}` is an output, but this rule does not send it; a rule that does has the form "
                           "`{0}@c(…) :~ …, client(c)`",
                           rule.head.name),
               {});
    }

    void checkMessage(RuleRef ref) {
        const Rule& rule = program_.rule(ref);
        const Relation& relation = program_.relations[*rule.head.relation()];
        const Names addressed = analyses_.valueFlow().receivers(ref);
        if (relation.output || addressed.empty()) return;
        std::vector<ComponentId> receivers;
        for (const std::string& name : addressed) {
            if (const auto receiver = program_.syntax.findComponent(name)) receivers.push_back(*receiver);
        }
        for (const RelationId delivered : deliveredBy(program_, rule)) {
            if (std::ranges::any_of(receivers, [&](ComponentId one) { return isRead(one, delivered); })) return;
        }
        if (!receivers.empty() && observed_.contains(relation.name)) return;

        std::vector<Fix> fixes;
        const std::optional<std::string> meant = meantBy(rule.head, receivers);
        if (meant) fixes.push_back(renaming(rule.head.range, relation.name, *meant));
        fixes.push_back(receivers.empty()
                            ? declaringOutput(rule, relation)
                            : Fix{"If no rule is going to read it, remove this rule", {{rule.range, ""}}});
        const std::string complaint =
            receivers.empty() ? fmt::format("`{}` is sent to clients, but no `.output` declares it", relation.name)
                              : fmt::format("`{}` is sent to {}, where no rule reads it", relation.name,
                                            quotedList({addressed.begin(), addressed.end()}));
        report(PitfallKind::Unread, rule.range, rule.head.range,
               complaint + (meant ? fmt::format(", did you mean `{}`?", *meant) : ""), std::move(fixes));
    }

    static Fix declaringOutput(const Rule& rule, const Relation& relation) {
        Declaration output{DeclarationKind::Output, relation.name};
        for (const Attribute& attribute : relation.attributes) output.attributes.push_back(attribute.name);
        return {fmt::format("Declare `{}` as an output", relation.name), {linesAfter(rule.range, directiveOf(output))}};
    }

    /// A `me` that a dynamic relation gives, and that the rule then uses, was probably put there with `self`.
    bool isOtherMe(const Rule& rule, std::size_t uses) const {
        const auto hasMe = [](const Atom* atom) { return variablesOf(*atom).contains("me"); };
        const auto bindsSelf = [&](const Atom* atom) {
            return (isBuiltIn(*atom, BuiltIn::Self) || isBuiltIn(*atom, BuiltIn::PhysicalAddress)) && hasMe(atom);
        };
        const auto type = rule.variableTypes.find("me");
        return type != rule.variableTypes.end() && type->second.kind == TypeKind::Address &&
               std::ranges::none_of(atomsOf(rule.body), bindsSelf) &&
               (uses == 1 || std::ranges::none_of(requiredAtoms(program_, rule), hasMe));
    }

    void checkVariables(const Rule& rule) {
        if (rule.origin != RuleOrigin::User || rule.body.empty()) return;
        const auto uses = usesIn(rule);
        for (const auto& [name, places] : uses) {
            if (name == "me" && isOtherMe(rule, places.size())) {
                report(PitfallKind::OtherMe, rule.range, places.back(),
                       "`me` is a variable like any other, so without `self(me)` it may be another node's address",
                       {bindingOfMe(rule)});
            }
            if (places.size() > 1 || name.size() < shortestMisspeltVariable || !places.front().known()) continue;
            std::vector<std::string> others;
            for (const auto& [other, itsPlaces] : uses) {
                if (itsPlaces.size() > 1 && mayBeSlipFor(name, other)) others.push_back(other);
            }
            if (const std::string* meant = language::nearestName(name, others)) {
                report(PitfallKind::Misspelling, rule.range, places.front(),
                       fmt::format("`{}` occurs only once in this rule, so it matches any value; did you mean `{}`?",
                                   name, *meant),
                       {renaming(places.front(), name, *meant)});
            }
        }
    }

    const Analyses& analyses_;
    const CheckedProgram& program_;
    Pitfalls& found_;
    /// The relations that properties read.
    Names observed_;
    std::size_t searches_ = 0;
};

}  // namespace

void findNamePitfalls(const Analyses& analyses, Pitfalls& found) {
    NameSearch(analyses, found).run();
}

}  // namespace perdix::editing
