#include "core/editing/mentions.h"

#include <algorithm>
#include <iterator>
#include <tuple>
#include <utility>

#include "core/language/parse/lexer.h"
#include "core/language/parse/lookalikes.h"
#include "core/language/terms.h"

namespace perdix::editing {
namespace {

using VariableTypes = std::map<std::string, Type>;

/// The syntax tree knows where a phrase is, but not where its names are.
std::vector<SourceRange> namesIn(const SourceRange& phrase) {
    std::vector<SourceRange> names;
    if (!phrase.known()) return names;
    for (const language::Token& token : language::tokenize(phrase.text())) {
        if (token.kind != language::TokenKind::Name && token.kind != language::TokenKind::DollarName) continue;
        const std::size_t sigil = token.kind == language::TokenKind::DollarName ? 1 : 0;
        names.push_back({phrase.file, phrase.begin + token.begin + sigil, phrase.begin + token.end});
    }
    return names;
}

bool bindsItsVariables(const Literal& literal) {
    const auto* atom = std::get_if<Atom>(&literal);
    return atom ? !atom->negated : std::get<Comparison>(literal).comparator == Comparator::Bind;
}

class MentionFinder {
public:
    explicit MentionFinder(const CheckedProgram& program) : program_(program) {}

    Mentions find() {
        const Program& syntax = program_.syntax;
        addSection(syntax.statics);
        for (const ComponentId id : syntax.components.ids()) {
            within_ = id;
            addComponent(id);
            addSection(syntax.components[id]);
        }
        within_.reset();
        if (syntax.workload) addClientInput(*syntax.workload);
        for (const ClientInput& input : syntax.scenario) addClientInput(input);
        for (const SafetyProperty& property : syntax.properties)
            addBody(property.body, {property.range, property.variableTypes});
        return std::move(mentions_);
    }

private:
    struct Statement {
        const SourceRange& range;
        const VariableTypes& types;
    };

    /// Adds the phrase's name at that position. What a notation or a directive only implies is not spelt there.
    void add(const SourceRange& phrase, std::size_t position, std::string_view name, Referent referent, bool defines) {
        const std::vector<SourceRange> names = namesIn(phrase);
        if (position < names.size() && language::plainSpelling(names[position].text()) == name)
            mentions_.push_back({names[position], std::move(referent), defines});
    }

    Referent referentOf(RelationId id) const {
        const std::optional<ComponentId> listed = program_.relations[id].lists;
        return listed ? Referent(*listed) : Referent(id);
    }

    void addRelation(const SourceRange& phrase, std::size_t position, const std::string& name, bool defines) {
        if (const std::optional<RelationId> id = program_.findRelation(within_.value_or(ComponentId(0)), name))
            add(phrase, position, name, referentOf(*id), defines);
    }

    void addComponentName(const SourceRange& phrase, std::size_t position, const std::string& name) {
        if (const std::optional<ComponentId> id = program_.syntax.findComponent(name))
            add(phrase, position, name, *id, false);
    }

    void addComponent(ComponentId id) {
        const Component& component = program_.component(id);
        add(component.range, 1, component.name, id, true);
        if (component.standsFor) addComponentName(component.range, 3, *component.standsFor);
    }

    void addSection(const Section& section) {
        for (const Declaration& declaration : section.declarations) {
            const bool assumes = declaration.kind == DeclarationKind::AssumeForgettable;
            addRelation(declaration.range, assumes ? 2 : 1, declaration.name,
                        !assumes && declaration.kind != DeclarationKind::Log);
        }
        for (const Rule& rule : section.rules) addRule(rule);
    }

    void addRule(const Rule& rule) {
        addName(rule.head, !carriesForward(rule));
        if (rule.origin == RuleOrigin::PersistDirective) return;
        const Statement statement{rule.range, rule.variableTypes};
        addBody(rule.body, statement);
        for (const Term* argument : headTerms(rule)) {
            forEachTerm(*argument, [&](const Term& term) { addTerm(term, statement, nullptr); });
        }
        // A bundle's marker has no rule of its own.
        const RelationId* head = rule.head.relation();
        if (const std::optional<Sealing>& sealing = program_.relations[*head].sealing)
            add(rule.head.range, 0, rule.head.name, sealing->marker, true);
    }

    void addBody(const std::vector<Literal>& body, const Statement& statement) {
        Names bound;
        for (const Literal& literal : body) {
            if (const auto* atom = std::get_if<Atom>(&literal)) addName(*atom, false);
            Names* binding = bindsItsVariables(literal) ? &bound : nullptr;
            forEachTerm(literal, [&](const Term& term) { addTerm(term, statement, binding); });
        }
    }

    void addName(const Atom& atom, bool defines) {
        if (atom.relation()) add(atom.range, 0, atom.name, referentOf(*atom.relation()), defines);
        if (atom.builtIn()) add(atom.range, 0, atom.name, *atom.builtIn(), false);
    }

    /// `bound` is null where the term binds nothing.
    void addTerm(const Term& term, const Statement& statement, Names* bound) {
        if (const Address* address = addressOf(term)) addComponentName(term.range, 0, address->component);
        if (const auto* aggregate = term.as<Aggregate>(); aggregate && aggregate->kind == AggregateKind::Seal)
            addRelation(term.range, 1, aggregate->sealedRelation, false);
        const auto* variable = term.as<Variable>();
        const auto type = variable ? statement.types.find(variable->name) : statement.types.end();
        if (type == statement.types.end()) return;
        add(term.range, 0, variable->name,
            StatementVariable{statement.range.file, statement.range.begin, variable->name, type->second},
            bound && bound->insert(variable->name).second);
    }

    void addClientInput(const ClientInput& input) {
        addName(input.message, false);
        addComponentName(input.message.range, 1, input.component);
        if (input.output) addName(*input.output, false);
    }

    const CheckedProgram& program_;
    std::optional<ComponentId> within_;
    Mentions mentions_;
};

}  // namespace

Mentions findMentions(const CheckedProgram& program) {
    return MentionFinder(program).find();
}

const Mention* mentionAt(const Mentions& mentions, const SourcePtr& file, std::size_t offset) {
    const auto found = std::ranges::find_if(mentions, [&](const Mention& mention) {
        return mention.range.file == file && mention.range.begin <= offset && offset <= mention.range.end;
    });
    return found == mentions.end() ? nullptr : &*found;
}

Mentions mentionsOf(const Mentions& mentions, const Referent& referent) {
    Mentions found;
    std::ranges::copy_if(mentions, std::back_inserter(found),
                         [&](const Mention& one) { return one.referent == referent; });
    std::ranges::sort(found, {}, [](const Mention& one) { return std::tie(one.range.file->path, one.range.begin); });
    return found;
}

Mentions definitionsOf(const Mentions& mentions, const Referent& referent) {
    Mentions found = mentionsOf(mentions, referent);
    std::erase_if(found, [](const Mention& one) { return !one.defines; });
    return found;
}

}  // namespace perdix::editing
