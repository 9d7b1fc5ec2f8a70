#include <fmt/format.h>

#include "core/language/check/checks.h"
#include "core/language/check/relation_table.h"
#include "core/language/limits.h"
#include "core/language/located.h"
#include "core/language/spelling.h"

namespace perdix::language {
namespace {

class Resolver {
public:
    Resolver(CheckedProgram& program, const Names& doubtfulNames, Diagnostics& diagnostics)
        : program_(program), table_(program, diagnostics), doubtful_(doubtfulNames), diagnostics_(diagnostics) {}

    void run() {
        Program& syntax = program_.syntax;
        resolveSection({}, syntax.statics);
        for (const ComponentId id : syntax.components.ids()) resolveSection(id, syntax.components[id]);
        for (ClientInput* input : clientInputsOf(syntax)) resolveClientInput(*input);
        for (Rule& rule : syntax.observer.rules) {
            if (rule.kind != RuleKind::SameTick) continue;
            resolveInProperty(rule.head);
            for (Atom* atom : atomsOf(rule.body)) resolveInProperty(*atom);
        }
        for (SafetyProperty& property : syntax.properties) {
            for (Atom* atom : atomsOf(property.body)) resolveInProperty(*atom);
        }
    }

private:
    std::optional<RelationId> find(SectionId section, const std::string& name) const {
        const std::optional<RelationId> defined = table_.findDefined(section, name);
        return defined ? defined : table_.findGenerated(name);
    }

    void resolveSection(SectionId id, Section& section) {
        for (const Declaration& declaration : section.declarations) resolveDeclaration(id, declaration);
        for (Rule& rule : section.rules) {
            if (rule.origin == RuleOrigin::PersistDirective) spellOutPersistence(id, rule);
            // Without its `r` the arity of `seal<r>` is unknown, and that is reported elsewhere.
            const bool brokenSeal = findAggregate(rule, AggregateKind::Seal) && !sealedAtom(rule);
            if (!brokenSeal) resolve(rule.head, id, headColumns(rule).size());
            for (Atom* atom : atomsOf(rule.body)) resolve(*atom, id, atom->arguments.size());
        }
    }

    void resolveDeclaration(SectionId section, const Declaration& declaration) {
        const std::optional<RelationId> id = find(section, declaration.name);
        if (!id) return reportUnknown(declaration.name, section, declaration.range);
        if (isAboutFacts(declaration.kind)) return;
        fitsArity(*id, declaration.attributes.size(), declaration.range);
        if (declaration.kind == DeclarationKind::Output) program_.relations[*id].output = true;
    }

    void spellOutPersistence(SectionId section, Rule& rule) {
        const std::optional<RelationId> id = find(section, rule.head.name);
        if (!id) return;
        rule.head.arguments.clear();
        for (const Attribute& attribute : program_.relations[*id].attributes) {
            rule.head.arguments.push_back({Variable{attribute.name}, rule.head.range});
        }
        rule.body = {rule.head};
    }

    void resolveClientInput(ClientInput& input) {
        const SectionId receiver = program_.syntax.findComponent(input.component);
        resolve(input.message, receiver, input.message.arguments.size());
        for (Atom* output : outputsOf(input)) resolve(*output, receiver, output->arguments.size());
    }

    /// A property may name any component's relations. Of several, it means the first that has so many attributes.
    SectionId ownerForProperty(const std::string& name, std::size_t arity) const {
        const std::vector<RelationId> locals = table_.findLocals(name);
        const auto fitting =
            std::ranges::find(locals, arity, [this](RelationId id) { return program_.relations[id].arity(); });
        if (locals.empty()) return std::nullopt;
        return program_.relations[fitting == locals.end() ? locals.front() : *fitting].owner;
    }

    void resolveInProperty(Atom& atom) {
        if (isLocated(atom.name)) return resolveLocated(atom);
        const std::size_t arity = atom.arguments.size();
        const std::optional<RelationId> observed = table_.findObserved(atom.name);
        if (!observed) return resolve(atom, ownerForProperty(atom.name, arity), arity);
        atom.meaning = std::monostate();
        if (atom.predefined && isBuiltInName(atom.name)) {
            atom.meaning = findBuiltIn(atom.name, arity)->id;
            if (signatureOf(*atom.builtIn()).parameters.size() != arity) resolve(atom, {}, arity);
        } else if (fitsArity(*observed, arity, atom.range)) {
            atom.meaning = *observed;
        }
    }

