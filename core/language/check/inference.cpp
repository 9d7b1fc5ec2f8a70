#include <fmt/format.h>

#include "core/language/check/checks.h"
#include "core/language/check/unifier.h"
#include "core/language/located.h"
#include "core/language/overloaded.h"
#include "core/language/printer.h"
#include "core/language/spelling.h"

namespace perdix::language {
namespace {

using VariableTypes = std::map<std::string, TypeVariable>;

class Inference {
public:
    Inference(CheckedProgram& program, Diagnostics& diagnostics) : program_(program), diagnostics_(diagnostics) {}

    void run() {
        try {
            inferAll();
        } catch (const TypeTooLarge& excess) {
            addError(
                diagnostics_, place_,
                fmt::format(fmt::runtime(excess.limit == Limit::Nesting ? "a value here is nested more than {} deep{}"
                                                                        : "a value here has more than {} parts{}"),
                            program_.limits[excess.limit], limitHint(excess.limit)));
        }
    }

private:
    void inferAll() {
        createAttributes();
        Program& syntax = program_.syntax;
        std::vector<std::pair<std::map<std::string, Type>*, VariableTypes>> bodies;
        const auto inferSection = [&](Section& section) {
            for (Rule& rule : section.rules) bodies.emplace_back(&rule.variableTypes, inferRule(rule));
        };
        inferSection(syntax.statics);
        for (Component& component : syntax.components) inferSection(component);
        for (const ClientInput& input : syntax.scenario) inferClientInput(input);
        for (ClientInput* workload : workloadsOf(syntax)) {
            numberClientsIn(workload->message);
            for (Atom* output : outputsOf(*workload)) numberClientsIn(*output);
            inferClientInput(*workload);
        }
        inferSection(syntax.observer);
        for (SafetyProperty& property : syntax.properties)
            bodies.emplace_back(&property.variableTypes, inferRule({.body = property.body}));
        for (const TypeVariable plaintext : decrypted_) matchWithEncryption(plaintext);

        for (const RelationId id : program_.relations.ids()) {
            place_ = program_.relations[id].range;
            for (std::size_t column = 0; column < attributes_[id].size(); ++column) {
                program_.relations[id].attributes[column].type = types_.resolve(attributes_[id][column]);
            }
        }
        for (auto& [resolved, variables] : bodies) {
            resolved->clear();
            for (const auto& [name, type] : variables) (*resolved)[name] = types_.resolve(type);
        }
        for (const SafetyProperty& property : syntax.properties) {
            for (const Atom* atom : atomsOf(property.body)) warnOfNamesakes(*atom);
        }
        for (const Rule& rule : syntax.observer.rules) {
            for (const Atom* atom : atomsOf(rule.body)) warnOfNamesakes(*atom);
        }
    }

    /// A property reads all relations of one name, which it can do only where their attributes agree.
    void warnOfNamesakes(const Atom& atom) {
        if (!atom.relation()) return;
        const Relation& read =
            program_.relations[program_.relations[*atom.relation()].locates.value_or(*atom.relation())];
        for (const Relation& other : program_.relations) {
            if (other.name != read.name || !other.owner ||
                std::ranges::equal(other.attributes, read.attributes, {}, &Attribute::type, &Attribute::type))
                continue;
            diagnostics_.push_back(
                {Severity::Warning, atom.range,
                 fmt::format("the `{}` of `{}` has other attributes, so this property does not see it", read.name,
                             program_.component(*other.owner).name)});
        }
    }

    void createAttributes() {
        for (const Relation& relation : program_.relations) {
            std::vector<TypeVariable>& columns = attributes_.emplace_back();
            while (columns.size() < relation.arity()) {
                columns.push_back(relation.lists || relation.listsCrashed ? types_.known(TypeKind::Address)
                                                                          : types_.unknown());
            }
        }
        for (const RelationId id : program_.relations.ids()) {
            const std::optional<Sealing>& sealing = program_.relations[id].sealing;
            if (!sealing) continue;
            std::vector<TypeVariable>& marker = attributes_[sealing->marker] = attributes_[id];
            const auto first = marker.begin() + static_cast<std::ptrdiff_t>(sealing->first);
            marker.erase(first, first + static_cast<std::ptrdiff_t>(sealing->width));
        }
        for (const RelationId id : program_.relations.ids()) {
            const std::optional<RelationId>& base = program_.relations[id].locates;
            if (!base) continue;
            attributes_[id] = attributes_[*base];
            attributes_[id].insert(attributes_[id].begin(), types_.known(TypeKind::Address));
        }
    }

