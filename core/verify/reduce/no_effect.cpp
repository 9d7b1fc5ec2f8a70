// Drops the messages, the firings and the carried facts that can no longer have an effect (effects.h).
//
//   before  a server in term 3 has `vote(a, 1)` waiting, and remembers `voted(1, b)` and `voted(2, a)`
//   after   it has nothing waiting, and is one with every server that differs from it only in those old votes
//
// Every run goes alike without them. A local state is not changed, though. The first one that was met with the same
// facts that matter stands for it, so that every local state is one that a real run reaches.
#include "core/verify/reduce/carried_rows.h"
#include "core/verify/reduce/effects.h"
#include "core/verify/reduce/reduction.h"

namespace perdix::verification {
namespace {

class NoEffect final : public Reduction {
public:
    explicit NoEffect(const ReductionContext& context)
        : context_(context), question_(context.question), forecasts_(context.forecasts) {}

    void simplify(Configuration& configuration) override {
        if (!question_.memo[configuration.local].snapshot) return;
        const Situation situation = forecasts_.situationOf(configuration);
        const SituationId id = remembered(representatives_, situation, [&] { return representativeOf(situation); });
        configuration.local = forecasts_[id].local;
        const auto isDead = [&](const Stock& stock) {
            return remembered(dead_, std::pair(id, stock.parcel), [&] { return hasNoEffect(id, stock.parcel); });
        };
        if (std::erase_if(configuration.inbox, isDead) > 0 || configuration.local != situation.local)
            context_.used.note(ReductionKind::NoEffect);
    }

    void forget() override {
        representatives_.clear();
        dead_.clear();
    }

private:
    /// An input is kept, since the verdict lists those that no node takes.
    bool hasNoEffect(SituationId id, ParcelId parcel) const {
        const ParcelKind kind = question_.parcels[parcel].kind;
        return (kind == ParcelKind::Message || kind == ParcelKind::Timer) &&
               context_.effects.imprintOf(id, parcel).isEmpty();
    }

    /// Whether a move can be repeated, and so gives an ω counter, depends on the whole local state.
    SituationId representativeOf(const Situation& situation) {
        if (!question_.memo[situation.local].quiet || question_.parcels.anyEndless())
            return forecasts_.intern(situation);
        const engine::CarriedRows rows = forecasts_.forecastFor(situation).carriedThat(
            [this](Forecast& forecast, const Shape& fact) { return context_.effects.hasEffect(forecast, fact); });
        const std::tuple key(question_.memo[situation.local].node, situation.pending,
                             snapshotWith(question_.memo, situation.local, rows).bytes);
        return remembered(byFactsThatMatter_, key, [&] { return forecasts_.intern(situation); });
    }

    ReductionContext context_;
    const Question& question_;
    Forecasts& forecasts_;
    absl::flat_hash_map<Situation, SituationId> representatives_;
    absl::flat_hash_map<std::tuple<NodeId, std::vector<ParcelId>, std::string>, SituationId> byFactsThatMatter_;
    absl::flat_hash_map<std::pair<SituationId, ParcelId>, bool> dead_;
};

}  // namespace

std::unique_ptr<Reduction> makeNoEffect(const ReductionContext& context) {
    // A restart takes away what the forecasts count on.
    return context.question.memo.faults().restarts > 0 ? nullptr : std::make_unique<NoEffect>(context);
}

}  // namespace perdix::verification
