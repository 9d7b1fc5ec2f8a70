#include "core/runtime/driver/tick_guard.h"

#include <fmt/format.h>

#include <algorithm>

#include "core/language/addresses.h"
#include "core/language/overloaded.h"
#include "core/runtime/wire/control.h"
#include "core/runtime/wire/rows.h"

namespace perdix::runtime {
namespace {

/// A shorter journal is not worth a checkpoint.
constexpr std::size_t usualJournalBytes = std::size_t{256} << 10;
/// So many steps take about as long as a byte of a journal or a checkpoint.
constexpr std::int64_t stepsInByte = 16;
/// Half of the backlog at which the transport gives up.
constexpr std::size_t mostBytesInTurn = std::size_t{128} << 20;
/// A node that is out of memory so often in one tick has no room for any of its inputs.
constexpr int mostLacksOfMemory = 2;

}  // namespace

TickGuard::TickGuard(GuardedNode& host, const Executable& executable, NodeId self, NodeId controller,
                     Outboxes& outboxes)
    : host_(host), executable_(executable), controller_(controller), outboxes_(outboxes) {
    const Deployment& deployment = executable.deployment();
    for (const RelationId input : executable.program().clientInputs(*deployment[deployment[self].self].component))
        clientInputs_.insert(executable.channelOf(input));
}

void TickGuard::received(ChannelId channel, std::string_view rows) {
    journal_.push_back({channel, rows_.size(), rows.size()});
    rows_ += rows;
}

void TickGuard::advance() {
    const Mishaps mishaps = attempt();
    const auto isSuspect = [&](const Entry& entry) { return chargeAgainst(entry.source, mishaps) != nullptr; };
    const bool wentWell = mishaps.skipped.empty() && !mishaps.pastLimit;
    if (!wentWell && std::ranges::any_of(std::span(journal_).subspan(committed_), isSuspect)) {
        findCulprits(mishaps);
    } else {
        commit(mishaps);
    }
    const std::size_t cost = rows_.size() + (journal_.size() * sizeof(Entry)) +
                             static_cast<std::size_t>((host_.node().steps() - stepsAtCheckpoint_) / stepsInByte);
    if (checkpoint_ && cost <= (2 * checkpoint_->size()) + usualJournalBytes) return;
    spoiltRules_.clear();
    checkpoint();
}

TickGuard::Mishaps TickGuard::attempt() {
    host_.markResults();
    try {
        host_.workOffInput();
        if (outboxes_.unflushedBytes() > mostBytesInTurn) throw WireError("one turn sends more than 128 MiB");
    } catch (const LimitFailure& failure) {
        return {{}, failure.diagnostic(), executable_.program().limits.isMemoryExceeded()};
    } catch (const WireError& tooLarge) {
        return {{}, tooLarge.diagnostic()};
    }
    return {host_.node().takeSkippedMatches(), std::nullopt};
}

void TickGuard::commit(const Mishaps& mishaps) {
    if (mishaps.pastLimit) throw LimitFailure(mishaps.pastLimit->range, mishaps.pastLimit->message);
    for (const Diagnostic& skipped : mishaps.skipped) warn(skipped, "skips each match on which");
    journal_.push_back({EndOfTick{}});
    committed_ = journal_.size();
}

const Diagnostic* TickGuard::chargeAgainst(const Source& source, const Mishaps& mishaps) const {
    if (mishaps.pastLimit) return &*mishaps.pastLimit;
    const auto isNew = [this](const Diagnostic& one) { return !spoiltRules_.contains(one.range.begin); };
    const auto found = std::ranges::find_if(mishaps.skipped, isNew);
    return isClientInput(source) && found != mishaps.skipped.end() ? &*found : nullptr;
}

void TickGuard::findCulprits(const Mishaps& mishaps) {
    const std::vector<Single> inputs = singlesOfOpenTick();
    host_.discardResults();
    const bool hasSkipped = !rebuild().empty();
    checkpoint();
    // A restored node runs every rule on all that it has stored.
    for (const Diagnostic& skipped : hasSkipped ? rebuild() : Diagnostics()) spoiltRules_.insert(skipped.range.begin);
    if (const Diagnostic* charge = chargeAgainst(inputs.front().source, mishaps); charge && inputs.size() == 1)
        return drop(inputs.front(), *charge);

    Mishaps last;
    int lacksOfMemory = 0;
    for (const Single& input : inputs) {
        if (lacksOfMemory < mostLacksOfMemory) {
            journal_.push_back({input.source, rows_.size(), input.row.size()});
            rows_ += input.row;
            give(input.source, input.row);
            last = attempt();
            if (!chargeAgainst(input.source, last)) {
                commit(last);
                continue;
            }
            lacksOfMemory += last.isOutOfMemory ? 1 : 0;
            host_.discardResults();
            rebuild();
        }
        drop(input, *chargeAgainst(input.source, last));
    }
}

std::vector<TickGuard::Single> TickGuard::singlesOfOpenTick() const {
    std::vector<Single> singles;
    for (const Entry& entry : std::span(journal_).subspan(committed_)) {
        const auto* channel = std::get_if<ChannelId>(&entry.source);
        if (!channel) {
            singles.push_back({entry.source, {}});
            continue;
        }
        forEachRow({.payload = rowsOf(entry)}, [&](ByteReader& reader) {
            std::string& row = singles.emplace_back(Single{*channel, {}}).row;
            for (const TypeKind kind : executable_.channels()[*channel].columns) row += takeColumn(reader, kind);
        });
    }
    return singles;
}

Diagnostics TickGuard::rebuild() {
    journal_.resize(committed_);
    host_.renewFrom(checkpoint_.value());
    for (const Entry& entry : journal_) give(entry.source, rowsOf(entry));
    host_.node().liftLimits(false);
    stepsAtCheckpoint_ = 0;
    return host_.node().takeSkippedMatches();
}

void TickGuard::give(const Source& source, std::string_view rows) {
    std::visit(language::Overloaded{[&](ChannelId channel) { host_.feed(channel, rows); },
                                    [&](TimerId timer) { host_.fire(timer); },
                                    [&](EndOfTick /*end*/) { host_.workOffInputUnheard(); }},
               source);
}

void TickGuard::drop(const Single& input, const Diagnostic& cause) {
    const auto* channel = std::get_if<ChannelId>(&input.source);
    if (!channel) return warn(cause, "skips each timer on which");
    const std::string& name = executable_.channels()[*channel].name;
    warn(cause, fmt::format("drops each `{}` on which", name));
    if (!isClientInput(input.source)) return;
    Tuple row;
    ByteReader reader(input.row);
    takeValues(reader, executable_.channels()[*channel], executable_.deployment(), row.items);
    std::set<Word> clients;
    language::forEachAddress({std::move(row)}, [&](const Address& address) {
        clients.insert(executable_.deployment().wordOf(address).value());
    });
    const std::string reason = fmt::format("`{}` was dropped, since {}", name, cause.message);
    for (const Word client : clients) {
        if (executable_.deployment().isOutsideClient(client))
            outboxes_.tell(controller_, control::DroppedInput{static_cast<std::uint32_t>(client), reason});
    }
}

bool TickGuard::isClientInput(const Source& source) const {
    const auto* channel = std::get_if<ChannelId>(&source);
    return channel && clientInputs_.contains(*channel);
}

void TickGuard::checkpoint() {
    checkpoint_.reset();
    journal_.clear();
    rows_.clear();
    checkpoint_ = host_.saveState();
    stepsAtCheckpoint_ = host_.node().steps();
    // A restored node sends again what stays true. With one tick in the journal, it does so while nobody listens.
    commit(attempt());
}

void TickGuard::warn(const Diagnostic& cause, std::string_view consequence) {
    const std::string message = fmt::format("{} {}", consequence, cause.message);
    if (warnings_.insert(message).second)
        outboxes_.tell(controller_, control::ProblemReport{false, message, cause.range.begin, cause.range.end});
}

}  // namespace perdix::runtime
