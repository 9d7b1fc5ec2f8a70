#include "core/editing/mentions.h"

#include <algorithm>
#include <iterator>
#include <tuple>
#include <utility>

#include "core/language/located.h"
#include "core/language/parse/lexer.h"
#include "core/language/parse/lookalikes.h"
#include "core/language/spelling.h"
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
        for (std::uint32_t index = 0; const Parameter& parameter : syntax.parameters) {
            add(parameter.range, 1, parameter.name, ParameterId{index++}, true);
            addParameterUses(parameter.range);
        }
        for (const DomainClause& clause : syntax.domainClauses) {
            if (clause.range.known())
                addComponentName(clause.range, namesIn(clause.range).size() - 1, clause.component);
        }
        addSection(syntax.statics);
        for (const ComponentId id : syntax.components.ids()) {
            within_ = id;
            addComponent(id);
            addSection(syntax.components[id]);
        }
        within_.reset();
        addSection(syntax.observer);
        for (const ClientInput* input : clientInputsOf(syntax)) addClientInput(*input);
        for (const SafetyProperty& property : syntax.properties) addProperty(property);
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

    /// By the tokens, since the tree has only the value of a count or a period.
    void addParameterUses(const SourceRange& statement) {
        using enum language::TokenKind;
        const std::vector<Parameter>& parameters = program_.syntax.parameters;
        if (parameters.empty() || !statement.known()) return;
        const std::vector<language::Token> tokens = language::tokenize(statement.text());
        for (std::size_t at = 1; at + 1 < tokens.size(); ++at) {
            const bool opensAtom = tokens[at + 1].kind == LeftParen && tokens[at - 1].kind != At;
            if (tokens[at].kind != DollarName || opensAtom) continue;
            const SourceRange name{statement.file, statement.begin + tokens[at].begin + 1,
                                   statement.begin + tokens[at].end};
            const auto found = std::ranges::find(parameters, language::plainSpelling(name.text()), &Parameter::name);
            if (found != parameters.end())
                mentions_.push_back({name, static_cast<ParameterId>(found - parameters.begin())});
        }
    }

    Referent referentOf(RelationId id) const {
        id = program_.relations[id].locates.value_or(id);
        const std::optional<ComponentId> listed = program_.relations[id].lists;
        return listed ? Referent(*listed) : Referent(id);
    }

    void addRelation(const SourceRange& phrase, std::size_t position, const std::string& name, bool defines) {
        std::optional<RelationId> id = within_ ? std::nullopt : findObserved(name);
        if (!id) id = program_.findRelation(within_.value_or(ComponentId(0)), name);
        if (id) add(phrase, position, name, referentOf(*id), defines);
    }

    std::optional<RelationId> findObserved(const std::string& name) const {
        for (const RelationId id : program_.relations.ids()) {
            if (program_.relations[id].scope == Scope::Observed && program_.relations[id].name == name) return id;
        }
        return std::nullopt;
    }

    void addComponentName(const SourceRange& phrase, std::size_t position, const std::string& name) {
        if (const std::optional<ComponentId> id = program_.syntax.findComponent(name))
            add(phrase, position, name, *id, false);
    }

    void addComponent(ComponentId id) {
        const Component& component = program_.component(id);
        add(component.range, 1, component.name, id, true);
        addParameterUses(component.range);
        if (component.standsFor) addComponentName(component.range, 3, *component.standsFor);
    }

    void addSection(const Section& section) {
        for (const Declaration& declaration : section.declarations) {
            addParameterUses(declaration.range);
            const bool assumes = isAboutFacts(declaration.kind) && declaration.kind != DeclarationKind::Log;
            addRelation(declaration.range, assumes ? 2 : 1, declaration.name, !isAboutFacts(declaration.kind));
        }
        for (const Rule& rule : section.rules) addRule(rule);
    }

    void addRule(const Rule& rule) {
        addName(rule.head, !carriesForward(rule));
        if (rule.origin == RuleOrigin::PersistDirective) return;
        addParameterUses(rule.range);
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

    void addProperty(const SafetyProperty& property) {
        const std::string_view keywords = language::spell(language::propertySpellings, property.kind);
        const std::size_t blank = keywords.find(' ');
        add(property.range, 0, keywords.substr(1, blank - 1), property.kind, false);
        if (blank != std::string_view::npos) add(property.range, 1, keywords.substr(blank + 1), property.kind, false);
        addParameterUses(property.range);
        addBody(property.body, {property.range, property.variableTypes});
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
        if (atom.relation())
            add(atom.range, 0, language::unlocatedName(atom.name), referentOf(*atom.relation()), defines);
        if (atom.builtIn()) add(atom.range, 0, atom.name, *atom.builtIn(), false);
    }

    /// `bound` is null where the term binds nothing.
    void addTerm(const Term& term, const Statement& statement, Names* bound) {
        if (const Address* address = addressOf(term); address && !term.spelling.starts_with('$'))
            addComponentName(term.range, 0, address->component);
        if (const auto* call = term.as<Operation>(); call && isFunction(call->op))
            add(term.range, 0, language::spell(language::functionSpellings, call->op), call->op, false);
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
        addParameterUses(input.range);
        addName(input.message, false);
        addComponentName(input.message.range, 1, input.component);
        const VariableTypes types = typesOfOutputs(input);
        const Statement statement{input.range, types};
        Names bound;
        for (const Atom* output : outputsOf(input)) {
            addName(*output, false);
            forEachTerm(*output, [&](const Term& term) { addTerm(term, statement, &bound); });
        }
        const auto addUse = [&](const Term& term) { addTerm(term, statement, nullptr); };
        forEachTerm(input.message, addUse);
        if (input.computedInstance) forEachTerm(*input.computedInstance, addUse);
    }

    /// Of the variables that are whole arguments of the awaited outputs.
    VariableTypes typesOfOutputs(const ClientInput& input) const {
        VariableTypes types;
        for (const Atom* output : outputsOf(input)) {
            const Relation& relation = program_.relations[*output->relation()];
            for (std::size_t column = 0; column < relation.arity(); ++column) {
                if (const auto* variable = output->arguments[column].as<Variable>())
                    types.emplace(variable->name, relation.attributes[column].type);
            }
        }
        return types;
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