    /// What the uses of a plaintext leave open is taken from the first `encrypt` that fits.
    void matchWithEncryption(TypeVariable plaintext) {
        for (const TypeVariable candidate : encrypted_) {
            Unifier trial = types_;
            if (!trial.unify(plaintext, candidate)) continue;
            types_ = std::move(trial);
            return;
        }
    }

    VariableTypes inferRule(const Rule& rule) {
        variables_.clear();
        wildcards_.clear();
        for (const Atom* atom : atomsOf(rule.body)) inferAtom(*atom, argumentsOf(*atom));
        for (const Literal& literal : rule.body) {
            const auto* comparison = std::get_if<Comparison>(&literal);
            if (!comparison) continue;
            require(comparison->right, typeOf(comparison->left),
                    [&] { return fmt::format("`{}` is", toString(comparison->left)); });
        }
        inferAtom(rule.head, headColumns(rule));
        if (rule.destination) require(*rule.destination, TypeKind::Address, "a destination must be");
        return std::move(variables_);
    }

    /// Where the rules want an integer, as those of an import do, `$client` is the number of the workload's one client.
    void numberClientsIn(Atom& atom) {
        for (std::size_t column = 0; atom.relation() && column < atom.arguments.size(); ++column) {
            Term& term = atom.arguments[column];
            const TypeVariable wanted = attributes_[*atom.relation()][column];
            if (term.as<Placeholder>() && term.as<Placeholder>()->kind == PlaceholderKind::Client &&
                !types_.unify(types_.known(TypeKind::Address), wanted) &&
                types_.resolve(wanted).kind == TypeKind::Integer)
                term.node = Value{0};
        }
    }

    void inferClientInput(const ClientInput& input) {
        variables_.clear();
        inferAtom(input.message, argumentsOf(input.message));
        for (const Atom* output : outputsOf(input)) inferAtom(*output, argumentsOf(*output));
        if (input.computedInstance)
            require(*input.computedInstance, TypeKind::Integer, "the index of an instance must be");
    }

    void inferAtom(const Atom& atom, const std::vector<const Term*>& columns) {
        if (const RelationId* id = atom.relation()) {
            for (std::size_t column = 0; column < columns.size(); ++column) {
                require(*columns[column], attributes_[*id][column], [&] {
                    if (column == 0 && isLocated(atom.name)) return std::string("a node must be");
                    return fmt::format("elsewhere `{}.{}` is", unlocatedName(atom.name),
                                       program_.relations[*id].attributes[column].name);
                });
            }
        } else if (const BuiltIn* builtIn = atom.builtIn()) {
            const TypeVariable any = types_.unknown();
            if (*builtIn == BuiltIn::Encrypt) encrypted_.push_back(any);
            if (*builtIn == BuiltIn::Decrypt) decrypted_.push_back(any);
            for (std::size_t column = 0; column < columns.size(); ++column) {
                require(*columns[column], typeOf(signatureOf(*builtIn).parameters[column], any),
                        [&] { return fmt::format("`{}` needs", atom.name); });
            }
        }
    }

    /// `expectation` gives the words before the wanted type, and is called only for an error.
    template <class Expectation>
    void require(const Term& term, TypeVariable wanted, Expectation expectation) {
        const TypeVariable found = typeOf(term);
        place_ = term.range;
        if (types_.unify(found, wanted)) return;
        addError(diagnostics_, term.range,
                 fmt::format("wrong type: `{}` is {}, but {} {}", toString(term), types_.describe(found), expectation(),
                             types_.describe(wanted)));
    }

    TypeVariable require(const Term& term, TypeKind kind, std::string_view expectation) {
        const TypeVariable wanted = types_.known(kind);
        require(term, wanted, [&] { return expectation; });
        return wanted;
    }

