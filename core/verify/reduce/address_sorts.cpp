#include "core/verify/reduce/address_sorts.h"

#include "core/language/located.h"
#include "core/verify/unbounded.h"

namespace perdix::verification {

/// Relations with one name share their sorts, since a property reads them all by that name.
class AddressSorts::Inference {
public:
    Inference(AddressSorts& result, const Question& question, Ties ties)
        : result_(result), sorts_(result.sorts_), question_(question), program_(question.program()), ties_(ties) {}

    /// The sorts whose order a component uses only to break ties.
    std::vector<std::pair<const Component*, SortId>> tieBreaks;

    void addProgram() {
        for (const ComponentId id : program_.syntax.components.ids()) {
            component_ = &program_.component(id);
            for (const Rule& rule : component_->rules) addRule(rule);
        }
        component_ = nullptr;
        // The facts of static rules speak for themselves, unless they hide an address in a ciphertext.
        const auto encrypts = [](const Atom* atom) { return isBuiltIn(*atom, BuiltIn::Encrypt); };
        for (const Rule& rule : program_.syntax.statics.rules) {
            if (std::ranges::any_of(atomsOf(rule.body), encrypts)) addRule(rule);
        }
        for (const SafetyProperty* property : question_.properties) {
            variables_.clear();
            addBody(property->body);
            const simulate::Observation observation(program_, property->body);
            for (const Rule* rule : observation.rules()) addRule(*rule);
        }
        for (const ClientInput& line : program_.syntax.scenario) addInput(line);
        for (const Channel& channel : question_.memo.executable()->channels())
            result_.channels_.emplace_back(channel.bundle ? bundleOf(channel) : relationOf(channel.name));
        if (question_.purpose != Purpose::Histories) return;
        for (const std::string& output : outputNamesOf(program_)) inspect(relationOf(output));
    }

    void addStaticFact(const Fact& fact) {
        if (const std::optional<SortId> sort = result_.sortOf(fact.relation))
            addValue({Tuple{fact.values}}, *sort, false);
    }

private:
    Sort& at(SortId sort) { return sorts_[result_.rootOf(sort)]; }
    SortId fresh() { return sorts_.add({SortId(sorts_.size())}); }
    void inspect(SortId sort) { at(sort).isInspected = true; }

    void breakTiesBy(SortId sort) {
        if (!component_ || ties_ == Ties::ByOrder) return inspect(sort);
        tieBreaks.emplace_back(component_, sort);
    }

    SortId partOf(SortId sort, std::optional<std::size_t> position) {
        if (const std::optional<SortId> known = result_.partOf(sort, position)) return *known;
        const SortId part = fresh();
        return at(sort).parts[position] = part;
    }

    SortId named(std::map<std::string, SortId>& sorts, const std::string& name) {
        const auto known = sorts.find(name);
        return known != sorts.end() ? known->second : sorts.emplace(name, fresh()).first->second;
    }

    SortId relationOf(const std::string& name) { return named(result_.relations_, name); }

    void unify(SortId one, SortId other) {
        one = result_.rootOf(one);
        other = result_.rootOf(other);
        if (one == other) return;
        // The older one stays the root, which keeps the chains short.
        if (other < one) std::swap(one, other);
        Sort merged = std::exchange(sorts_[other], {one});
        sorts_[one].components.merge(merged.components);
        sorts_[one].constants.merge(merged.constants);
        sorts_[one].namesNodes = sorts_[one].namesNodes || merged.namesNodes;
        sorts_[one].isInspected = sorts_[one].isInspected || merged.isInspected;
        for (const auto& [position, part] : merged.parts) unify(partOf(one, position), part);
    }

    /// It may be the address of this component, or without one of any.
    void addNode(SortId sort, const std::string* component) {
        at(sort).namesNodes = true;
        for (const Component& one : program_.syntax.components) {
            if (!component || one.name == *component) at(sort).components.insert(one.name);
        }
    }

    void addValue(const Value& value, SortId sort, bool isWritten) {
        if (const auto* address = std::get_if<Address>(&value.data)) {
            at(sort).components.insert(address->component);
            if (isWritten) at(sort).constants.insert(*address);
        } else if (const auto* tuple = std::get_if<Tuple>(&value.data)) {
            for (std::size_t i = 0; i < tuple->items.size(); ++i) addValue(tuple->items[i], partOf(sort, i), isWritten);
        } else if (const auto* set = std::get_if<Set>(&value.data)) {
            for (const Value& item : set->items) addValue(item, partOf(sort, std::nullopt), isWritten);
        }
    }

    SortId sortOf(const Term& term) {
        if (const auto* variable = term.as<Variable>()) return named(variables_, variable->name);
        const SortId sort = fresh();
        if (const auto* value = term.as<Value>()) addValue(*value, sort, true);
        if (const auto* operation = term.as<Operation>()) addOperation(*operation, sort);
        if (const auto* aggregate = term.as<Aggregate>()) addAggregate(*aggregate, sort);
        return sort;
    }

