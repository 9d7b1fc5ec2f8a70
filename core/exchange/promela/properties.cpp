#include "core/exchange/promela/properties.h"

#include <fmt/format.h>

#include <list>
#include <ranges>

#include "core/language/located.h"
#include "core/language/printer.h"
#include "core/simulate/observation.h"

namespace perdix::exchange::promela {
namespace {

/// The facts of all nodes, as the properties of one kind see them.
class View {
public:
    View(RuleGrounder& grounder, PropertyKind kind)
        : grounder_(grounder),
          model_(grounder.model()),
          program_(grounder.program()),
          deployment_(grounder.executable().deployment()),
          kind_(kind),
          place_(kind == PropertyKind::Never ? "ever" : "now"),
          site_{deployment_.clients().front()} {}

    Strata ground(const std::vector<Sighting>& sightings) {
        addTasks();
        if (tasks_.empty()) return {};
        for (const RelationId relation : read_) {
            if (program_.relations[relation].listsCrashed) addCrashes(relation);
            if (program_.relations[relation].listsCrashed ||
                simulate::isDerivedByObserver(program_.relations[relation]))
                continue;
            for (const Sighting& sighting : sightings) add(sighting, relation);
        }
        grounder_.close(tasks_, horizon_);
        Strata strata{{{recordWhatIsRead()}}};
        std::ranges::move(inStrata(program_.syntax.observer, tasks_), std::back_inserter(strata));
        return strata;
    }

private:
    void addTasks() {
        std::set<const Rule*> observing;
        const std::vector<SafetyProperty>& properties = program_.syntax.properties;
        for (std::size_t index = 0; index < properties.size(); ++index) {
            const SafetyProperty& property = properties[index];
            if (property.kind != kind_) continue;
            const FlagId broken = model_.flags.add({FlagKind::Alarm, fmt::format("property {} is broken", index + 1)});
            model_.broken[&property] = broken;
            for (const Rule* rule : simulate::Observation(program_, property.body).rules()) {
                if (observing.insert(rule).second) addObserverRule(*rule);
            }
            const Rule& body = bodies_.emplace_back(
                Rule{.body = property.body, .range = property.range, .variableTypes = property.variableTypes});
            tasks_.push_back(
                {&body, &site_, [broken](const Values&) { return broken; }, broken, {directiveOf(property)}});
        }
        for (const RuleTask& task : tasks_) {
            for (const Atom* atom : program_.dynamicAtoms(*task.rule)) read_.insert(*atom->relation());
        }
    }

    void addObserverRule(const Rule& rule) {
        const auto flagOf = [this, &rule, grows = grounder_.flow().grows(rule)](const Values& values) {
            const Fact fact{rule.head.name, values};
            if (!horizon_.admits(site_.node, {&fact, 1}, grows)) return model_.cutOff;
            return grounder_.flagAt(site_, *rule.head.relation(), values, FlagKind::Holds, place_);
        };
        tasks_.push_back({&rule, &site_, flagOf, model_.failure, {toString(rule)}});
    }

    void addCrashes(RelationId crashed) {
        auto node = model_.nodes.begin();
        for (const NodeInfo& info : deployment_.nodes()) {
            if (info.isClient()) continue;
            if (const std::optional<FlagId> flag = model_.domains[node++->domain].crashed)
                site_.facts[crashed][{{deployment_[info.self].address}}] = *flag;
        }
    }

    /// A property names a relation of any component that has such facts.
    void add(const Sighting& sighting, RelationId id) {
        const Relation& relation = program_.relations[id];
        // To a `.never`, an input counts only once the node has received it.
        if (sighting.fact.relation != language::unlocatedName(relation.name) ||
            (sighting.way && kind_ == PropertyKind::Never))
            return;
        const Address& address = deployment_[deployment_[sighting.at].self].address;
        const Fact fact = relation.locates ? language::locatedFact(sighting.fact, address) : sighting.fact;
        if (!relation.admits(fact)) return;
        const FlagKind kind = kind_ == PropertyKind::Never ? FlagKind::Happened : FlagKind::Holds;
        sources_[grounder_.flagAt(site_, id, fact.values, kind, place_)].push_back(&sighting);
    }

    /// The part of the state that says whether the fact is present there. Inputs and outputs stay once they are sent.
    FlagId recordOf(const Sighting& sighting) {
        const NodeInfo& at = deployment_[sighting.at];
        const FlagKind kind = sighting.way || at.isClient() ? FlagKind::Happened : FlagKind::Present;
        const auto [entry, isNew] = records_.try_emplace({kind, sighting.at, sighting.fact}, model_.flags.size());
        if (isNew) {
            model_.flags.add({kind, fmt::format("{}{} {}", kind == FlagKind::Happened ? "sent " : "", at.name,
                                                toString(sighting.fact))});
        }
        if (sighting.way) sighting.way->records.push_back(entry->second);
        if (sighting.node) sighting.node->records[entry->second].push_back({{sighting.flag}});
        return entry->second;
    }

    /// Each record makes more states, so facts that are part of no match get none.
    GroundRule recordWhatIsRead() {
        std::set<FlagId> read;
        for (const RuleTask& task : tasks_) {
            for (const Formula& formula : task.result.formulas) {
                if (const auto* definition = std::get_if<Definition>(&formula)) addFlagsOf(definition->cases, read);
                if (const auto* sum = std::get_if<Sum>(&formula))
                    std::ranges::copy(std::views::keys(sum->weights), std::inserter(read, read.end()));
            }
        }
        GroundRule gathering{kind_ == PropertyKind::Never ? "The properties read the facts that have held so far."
                                                          : "The present facts of all nodes, and what was sent."};
        for (const auto& [flag, sources] : sources_) {
            if (!read.contains(flag)) continue;
            std::set<Condition> cases;
            for (const Sighting* source : sources) {
                if (kind_ == PropertyKind::Never) {
                    source->node->records[flag].push_back({{source->flag}});
                } else {
                    cases.insert({{recordOf(*source)}});
                }
            }
            if (!cases.empty()) gathering.formulas.emplace_back(Definition{flag, {cases.begin(), cases.end()}});
        }
        return gathering;
    }

    RuleGrounder& grounder_;
    Model& model_;
    const CheckedProgram& program_;
    const Deployment& deployment_;
    PropertyKind kind_;
    std::string place_;
    Site site_;
    Horizon horizon_;
    /// Each property as a rule without a head.
    std::list<Rule> bodies_;
    std::vector<RuleTask> tasks_;
    std::set<RelationId> read_;
    std::map<FlagId, std::vector<const Sighting*>> sources_;
    std::map<std::tuple<FlagKind, NodeId, Fact>, FlagId> records_;
};

}  // namespace

bool isExpressible(const SafetyProperty& property) {
    return property.kind == PropertyKind::Never || property.kind == PropertyKind::NeverNow;
}

void groundProperties(RuleGrounder& grounder, const std::vector<Sighting>& sightings) {
    grounder.model().afterTick = View(grounder, PropertyKind::Never).ground(sightings);
    grounder.model().afterMove = View(grounder, PropertyKind::NeverNow).ground(sightings);
}

}  // namespace perdix::exchange::promela
