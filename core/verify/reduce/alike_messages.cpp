// Counts messages as copies of one, if they differ only in what can no longer have an effect.
//
//   before  a server has `refusal(a, 3)` and `refusal(b, 3)` waiting, which would only raise its term to 3
//   after   it has one of them
//
// Messages with equal imprints (effects.h) give every rule that still matters the same matches, alone or together. So
// one can take the place of the other in every run. If they only add to persisted relations, one copy is enough.
//
// A restart could make the difference matter again, and a bound on lost messages or on copies would count them.
#include "core/verify/reduce/effects.h"
#include "core/verify/reduce/reduction.h"

namespace perdix::verification {
namespace {

class AlikeMessages final : public Reduction {
public:
    explicit AlikeMessages(const ReductionContext& context) : context_(context), parcels_(context.question.parcels) {}

    void simplify(Configuration& configuration) override {
        const auto isMessage = [this](const Stock& stock) {
            return parcels_[stock.parcel].kind == ParcelKind::Message;
        };
        if (isOff_ || !context_.question.memo[configuration.local].snapshot ||
            std::ranges::none_of(configuration.inbox, isMessage))
            return;
        const SituationId situation = context_.forecasts.intern(context_.forecasts.situationOf(configuration));
        replaced_.clear();
        std::erase_if(configuration.inbox, [&](const Stock& stock) {
            if (!isMessage(stock)) return false;
            const StandIn standIn = standInFor(situation, stock.parcel);
            if (standIn.parcel == stock.parcel && stock.copies <= standIn.enough) return false;
            replaced_.emplace_back(standIn, stock.copies);
            return true;
        });
        for (const auto& [standIn, copies] : replaced_) {
            const std::uint32_t all = std::min(configuration.copiesOf(standIn.parcel) + copies, standIn.enough);
            if (all == mostCopies) throw Irreducible();
            configuration.setCopies(standIn.parcel, all);
            context_.used.note(ReductionKind::AlikeMessages);
        }
    }

    void keepToRealRuns() override { isOff_ = true; }

    void forget() override {
        standIns_.clear();
        byImprint_.clear();
    }

private:
    struct StandIn {
        ParcelId parcel;
        /// More copies than this have no effect.
        std::uint32_t enough = mostCopies;
    };

    StandIn standInFor(SituationId situation, ParcelId parcel) {
        return remembered(standIns_, std::pair(situation, parcel), [&] {
            Imprint imprint = context_.effects.imprintOf(situation, parcel);
            const StandIn own{parcel, imprint.isIdempotent ? 1 : parcels_.enoughCopies(parcel)};
            return byImprint_[situation].try_emplace(std::move(imprint), own).first->second;
        });
    }

    ReductionContext context_;
    const Parcels& parcels_;
    absl::flat_hash_map<std::pair<SituationId, ParcelId>, StandIn> standIns_;
    absl::flat_hash_map<SituationId, std::map<Imprint, StandIn>> byImprint_;
    std::vector<std::pair<StandIn, std::uint32_t>> replaced_;
    bool isOff_ = false;
};

}  // namespace

std::unique_ptr<Reduction> makeAlikeMessages(const ReductionContext& context) {
    const FaultBounds& faults = context.question.memo.faults();
    const bool holds = faults.restarts == 0 && faults.drops == 0 && !context.question.parcels.anyEndless();
    return holds ? std::make_unique<AlikeMessages>(context) : nullptr;
}

}  // namespace perdix::verification