    void resolveLocated(Atom& atom) {
        Atom plain{unlocatedName(atom.name), {atom.arguments.begin() + 1, atom.arguments.end()}};
        plain.range = atom.range;
        resolveInProperty(plain);
        atom.meaning = std::monostate();
        if (std::holds_alternative<std::monostate>(plain.meaning)) return;
        const std::optional<RelationId> id = program_.dynamicRelation(plain);
        if (id && program_.relations[*id].scope != Scope::Observed) {
            atom.meaning = table_.locate(*id);
        } else {
            addError(diagnostics_, atom.range,
                     fmt::format("the facts of `{}` are not on any one node, so it takes no `@`", plain.name));
        }
    }

    void resolve(Atom& atom, SectionId section, std::size_t arity) {
        atom.meaning = std::monostate();
        const std::optional<RelationId> defined = table_.findDefined(section, atom.name);
        if (!defined) atom.predefined = false;
        const std::optional<RelationId> id = defined && !atom.predefined ? defined : table_.findGenerated(atom.name);
        const BuiltInSignature* builtIn = defined && !atom.predefined ? nullptr : findBuiltIn(atom.name, arity);
        if (builtIn && builtIn->parameters.size() == arity) {
            atom.meaning = builtIn->id;
        } else if (id) {
            if (fitsArity(*id, arity, atom.range)) atom.meaning = *id;
        } else if (builtIn && !doubtful_.contains(atom.name)) {
            addError(diagnostics_, atom.range,
                     fmt::format("the built-in `{}` takes {}, not {}", atom.name,
                                 counted(builtIn->parameters.size(), "argument"), arity));
        } else {
            reportUnknown(atom.name, section, atom.range);
        }
    }

    /// The built-in of this name and arity, or else any of this name.
    static const BuiltInSignature* findBuiltIn(const std::string& name, std::size_t arity) {
        const BuiltInSignature* found = nullptr;
        for (const BuiltInSignature& builtIn : builtIns()) {
            if (builtIn.name == name && (!found || builtIn.parameters.size() == arity)) found = &builtIn;
        }
        return found;
    }

    bool fitsArity(RelationId id, std::size_t arity, const SourceRange& range) {
        const Relation& relation = program_.relations[id];
        if (relation.arity() == arity) return true;
        // Finding a line reads the whole file, and so many errors are never shown.
        if (diagnostics_.size() > program_.limits.sizeOf(Limit::Errors)) return false;
        if (relation.listsCrashed || (relation.owner && program_.restartSignalOf(*relation.owner) == id)) {
            addError(diagnostics_, range,
                     fmt::format("the built-in `{}` takes {}, not {}", relation.name,
                                 counted(relation.arity(), "argument"), arity));
            return false;
        }
        addError(diagnostics_, range,
                 fmt::format("`{}` has {} on line {}, but {} here", relation.name,
                             counted(relation.arity(), "attribute"), relation.range.start().line, arity));
        return false;
    }

    void reportUnknown(const std::string& name, SectionId section, const SourceRange& range) {
        // Each hint reads all names.
        constexpr std::size_t mostHints = 100;
        if (doubtful_.contains(name)) return;
        if (isLocated(name)) {
            return addError(diagnostics_, range,
                            "a node can read only its own facts; `@` in a body is for properties and the observer");
        }
        if (table_.findObserved(name) || name == crashedName)
            return addError(diagnostics_, range, fmt::format("only properties and the observer can read `{}`", name));
        if (const std::vector<RelationId> locals = table_.findLocals(name); !locals.empty()) {
            const Component& owner = program_.component(*program_.relations[locals.front()].owner);
            return addError(diagnostics_, range,
                            fmt::format("`{}` belongs to `{}`, and is never sent here", name, owner.name));
        }
        if (meaningOf(functionSpellings, name)) {
            return addError(
                diagnostics_, range,
                fmt::format("`{0}` is never derived, sent or declared; for the function, write `x = {0}(…)`", name));
        }
        addError(diagnostics_, range,
                 fmt::format("`{}` is never derived, sent or declared{}", name,
                             diagnostics_.size() < mostHints ? didYouMean(name, table_.visibleNames(section)) : ""));
    }

    CheckedProgram& program_;
    RelationTable table_;
    const Names& doubtful_;
    Diagnostics& diagnostics_;
};

}  // namespace

void resolveNames(CheckedProgram& program, const Names& doubtfulNames, Diagnostics& diagnostics) {
    Resolver(program, doubtfulNames, diagnostics).run();
}

}  // namespace perdix::language