    void addOperation(const Operation& operation, SortId result) {
        for (std::size_t i = 0; i < operation.operands.size(); ++i) {
            const SortId operand = sortOf(operation.operands[i]);
            const bool orders = operation.op == Operator::Min || operation.op == Operator::Max;
            if (operation.op == Operator::MakeTuple) unify(partOf(result, i), operand);
            if (operation.op == Operator::MakeSet) unify(partOf(result, std::nullopt), operand);
            if (orders || operation.op == Operator::Union) unify(result, operand);
            if (orders) inspect(operand);
        }
    }

    void addAggregate(const Aggregate& aggregate, SortId result) {
        if (aggregate.operands.empty()) return;
        const SortId operands = aggregate.operands.size() == 1
                                    ? sortOf(aggregate.operands.front())
                                    : sortOf({Operation{Operator::MakeTuple, aggregate.operands}});
        const AggregateKind kind = aggregate.kind;
        if (kind == AggregateKind::Cert) unify(partOf(result, std::nullopt), operands);
        if (kind != AggregateKind::Min && kind != AggregateKind::Max && kind != AggregateKind::Choose) return;
        unify(result, operands);
        kind == AggregateKind::Choose ? breakTiesBy(operands) : inspect(operands);
    }

    void addColumns(const std::string& name, const std::vector<const Term*>& columns) {
        const SortId relation = relationOf(name);
        for (std::size_t i = 0; i < columns.size(); ++i) unify(partOf(relation, i), sortOf(*columns[i]));
        if (!language::isLocated(name)) return;
        addNode(partOf(relation, 0), nullptr);
        const SortId plain = relationOf(language::unlocatedName(name));
        for (std::size_t i = 1; i < columns.size(); ++i) unify(partOf(relation, i), partOf(plain, i - 1));
    }

    void addBuiltIn(BuiltIn builtIn, const std::vector<SortId>& arguments) {
        switch (builtIn) {
        case BuiltIn::Self: return addNode(arguments[0], component_ ? &component_->identity() : nullptr);
        case BuiltIn::PhysicalAddress: return addNode(arguments[0], component_ ? &component_->name : nullptr);
        case BuiltIn::Element: return unify(partOf(arguments[0], std::nullopt), arguments[1]);
        case BuiltIn::PartitionsOf: return unify(arguments[0], arguments[1]);
        case BuiltIn::Partition: unify(arguments[0], arguments[2]); return inspect(arguments[1]);
        case BuiltIn::Encrypt: unify(plainText_, arguments[0]); return inspect(plainText_);
        case BuiltIn::Decrypt: return unify(plainText_, arguments[1]);
        case BuiltIn::Sign: {
            const SortId signer = fresh();
            addNode(signer, component_ ? &component_->name : nullptr);
            inspect(signer);
            return inspect(arguments[0]);
        }
        case BuiltIn::Instance:
        case BuiltIn::Hash:
        case BuiltIn::Verify:
        case BuiltIn::VerifyBy: return inspect(arguments[0]);
        case BuiltIn::Client:
        case BuiltIn::Range:
        case BuiltIn::TickNumber: break;
        }
    }

    void addAtom(const Atom& atom) {
        if (const BuiltIn* builtIn = atom.builtIn()) {
            std::vector<SortId> arguments;
            arguments.reserve(atom.arguments.size());
            for (const Term& argument : atom.arguments) arguments.push_back(sortOf(argument));
            return addBuiltIn(*builtIn, arguments);
        }
        const Relation& relation = program_.relations[*atom.relation()];
        addColumns(relation.name, argumentsOf(atom));
        if (relation.listsCrashed) addNode(partOf(relationOf(relation.name), 0), nullptr);
    }

    void addBody(const std::vector<Literal>& body) {
        for (const Literal& literal : body) {
            const auto* comparison = std::get_if<Comparison>(&literal);
            if (!comparison) {
                addAtom(std::get<Atom>(literal));
                continue;
            }
            const SortId left = sortOf(comparison->left);
            unify(left, sortOf(comparison->right));
            if (!isEquation(*comparison) && comparison->comparator != Comparator::NotEqual) inspect(left);
        }
    }

    /// If not, it is all the same which node gets the message.
    bool isRead(const Rule& message) const {
        const Analyses& analyses = question_.parcels.influence().analyses();
        return std::ranges::any_of(deliveredBy(program_, message), [&](RelationId relation) {
            const auto reads = [&](ComponentId id) {
                return !analyses.usage(id)[relation].readers.empty() || analyses.usage(id)[relation].logged;
            };
            return question_.watched.contains(program_.relations[relation].name) ||
                   std::ranges::any_of(program_.syntax.components.ids(), reads);
        });
    }

    void addRule(const Rule& rule) {
        variables_.clear();
        addBody(rule.body);
        addColumns(rule.head.name, headColumns(rule));
        const bool numbers = findAggregate(rule, AggregateKind::Index) != nullptr;
        if (numbers) breakTiesBy(relationOf(rule.head.name));
        if (!rule.destination) return;
        const SortId destination = sortOf(*rule.destination);
        if (isRead(rule)) at(destination).namesNodes = true;
        if (numbers) breakTiesBy(destination);
    }

