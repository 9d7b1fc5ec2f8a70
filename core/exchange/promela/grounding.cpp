#include "core/exchange/promela/grounding.h"

#include <fmt/format.h>

#include <algorithm>

#include "core/engine/plan.h"
#include "core/engine/recovery.h"
#include "core/exchange/promela/properties.h"
#include "core/language/printer.h"
#include "core/simulate/property_check.h"
#include "core/simulate/scenario.h"

namespace perdix::exchange::promela {
namespace {

/// One message, whoever sends it.
struct Letter {
    NodeId to;
    ChannelId channel;
    Values values;

    auto operator<=>(const Letter&) const = default;
};

class ProgramGrounder {
public:
    ProgramGrounder(Constants& constants, const Bounds& bounds, Horizon horizon, Budget budget)
        : bounds_(bounds),
          horizon_(std::move(horizon)),
          grounder_(model_, constants, budget),
          executable_(constants.executable()),
          program_(executable_.program()),
          deployment_(executable_.deployment()),
          inputs_(simulate::scenarioInputs(executable_)),
          received_{deployment_.clients().front()} {}

    Model ground() {
        addNodes();
        grounder_.close(tasks_, horizon_, [this] { findWaysToSend(); });
        std::span<RuleTask> rest = tasks_;
        for (auto& [id, node] : nodes_) {
            const Component& component = program_.component(*deployment_[id].component);
            groundOf(id).strata = inStrata(component, rest.first(component.rules.size()));
            rest = rest.subspan(component.rules.size());
            if (bounds_.restarts > 0) addLog(id);
            addSightings(id);
        }
        addInputs();
        groundProperties(grounder_, sightings_);
        return std::move(model_);
    }

private:
    struct Node {
        /// Among the model's nodes.
        std::size_t position = 0;
        Site site;
        /// For the flag of a fact, the flag that carries it forward.
        std::map<FlagId, FlagId> next{};
        /// With the position among the node's posts.
        std::map<Letter, std::size_t> sent{};
    };

    GroundNode& groundOf(NodeId id) { return model_.nodes[nodes_.at(id).position]; }

    FlagId factAt(NodeId id, RelationId relation, const Values& values) {
        return grounder_.flagAt(nodes_.at(id).site, relation, values, FlagKind::Holds, deployment_[id].name);
    }

    /// To other properties, a node that has crashed is like one that has not moved yet.
    bool crashesMatter() const {
        return bounds_.crashes > 0 && std::ranges::any_of(program_.syntax.properties, [this](const auto& property) {
                   return property.kind == PropertyKind::NeverNow ||
                          (isExpressible(property) && simulate::readsCrashes(program_, property));
               });
    }

    void addNodes() {
        std::map<NodeId, std::size_t> domains;
        for (const NodeId id : deployment_.nodes().ids()) {
            const NodeInfo& info = deployment_[id];
            if (info.isClient()) continue;
            const auto [domain, isNew] = domains.try_emplace(info.self, domains.size());
            if (isNew) model_.domains.push_back({toString(deployment_[info.self].address)});
            nodes_[id] = {model_.nodes.size(), {id}};
            model_.nodes.push_back({info.name, domain->second});
            for (const Timer& timer : executable_.timers(*info.component)) {
                if (const int firings = bounds_.firingsOf(timer.name); firings > 0)
                    groundOf(id).timers.push_back({factAt(id, timer.relation, {}), firings});
            }
            const std::optional<RelationId> signal = program_.restartSignalOf(*info.component);
            if (signal && bounds_.restarts > 0) groundOf(id).recovered[factAt(id, *signal, {})] = std::nullopt;
            for (const Rule& rule : program_.component(*info.component).rules) addTask(id, rule);
        }
        if (!crashesMatter()) return;
        for (FaultDomain& domain : model_.domains)
            domain.crashed = model_.flags.add({FlagKind::Happened, "crashed " + domain.name});
    }

    void addTask(NodeId id, const Rule& rule) {
        const auto flagOf = [this, id, &rule, grows = grounder_.flow().grows(rule)](const Values& head) {
            return rule.kind == RuleKind::Message ? flagOfMessage(id, rule, head, grows)
                                                  : flagOfFact(id, rule, head, grows);
        };
        tasks_.push_back({&rule, &nodes_.at(id).site, flagOf, model_.failure, {toString(rule)}});
    }

