#include "core/optimize/allocation.h"

#include <algorithm>
#include <set>

#include "core/language/printer.h"
#include "core/rewrite/naming.h"
#include "core/rewrite/partition/partitioning.h"

namespace perdix::optimize {
namespace {

/// Keys are compared at so many partitions.
constexpr int trialPartitions = 4;
constexpr std::size_t allocationsForEachCount = 4;
/// Frequent keys may share a partition at one count and the next, and part at the one after.
constexpr int longestStride = 3;

class KeySeeker {
public:
    KeySeeker(const FactRates& rates, ComponentId component)
        : rates_(rates), analyses_(rates.analyses()), program_(analyses_.program()), component_(component) {}

    std::optional<KeyOption> seek() {
        for (const RewriteKind kind : partitioningKinds) {
            const std::optional<Key> routed = consider(kind, {});
            if (!routed) continue;
            for (std::size_t column = 0; !isEven() && column < program_.relations[routed->relation].arity(); ++column) {
                if (column != routed->column) consider(kind, {{routed->relation, column}});
            }
            if (isEven()) break;
        }
        return std::move(best_);
    }

private:
    bool isEven() const { return best_ && best_->keying.spread.hottestKey() == 0; }

    static double largestShare(const Keying& keying) { return std::ranges::max(keying.spread.shares(trialPartitions)); }

    /// Gives the key of the input with most facts, if the partitioning holds and has one.
    std::optional<Key> consider(RewriteKind kind, const analysis::Pins& pins) {
        const Judgement judgement = rewrite::judgePartitioning(kind, analyses_, component_, pins);
        std::optional<Key> routed = judgement.holds() ? busiestKeyOf(judgement) : std::nullopt;
        if (!routed) return std::nullopt;
        KeyOption choice{{{program_.component(component_).name, {}}, trialPartitions, kind},
                         keyingOf(rates_, component_, rewrite::partitioningFor(analyses_, judgement, pins))};
        const bool isNamed = rewrite::canBeNamed(*routed, analyses_, component_);
        if (isNamed) choice.step.key = rewrite::keyNameOf(program_, *routed);
        if ((isNamed || pins.empty()) && (!best_ || largestShare(choice.keying) < largestShare(best_->keying)))
            best_ = std::move(choice);
        return routed;
    }

    std::optional<Key> busiestKeyOf(const Judgement& judgement) const {
        std::optional<Key> busiest;
        double most = 0;
        for (const ChannelTraffic& one : rates_.channels()) {
            const auto key = std::ranges::find(judgement.keys, one.relation, &Key::relation);
            if (one.to != component_ || key == judgement.keys.end() || one.received.sum() <= most) continue;
            busiest = *key;
            most = one.received.sum();
        }
        return busiest;
    }

    const FactRates& rates_;
    const Analyses& analyses_;
    const CheckedProgram& program_;
    ComponentId component_;
    std::optional<KeyOption> best_;
};

std::vector<int> countsOf(const Shardings& shardings) {
    std::vector<int> counts;
    counts.reserve(shardings.size());
    for (const Sharding& sharding : shardings) counts.push_back(sharding.partitions);
    return counts;
}

}  // namespace

const KeyOption* KeyChooser::choiceFor(const FactRates& rates, ComponentId component) {
    const CheckedProgram& program = rates.analyses().program();
    const Component& own = program.component(component);
    if (language::partitioningOf(program, component) ||
        language::hasOnlyGeneratedRules(language::provenanceOf(program), own))
        return nullptr;
    std::string text = own.name;
    for (const Rule& rule : own.rules) text += '\n' + toString(rule);
    const auto [entry, isNew] = known_.try_emplace(std::move(text));
    if (isNew) entry->second = KeySeeker(rates, component).seek();
    return entry->second ? &*entry->second : nullptr;
}

bool isNearBottleneck(const WorkTable& table, const Allocation& allocation, ComponentId component) {
    constexpr double leastBusyness = 0.6;
    return table.mostLoadOf(component, NodeRole::Rules, allocation.shardings) >= leastBusyness * allocation.load;
}

// A beam for each number of nodes. Partitions of one component cost its peers something, so the best for one number
// need not grow into the best for the next.
std::vector<Allocation> allocate(const WorkTable& table, const Shardings& given, const KeyOptions& choices,
                                 int mostNodes) {
    std::map<int, std::vector<Allocation>> waiting;
    std::set<std::vector<int>> seen;
    const auto offer = [&](const Shardings& shardings) {
        const int nodes = table.nodes(shardings);
        if (nodes <= mostNodes && seen.insert(countsOf(shardings)).second)
            waiting[nodes].push_back({shardings, nodes, table.hops(shardings), table.peakLoad(shardings)});
    };
    offer(given);
    std::vector<Allocation> found;
    Allocation best{.nodes = table.nodes(given), .load = Seconds::max()};
    const int patience = longestStride * best.nodes;
    while (!waiting.empty() && waiting.begin()->first <= best.nodes + patience) {
        std::vector<Allocation> beam = std::move(waiting.extract(waiting.begin()).mapped());
        std::ranges::sort(beam, {}, &Allocation::load);
        beam.resize(std::min(beam.size(), allocationsForEachCount));
        if (beam.front().load < best.load) best = beam.front();
        for (Allocation& allocation : beam) {
            for (const ComponentId id : choices.ids()) {
                if (choices[id] == nullptr || !isNearBottleneck(table, allocation, id)) continue;
                const Keying& keying = choices[id]->keying;
                Shardings more = allocation.shardings;
                for (int stride = keying.spread.hottestKey() > 0 ? longestStride : 1; stride > 0; --stride) {
                    const int count = allocation.shardings[id].partitions + stride;
                    more[id] = {&keying, count, std::ranges::max(keying.spread.shares(count))};
                    offer(more);
                }
            }
            found.push_back(std::move(allocation));
        }
    }
    return found;
}

}  // namespace perdix::optimize