    /// A line without an instance gives each an input alike. A history tells those apart.
    void addInput(const ClientInput& line) {
        variables_.clear();
        addAtom(line.message);
        for (const Atom* output : outputsOf(line)) addAtom(*output);
        if (line.instance) {
            result_.pinnedInstances_.insert({line.component, *line.instance});
        } else if (line.computedInstance || question_.purpose == Purpose::Histories) {
            result_.pinnedComponents_.insert(line.component);
        }
    }

    SortId bundleOf(const Channel& channel) {
        const Relation& relation = program_.relations[channel.relation];
        const Sealing& sealing = *relation.sealing;
        const SortId facts = relationOf(relation.name);
        const SortId marker = relationOf(program_.relations[sealing.marker].name);
        const SortId bundle = fresh();
        const SortId sealed = partOf(partOf(bundle, relation.arity() - sealing.width), std::nullopt);
        for (std::size_t column = 0; column < relation.arity(); ++column) {
            if (column >= sealing.first && column < sealing.first + sealing.width) {
                unify(partOf(facts, column), partOf(sealed, column - sealing.first));
                continue;
            }
            const std::size_t other = column < sealing.first ? column : column - sealing.width;
            unify(partOf(facts, column), partOf(bundle, other));
            unify(partOf(facts, column), partOf(marker, other));
        }
        return bundle;
    }

    AddressSorts& result_;
    IdVector<SortId, Sort>& sorts_;
    const Question& question_;
    const CheckedProgram& program_;
    Ties ties_;
    /// That of the rule at hand. Null for a property, the observer and the scenario.
    const Component* component_ = nullptr;
    std::map<std::string, SortId> variables_;
    SortId plainText_ = fresh();
};

AddressSorts::AddressSorts(const Question& question, const std::set<Fact>& staticFacts, Ties ties) {
    Inference inference(*this, question, ties);
    inference.addProgram();
    for (const Fact& fact : staticFacts) inference.addStaticFact(fact);
    std::set<std::pair<SortId, bool>> seen;
    for (const SortId sort : sorts_.ids()) pin(sort, false, seen);
    for (const auto& [component, sort] : inference.tieBreaks) {
        if (std::set<SortId> visited; holdsNodes(sort, visited)) tieBreakers_.insert(component->name);
    }
}

bool AddressSorts::holdsNodes(SortId id, std::set<SortId>& seen) const {
    const Sort& sort = sorts_[rootOf(id)];
    const auto partHoldsNodes = [&](const auto& part) { return holdsNodes(part.second, seen); };
    return seen.insert(rootOf(id)).second && (sort.namesNodes || std::ranges::any_of(sort.parts, partHoldsNodes));
}

void AddressSorts::pin(SortId id, bool isInspected, std::set<std::pair<SortId, bool>>& seen) {
    const Sort& sort = sorts_[rootOf(id)];
    isInspected = isInspected || sort.isInspected;
    if (!seen.emplace(rootOf(id), isInspected).second) return;
    for (const auto& [position, part] : sort.parts) pin(part, isInspected, seen);
    if (!sort.namesNodes) return;
    for (const Address& address : sort.constants) pinnedInstances_.insert({address.component, address.instance});
    if (isInspected) pinnedComponents_.insert(sort.components.begin(), sort.components.end());
}

bool AddressSorts::isPinned(const Address& address) const {
    return pinnedComponents_.contains(address.component) ||
           pinnedInstances_.contains({address.component, address.instance});
}

SortId AddressSorts::rootOf(SortId sort) const {
    while (sorts_[sort].parent != sort) sort = sorts_[sort].parent;
    return sort;
}

std::optional<SortId> AddressSorts::sortOf(const std::string& relation) const {
    const auto known = relations_.find(relation);
    return known == relations_.end() ? std::nullopt : std::optional(known->second);
}

std::optional<SortId> AddressSorts::partOf(std::optional<SortId> sort, std::optional<std::size_t> position) const {
    if (!sort) return std::nullopt;
    const auto& parts = sorts_[rootOf(*sort)].parts;
    const auto known = parts.find(position);
    return known == parts.end() ? std::nullopt : std::optional(known->second);
}

void AddressSorts::rename(std::vector<Value>& values, std::optional<SortId> sort, const AddressMap& map) const {
    for (std::size_t i = 0; sort && i < values.size(); ++i) rename(values[i], partOf(sort, i), map);
}

void AddressSorts::rename(Value& value, std::optional<SortId> sort, const AddressMap& map) const {
    if (auto* address = std::get_if<Address>(&value.data)) {
        if (namesNodes(sort)) *address = map(*address);
    } else if (auto* tuple = std::get_if<Tuple>(&value.data)) {
        rename(tuple->items, sort, map);
    } else if (auto* set = std::get_if<Set>(&value.data)) {
        for (Value& item : set->items) rename(item, partOf(sort, std::nullopt), map);
        value = makeSet(std::move(set->items));
    }
}

}  // namespace perdix::verification
