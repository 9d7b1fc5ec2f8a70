#include "core/optimize/fact_rates.h"

#include <algorithm>
#include <set>

#include "core/analysis/mechanisms.h"
#include "core/engine/encoding.h"
#include "core/language/provenance.h"

namespace perdix::optimize {
namespace {

Rates atMost(Rates rates, std::optional<double> most) {
    for (double& rate : rates) rate = std::min(rate, most.value_or(rate));
    return rates;
}

bool usesCryptography(const Rule& rule) {
    return std::ranges::any_of(atomsOf(rule.body), [](const Atom* atom) {
        return std::ranges::any_of(std::array{BuiltIn::Hash, BuiltIn::Sign, BuiltIn::Verify, BuiltIn::VerifyBy,
                                              BuiltIn::Encrypt, BuiltIn::Decrypt},
                                   [&](BuiltIn builtIn) { return isBuiltIn(*atom, builtIn); });
    });
}

/// How many destinations the static relations give each fact.
double fanOutOf(const Rule& broadcast, const FactSample& sample) {
    double most = 1;
    const Variable* destination = broadcast.destination ? broadcast.destination->as<Variable>() : nullptr;
    for (const Atom* atom : atomsOf(broadcast.body)) {
        const auto column = std::ranges::find_if(
            atom->arguments, [&](const Term& term) { return destination && isVariable(term, destination->name); });
        const FactRows& rows = sample.staticFacts(atom->name);
        if (atom->negated || column == atom->arguments.end() || rows.empty()) continue;
        std::set<std::vector<Value>> others;
        for (std::vector<Value> row : rows) {
            row.erase(row.begin() + (column - atom->arguments.begin()));
            others.insert(std::move(row));
        }
        most = std::max(most, static_cast<double>(rows.size()) / static_cast<double>(others.size()));
    }
    return most;
}

double partOf(double part, double whole) {
    return whole > 0 ? part / whole : 0;
}

}  // namespace

FactRates::FactRates(const Variant& variant, const Observations& observations)
    : analyses_(variant.analyses()),
      program_(variant.folded()),
      observations_(observations),
      lineage_(variant, *observations.program) {
    for (const Component& component : program_.syntax.components) rules_.emplace_back(component.rules.size());
    for (const ComponentId id : rules_.ids()) {
        for (const RuleRef ref : program_.rulesOf(id)) workOut(ref);
    }
    std::set<std::pair<ComponentId, RelationId>> entries;
    for (const ClientInput* line : workloadsOf(program_.syntax)) {
        const ComponentId entry = *program_.syntax.findComponent(line->component);
        const RelationId command = *line->message.relation();
        if (line->weight == 0 || !entries.emplace(entry, command).second) continue;
        channels_.push_back({std::nullopt,
                             entry,
                             command,
                             {},
                             observed(entry).commandsOf(line->message.name),
                             bytesOf(entry, command)});
    }
    for (const ComponentId id : rules_.ids()) {
        for (const RuleRef ref : program_.rulesOf(id)) {
            if (program_.rule(ref).kind == RuleKind::Message) addChannels(ref);
        }
    }
}

const ObservedComponent& FactRates::observed(ComponentId component) const {
    return observations_.components[lineage_.originOf(component)];
}

const SampledRelation& FactRates::sampleOf(ComponentId component, const Ancestor& ancestor) const {
    const SampledRelation* found = &observations_.sample.of(lineage_.originOf(component), ancestor.relation);
    const CheckedProgram& original = *observations_.program;
    const std::optional<RelationId> relation = original.findRelation(lineage_.originOf(component), ancestor.relation);
    if (!relation || original.relations[*relation].scope != Scope::Sent) return *found;
    for (const ComponentId receiver : original.syntax.components.ids()) {
        if (found->rows.empty()) found = &observations_.sample.of(receiver, ancestor.relation);
    }
    return *found;
}

const RuleRates& FactRates::workOut(RuleRef ref) {
    std::optional<RuleRates>& known = rules_[ref.component][ref.index];
    if (known) return *known;
    const ObservedComponent& component = observed(ref.component);
    // What a cycle of generated rules reads of itself.
    known = {component.none(), component.none()};
    const std::optional<RuleRef> origin = lineage_.originOf(ref);
    if (!origin) return *(known = ofGenerated(ref));
    const bool isHalf = lineage_.isJoin(ref) || lineage_.isBroadcast(ref);
    return *(known = isHalf ? ofSplitHalf(ref) : component.rules[origin->index]);
}

// The profile has one time for both halves. The join keeps it, unless only the broadcast has the costly calls.
RuleRates FactRates::ofSplitHalf(RuleRef ref) const {
    const ObservedComponent& component = observed(ref.component);
    const bool isJoin = lineage_.isJoin(ref);
    const Rule& broadcast = program_.rule(isJoin ? lineage_.broadcastOf(ref) : ref);
    RuleRates rates{component.none(), component.none()};
    for (const RuleRef join : isJoin ? std::vector{ref} : lineage_.joinsOf(ref)) {
        const RuleRates& whole = component.rules[lineage_.originOf(join)->index];
        const Rates facts = whole.facts / (isJoin ? fanOutOf(broadcast, observations_.sample) : 1);
        const double late = !usesCryptography(broadcast) ? 0 : usesCryptography(program_.rule(join)) ? 0.5 : 1;
        const double share = isJoin ? 1 - late : late;
        rates.facts += facts;
        rates.time += share > 0 ? Rates(whole.time * share) : Rates(facts * prices().copying().count());
    }
    return rates;
}

RuleRates FactRates::ofGenerated(RuleRef ref) {
    const Rule& rule = program_.rule(ref);
    const ObservedComponent& component = observed(ref.component);
    const std::vector<const Atom*> atoms = program_.dynamicAtoms(rule);
    if (atoms.empty() || carriesForward(rule)) return {component.none(), component.none()};
    const RelationId source = *atoms.front()->relation();
    Rates facts = factsOf(ref.component, source);
    const std::optional<Ancestor> ancestor = lineage_.ancestorOf(source);
    if (ancestor && analysis::isSentOnce(analyses_, ref))
        facts = atMost(facts, observations_.sample.perCommand(sampleOf(ref.component, *ancestor).distinct));
    return {facts, facts * prices().copying().count()};
}

Rates FactRates::factsOf(ComponentId component, RelationId relation) {
    const RelationUsage& usage = analyses_.usage(component)[relation];
    Rates facts = observed(component).none();
    for (const RuleRef deriver : usage.derivers) {
        if (!carriesForward(program_.rule(deriver))) facts += workOut(deriver).facts;
    }
    // A rule's count includes the facts that it withdraws, and those that it derives twice.
    const std::size_t sampled =
        observations_.sample.of(lineage_.originOf(component), program_.relations[relation].name).rows.size();
    if (sampled > 0) facts = atMost(facts, observations_.sample.perCommand(sampled));

    bool hasPeers = false;
    for (const RuleRef sender : usage.senders) {
        const bool isMeasured = lineage_.originOf(sender).has_value();
        hasPeers = hasPeers || isMeasured;
        if (!isMeasured) facts += workOut(sender).facts;
    }
    if (hasPeers) facts += fromPeers(component, relation);
    if (usage.fromClients) facts += observed(component).commandsOf(program_.relations[relation].name);
    return facts;
}

Rates FactRates::fromPeers(ComponentId component, RelationId relation) const {
    const std::string& channel = channelNameOf(program_, relation);
    Rates facts = observed(component).channel(channel).in;
    facts -= observed(component).commandsOf(channel);
    for (double& rate : facts) rate = std::max(rate, 0.0);
    return facts;
}

// Nodes count by channel and not by peer, so each rule gets its part of what each receiver took.
void FactRates::addChannels(RuleRef ref) {
    const RelationId relation = deliveredBy(program_, program_.rule(ref)).back();
    const Names receivers = analyses_.valueFlow().receivers(ref);
    const double bytes = bytesOf(ref.component, relation);
    if (!lineage_.originOf(ref)) {
        for (const std::string& name : receivers)
            channels_.push_back(
                {ref, program_.syntax.findComponent(name), relation, of(ref).facts, of(ref).facts, bytes, true});
        return;
    }
    const std::string& channel = program_.relations[relation].name;
    double bySiblings = 0;
    double sentByAll = 0;
    for (const ComponentId id : rules_.ids()) {
        for (const RuleRef other : program_.rulesOf(id)) {
            const Rule& rule = program_.rule(other);
            if (rule.kind == RuleKind::Message && rule.head.name == program_.rule(ref).head.name &&
                lineage_.originOf(id) == lineage_.originOf(ref.component) && lineage_.originOf(other))
                bySiblings += of(other).facts.sum();
        }
    }
    for (const ObservedComponent& component : observations_.components)
        sentByAll += component.channel(channel).out.sum();
    const Rates sent = observed(ref.component).channel(channel).out * partOf(of(ref).facts.sum(), bySiblings);

    const std::size_t first = channels_.size();
    double takenByAll = 0;
    for (const std::string& name : receivers) {
        const std::optional<ComponentId> receiver = program_.syntax.findComponent(name);
        if (!receiver) continue;
        const Rates taken = fromPeers(*receiver, relation);
        takenByAll += taken.sum();
        channels_.push_back({ref, receiver, relation, {}, taken, bytes});
    }
    const bool reachesClients = receivers.contains(std::string(clientName));
    const double all = reachesClients ? std::max(sentByAll, takenByAll) : takenByAll;
    for (ChannelTraffic& one : std::span(channels_).subspan(first)) {
        one.sent = sent * partOf(one.received.sum(), all);
        one.received *= partOf(sent.sum(), all);
    }
    if (reachesClients)
        channels_.push_back({ref, std::nullopt, relation, sent * partOf(all - takenByAll, all), {}, bytes});
}

double FactRates::bytesOf(ComponentId component, RelationId relation) const {
    if (const auto measured = observations_.bytes.find(program_.relations[relation].name);
        measured != observations_.bytes.end())
        return measured->second;
    const std::vector<RuleRef> rules = program_.rulesOf(component);
    const auto sender = std::ranges::find_if(rules, [&](RuleRef ref) {
        return language::isGenerated(program_, ref) && *program_.rule(ref).head.relation() == relation &&
               !program_.dynamicAtoms(program_.rule(ref)).empty();
    });
    const RelationId source =
        sender == rules.end() ? relation : *program_.dynamicAtoms(program_.rule(*sender)).front()->relation();
    const std::optional<Ancestor> ancestor = lineage_.ancestorOf(source);
    if (!ancestor || sampleOf(component, *ancestor).rows.empty())
        return static_cast<double>(sizeof(Word) * program_.relations[relation].arity());
    const std::vector<Value>& row = sampleOf(component, *ancestor).rows.back();
    std::size_t bytes = 0;
    for (const std::optional<std::size_t> column : ancestor->columns)
        bytes += column && *column < row.size() ? engine::encodeValue(row[*column]).size() : sizeof(Word);
    return static_cast<double>(bytes);
}

}  // namespace perdix::optimize