    FlagId flagOfFact(NodeId id, const Rule& rule, const Values& head, bool grows) {
        const Fact fact{rule.head.name, head};
        if (!horizon_.admits(id, {&fact, 1}, grows)) return model_.cutOff;
        const FlagId holds = factAt(id, *rule.head.relation(), head);
        if (rule.kind == RuleKind::SameTick) return holds;
        const auto [entry, isNew] = nodes_.at(id).next.try_emplace(holds, model_.flags.size());
        if (isNew)
            groundOf(id).carried.push_back({model_.flags.add({FlagKind::Next, model_.flags[holds].label}), holds});
        return entry->second;
    }

    FlagId flagOfMessage(NodeId from, const Rule& rule, const Values& head, bool grows) {
        const auto& channels = executable_.channels();
        const auto channel = std::ranges::find_if(channels, [&](const Channel& one) {
            return one.relation == *rule.head.relation() && one.bundle == (sealedAtom(rule) != nullptr);
        });
        const Letter letter{deployment_.find(std::get<Address>(head.back().data)).value(),
                            ChannelId(static_cast<std::size_t>(channel - channels.begin())),
                            {head.begin(), head.end() - 1}};
        if (!horizon_.admits(letter.to, factsOf(letter), grows)) return model_.cutOff;
        std::vector<Post>& posts = groundOf(from).posts;
        const auto [entry, isNew] = nodes_.at(from).sent.try_emplace(letter, posts.size());
        if (isNew) {
            const std::string label = fmt::format("{} sends {}", deployment_[from].name, labelOf(letter));
            posts.push_back({model_.flags.add({FlagKind::Sends, label})});
            if (deployment_[letter.to].isClient()) {
                receive(letter, from, posts.back().sends);
            } else {
                const bool isInternal = deployment_[from].self == deployment_[letter.to].self;
                posts.back().parcel = parcelOf(letter, isInternal && bounds_.restarts > 0);
            }
        }
        Post& post = posts[entry->second];
        post.mayStayTrue = post.mayStayTrue || grounder_.flow().mayStayTrue(rule);
        return post.sends;
    }

    std::vector<Fact> factsOf(const Letter& letter) const { return executable_.factsOf(letter.channel, letter.values); }

    /// A relation of the program may have the name of a bundle's marker, so the name does not say which is meant.
    std::vector<std::pair<RelationId, Values>> contentsOf(const Letter& letter) const {
        const Channel& channel = executable_.channels()[letter.channel];
        std::vector<std::pair<RelationId, Values>> contents;
        for (Fact& fact : factsOf(letter)) contents.emplace_back(channel.relation, std::move(fact.values));
        if (channel.bundle) contents.back().first = program_.relations[channel.relation].sealing->marker;
        return contents;
    }

    std::string labelOf(const Letter& letter) const {
        const Fact fact{executable_.channels()[letter.channel].name, letter.values};
        return fmt::format("{} to {}", toString(fact), deployment_[letter.to].name);
    }

    ParcelId parcelOf(const Letter& letter, bool isInternal) {
        const auto [entry, isNew] = parcels_.try_emplace({letter, isInternal}, model_.parcels.size());
        if (!isNew) return entry->second;
        Parcel parcel{.label = labelOf(letter), .isInternal = isInternal};
        for (const auto& [relation, values] : contentsOf(letter)) {
            parcel.facts.push_back(factAt(letter.to, relation, values));
            parcel.followsRepeats = parcel.followsRepeats || grounder_.flow().followsRepeats(relation);
        }
        groundOf(letter.to).inbox.push_back(entry->second);
        return model_.parcels.add(std::move(parcel));
    }

    /// The client receives an output at once. It loses nothing by that, since it need not act on it.
    void receive(const Letter& output, NodeId from, FlagId sends) {
        for (const auto& [relation, values] : contentsOf(output)) {
            const FlagId flag = grounder_.flagAt(received_, relation, values, FlagKind::Happened, "received");
            senders_.emplace(flag, std::pair(from, sends));
        }
        for (Fact& fact : factsOf(output)) sightings_.push_back({std::move(fact), output.to, &groundOf(from), sends});
    }

    /// Unset if a calculation fails, or the index names no instance.
    std::optional<Letter> letterFor(const simulate::ScenarioInput& input, const language::Bindings& bindings) const {
        std::optional<Values> values = valuesOf(argumentsOf(input.line->message), bindings);
        if (!values) return std::nullopt;
        if (input.to) return Letter{*input.to, input.channel, std::move(*values)};
        const std::optional<Value> index = language::evaluate(*input.line->computedInstance, bindings);
        for (const NodeId to : deployment_.targetsOf(*input.line)) {
            if (index == Value{deployment_[to].address.instance}) return Letter{to, input.channel, std::move(*values)};
        }
        return std::nullopt;
    }

