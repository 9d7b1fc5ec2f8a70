// What a reduced search is for. That decides which differences between runs it may overlook.
#pragma once

#include "core/verify/moves.h"
#include "core/verify/reduce/configuration.h"

namespace perdix::verification {

enum class Purpose : std::uint8_t {
    /// Can a rule fail, or can the facts that have held match a property?
    HeldFacts,
    /// Can the present facts match a property?
    PresentFacts,
    /// In which states can a run be when nothing is in flight?
    CalmStates,
    /// Which histories can the client see, and with which outputs can a run end?
    Histories,
};

struct Question {
    /// The moves must have no reductions of their own.
    Question(const Moves& plainMoves, Purpose aim, simulate::Properties asked, AddedRuns added)
        : moves(plainMoves),
          memo(moves.memo()),
          parcels(memo.parcels()),
          purpose(aim),
          properties(std::move(asked)),
          addedRuns(added) {
        for (const SafetyProperty* property : properties) watched.merge(simulate::namesWatchedBy(program(), *property));
    }

    const CheckedProgram& program() const { return memo.executable()->program(); }
    const Deployment& deployment() const { return memo.executable()->deployment(); }
    /// If not, a message may stay in flight for ever, and so a further one does no harm.
    bool needsEveryMessage() const { return purpose == Purpose::CalmStates || purpose == Purpose::Histories; }
    /// Whether it matters in which order the watched facts come to hold.
    bool seesOrderOfFacts() const { return memo.watch() && !memo.watch()->monotone(); }
    /// Whether a run goes on while this parcel waits for a node. Only for the purposes that need every message.
    bool keepsRunGoing(ParcelId parcel) const {
        const ParcelKind kind = parcels[parcel].kind;
        return kind != ParcelKind::Unsent && (kind != ParcelKind::Timer || purpose == Purpose::Histories);
    }

    const Moves& moves;
    TickMemo& memo;
    const Parcels& parcels;
    Purpose purpose;
    simulate::Properties properties;
    AddedRuns addedRuns;
    /// The relations that the properties read.
    Names watched;
};

}  // namespace perdix::verification
