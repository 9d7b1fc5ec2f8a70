// Tries a set of parcels in one tick only if that may differ from taking them one by one.
//
//   before  a store has `get(1)`, `get(2)` and `put(2)` waiting, and takes each of the 7 subsets
//   after   it takes each alone, and `get(2)` with `put(2)`
//
// Two parcels conflict if their footprints overlap. Suppose that a set falls into two parts with no conflict between
// them. Then every fact depends on one part at most, so it comes and goes in the same way whether the other part is
// taken in the same tick or after the node has settled. So only the sets that conflicts connect are tried.
//
// Two kinds of parcel are always taken alone, whatever they conflict with:
//   - One that only passes through. It touches no state. Two such may send the same message, of which one tick sends
//   one
//     copy and two ticks send two. The receiver can take both at once, so only a bound on lost messages could tell.
//   - One that is absorbed: it is only copied into persisted relations, and taking it alone changes nothing else. Then
//     the next tick starts with just the facts that the tick with the whole set would have had.
//
// A property with a negation could tell in which tick each fact first held, so the reduction is off there.
#include <bit>

#include "core/verify/reduce/carried_rows.h"
#include "core/verify/reduce/forecasts.h"
#include "core/verify/reduce/node_graph.h"

namespace perdix::verification {
namespace {

OfferSet bitAt(std::size_t position) {
    return OfferSet{1} << position;
}

/// Adds `set`, and each connected set that grows from it by offers that are not barred.
void addConnected(OfferSet set, OfferSet neighbours, OfferSet barred, const std::vector<OfferSet>& conflicts,
                  std::vector<OfferSet>& sets) {
    if (sets.size() == mostBatches) throw Irreducible();
    sets.push_back(set);
    for (OfferSet rest = neighbours & ~barred; rest != 0; rest &= rest - 1) {
        const auto next = static_cast<std::size_t>(std::countr_zero(rest));
        barred |= bitAt(next);
        addConnected(set | bitAt(next), neighbours | conflicts[next], barred, conflicts, sets);
    }
}

class OneByOne final : public Reduction {
public:
    explicit OneByOne(const ReductionContext& context) : context_(context) {}

    std::optional<std::vector<OfferSet>> batchesOf(const Configuration& configuration,
                                                   std::span<const ParcelId> offers) override {
        if (offers.size() < 2 || offers.size() >= std::numeric_limits<OfferSet>::digits) return std::nullopt;
        const std::vector<OfferSet> conflicts = conflictsAmong(configuration, offers);
        std::vector<OfferSet> sets;
        for (std::size_t first = 0; first < offers.size(); ++first)
            addConnected(bitAt(first), conflicts[first], bitAt(first + 1) - 1, conflicts, sets);
        if (sets.size() + 1 < bitAt(offers.size())) context_.used.note(ReductionKind::OneByOne);
        return sets;
    }

private:
    bool isAbsorbed(SituationId situation, ParcelId parcel) const {
        Forecast& forecast = context_.forecasts.forecastOf(situation);
        engine::CarriedRows rows = forecast.carried();
        const auto absorb = [&](const Shape& fact) {
            std::vector<Value>& row = rows[fact.relation].emplace_back();
            for (const std::optional<Value>& value : fact.values) row.push_back(*value);
            return forecast.rules()[fact.relation].isPersisted;
        };
        const auto isCopied = [&](const Use& use) { return use.entry->isProjection && absorb(use.conclusion); };
        for (const Shape& fact : context_.forecasts.shapesOf(parcel)) {
            if (forecast.rules()[fact.relation].isPersisted) {
                absorb(fact);
            } else if (!std::ranges::all_of(forecast.usesOf(fact), isCopied)) {
                return false;
            }
        }
        TickMemo& memo = context_.question.memo;
        const LocalId local = context_.forecasts[situation].local;
        if (context_.nodes.outcomesOf(local, {&parcel, 1}, false).size() > 1) return false;
        const TickResult& result = memo[*memo.tick(local, {&parcel, 1}, MemoAccess::Extend)];
        const LocalState& after = memo[result.next];
        return after.quiet && result.sent.empty() && after.standing == memo[local].standing &&
               after.log == memo[local].log && after.snapshot->bytes == snapshotWith(memo, local, rows).bytes;
    }

    bool goesAlone(SituationId situation, ParcelId parcel) {
        return context_.question.parcels[parcel].traits->passesThrough ||
               remembered(absorbed_, std::pair(situation, parcel), [&] { return isAbsorbed(situation, parcel); });
    }

    std::vector<OfferSet> conflictsAmong(const Configuration& configuration, std::span<const ParcelId> offers) {
        Forecasts& forecasts = context_.forecasts;
        const SituationId situation = forecasts.intern(forecasts.situationOf(configuration));
        std::vector<OfferSet> conflicts(offers.size());
        std::vector<std::size_t> sociable;
        for (std::size_t one = 0; one < offers.size(); ++one) {
            if (goesAlone(situation, offers[one])) continue;
            for (const std::size_t other : sociable) {
                if (!forecasts.conflict(situation, offers[one], offers[other])) continue;
                conflicts[one] |= bitAt(other);
                conflicts[other] |= bitAt(one);
            }
            sociable.push_back(one);
        }
        return conflicts;
    }

    ReductionContext context_;
    absl::flat_hash_map<std::pair<SituationId, ParcelId>, bool> absorbed_;
};

}  // namespace

std::unique_ptr<Reduction> makeOneByOne(const ReductionContext& context) {
    const Question& question = context.question;
    const bool holds = question.memo.options().pacing == Pacing::Settling && !question.seesOrderOfFacts() &&
                       question.memo.faults().drops == 0;
    return holds ? std::make_unique<OneByOne>(context) : nullptr;
}

}  // namespace perdix::verification