    void findWaysToSend() {
        ways_.clear();
        for (const simulate::ScenarioInput& input : inputs_) {
            Rule rule{.head = input.line->message, .range = input.line->range};
            for (const Atom* output : outputsOf(*input.line)) rule.body.emplace_back(*output);
            std::map<Letter, Way>& ways = ways_.emplace_back();
            for (const Solution& match : grounder_.matcherFor(rule, received_).solve(literalsOf(rule.body))) {
                const std::optional<Letter> letter = match.fails ? std::nullopt : letterFor(input, match.bindings);
                if (!letter) continue;
                Way& way = ways[*letter];
                way.cases.push_back(match.condition);
                if (horizon_.admits(letter->to, factsOf(*letter), grounder_.flow().grows(rule)))
                    way.parcel = parcelOf(*letter, false);
            }
        }
    }

    void addInputs() {
        Names readNow;
        for (const SafetyProperty* property : simulate::propertiesOf(program_, PropertyKind::NeverNow))
            readNow.merge(simulate::namesWatchedBy(program_, *property));
        // Sightings point to the ways.
        model_.inputs.reserve(inputs_.size());
        std::set<FlagId> awaited;
        for (std::size_t at = 0; at < inputs_.size(); ++at) {
            const ClientInput& line = *inputs_[at].line;
            if (ways_[at].empty()) continue;
            const std::optional<ParcelId> first = ways_[at].begin()->second.parcel;
            if (first && outputsOf(line).empty() && !readNow.contains(line.message.name)) {
                ++model_.parcels[*first].copiesAtStart;
                continue;
            }
            std::vector<Way>& ways = model_.inputs.emplace_back(GroundInput{sendDirective(line)}).ways;
            ways.reserve(ways_[at].size());
            for (const auto& [letter, way] : ways_[at]) {
                addFlagsOf(way.cases, awaited);
                sightings_.push_back(
                    {.fact = factsOf(letter).front(), .at = letter.to, .way = &ways.emplace_back(way)});
                if (!way.parcel && !model_.cut) model_.cut = line.range;
            }
        }
        for (const auto& [output, sender] : senders_) {
            if (awaited.contains(output)) groundOf(sender.first).records[output].push_back({{sender.second}});
        }
    }

    void addLog(NodeId id) {
        GroundNode& node = groundOf(id);
        for (const engine::LogPlan& log : executable_.plan(*deployment_[id].component).logged) {
            for (const auto& [values, fact] : nodes_.at(id).site.facts[log.relation]) {
                if (log.durability == engine::Durability::Replayed) {
                    const FlagId logged = model_.flags.add({FlagKind::Happened, "logged " + model_.flags[fact].label});
                    node.records[logged] = {{{fact}}};
                    node.recovered[fact] = logged;
                } else if (const auto kept = std::ranges::find(node.carried, fact, &Carried::fact);
                           kept != node.carried.end()) {
                    kept->survivesRestart = true;
                }
            }
        }
    }

    void addSightings(NodeId id) {
        for (const auto& [relation, facts] : nodes_.at(id).site.facts) {
            for (const auto& [values, flag] : facts)
                sightings_.push_back({{program_.relations[relation].name, values}, id, &groundOf(id), flag});
        }
    }

    const Bounds& bounds_;
    Horizon horizon_;
    Model model_;
    RuleGrounder grounder_;
    const Executable& executable_;
    const CheckedProgram& program_;
    const Deployment& deployment_;
    std::map<NodeId, Node> nodes_;
    /// The rules of the first node, then those of the second, and so on.
    std::vector<RuleTask> tasks_;
    std::map<std::pair<Letter, bool>, ParcelId> parcels_;
    std::vector<simulate::ScenarioInput> inputs_;
    /// For each input.
    std::vector<std::map<Letter, Way>> ways_;
    /// The outputs, which `after` reads, and for each the nodes that send it, with their flags for that.
    Site received_;
    std::multimap<FlagId, std::pair<NodeId, FlagId>> senders_;
    std::vector<Sighting> sightings_;
};

}  // namespace

Model groundProgram(Constants& constants, const Bounds& bounds, Horizon horizon, Budget budget) {
    return ProgramGrounder(constants, bounds, std::move(horizon), budget).ground();
}

}  // namespace perdix::exchange::promela