    TypeVariable typeOf(ParameterType parameter, TypeVariable any) {
        switch (parameter) {
        case ParameterType::Integer: return types_.known(TypeKind::Integer);
        case ParameterType::String: return types_.known(TypeKind::String);
        case ParameterType::Address: return types_.known(TypeKind::Address);
        case ParameterType::SetOfAny: return types_.known(TypeKind::Set, {any});
        case ParameterType::Any: break;
        }
        return any;
    }

    TypeVariable typeOf(const Term& term) {
        return std::visit(
            Overloaded{
                // A sealed atom's terms are typed twice, as its arguments and as the head's.
                [&](const Wildcard&) { return wildcards_.try_emplace(&term, types_.unknown()).first->second; },
                [&](const Variable& one) { return variables_.try_emplace(one.name, types_.unknown()).first->second; },
                [&](const Value& value) { return types_.known(kindOf(value)); },
                [&](const Operation& operation) { return typeOfOperation(operation); },
                [&](const Aggregate& aggregate) { return typeOfAggregate(aggregate); },
                [&](const Placeholder& one) {
                    if (one.kind == PlaceholderKind::Client) return types_.known(TypeKind::Address);
                    return types_.known(one.kind == PlaceholderKind::Payload ? TypeKind::String : TypeKind::Integer);
                },
            },
            term.node);
    }

    TypeVariable typeOfFunction(const Operation& call) {
        TypeVariable operand = types_.unknown();
        if (call.op == Operator::Size || call.op == Operator::Union) operand = types_.known(TypeKind::Set, {operand});
        if (call.op == Operator::Concat) operand = types_.known(TypeKind::String);
        for (const Term& term : call.operands)
            require(term, operand, [&] { return fmt::format("here `{}` needs", spell(functionSpellings, call.op)); });
        return call.op == Operator::Size ? types_.known(TypeKind::Integer) : operand;
    }

    TypeVariable typeOfOperation(const Operation& operation) {
        if (isFunction(operation.op)) return typeOfFunction(operation);
        if (operation.op == Operator::MakeTuple) {
            std::vector<TypeVariable> parts;
            parts.reserve(operation.operands.size());
            for (const Term& item : operation.operands) parts.push_back(typeOf(item));
            return types_.known(TypeKind::Tuple, std::move(parts));
        }
        if (operation.op == Operator::MakeSet) {
            const TypeVariable element = types_.unknown();
            for (const Term& item : operation.operands) require(item, element, [] { return "an earlier element is"; });
            return types_.known(TypeKind::Set, {element});
        }
        for (const Term& operand : operation.operands) require(operand, TypeKind::Integer, "arithmetic needs");
        return types_.known(TypeKind::Integer);
    }

    TypeVariable typeOfAggregate(const Aggregate& aggregate) {
        switch (aggregate.kind) {
        case AggregateKind::Sum: return require(aggregate.operands.front(), TypeKind::Integer, "`sum` needs");
        case AggregateKind::Min:
        case AggregateKind::Max:
        case AggregateKind::Choose: return typeOf(aggregate.operands.front());
        case AggregateKind::Cert: return types_.known(TypeKind::Set, {typeOf(aggregate.operands.front())});
        case AggregateKind::Seal: return types_.unknown();
        case AggregateKind::Count:
        case AggregateKind::CountMatches:
        case AggregateKind::Index: break;
        }
        for (const Term& operand : aggregate.operands) typeOf(operand);
        return types_.known(TypeKind::Integer);
    }

    CheckedProgram& program_;
    Diagnostics& diagnostics_;
    /// What is being inferred.
    SourceRange place_;
    Unifier types_{program_.limits};
    IdVector<RelationId, std::vector<TypeVariable>> attributes_;
    VariableTypes variables_;
    std::map<const Term*, TypeVariable> wildcards_;
    std::vector<TypeVariable> encrypted_;
    std::vector<TypeVariable> decrypted_;
};

}  // namespace

void inferTypes(CheckedProgram& program, Diagnostics& diagnostics) {
    Inference(program, diagnostics).run();
}

}  // namespace perdix::language
