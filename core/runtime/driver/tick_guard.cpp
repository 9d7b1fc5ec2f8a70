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

/// Takes the results of the ticks that are played again, which have left already.
class DeafSink final : public engine::TickSink {
    void send(ChannelId /*channel*/, NodeId /*to*/, Row /*row*/, bool /*repeat*/) override {}
    void log(RelationId /*relation*/, Row /*row*/) override {}
};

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
    const std::optional<Mishap> mishap = attempt();
    const std::span<const Entry> input = std::span(journal_).subspan(committed_);
    const auto mayBeDropped = [&](const Entry& entry) {
        return mishap->isPastLimit || (!stateFails_ && isClientInput(entry));
    };
    if (!mishap) {
        stateFails_ = false;
        commit();
    } else if (std::ranges::any_of(input, mayBeDropped)) {
        for (const Entry& entry : singleMessagesOf(takeBack())) tryAlone(entry);
    } else if (mishap->isPastLimit) {
        throw LimitFailure(mishap->cause.range, mishap->cause.message);
    } else {
        warn(mishap->cause, "gives no fact where");
        commit();
    }
    checkpointIfWorthwhile();
}

std::optional<TickGuard::Mishap> TickGuard::attempt() {
    host_.markResults();
    try {
        host_.node().advance(host_);
    } catch (const LimitFailure& failure) {
        return Mishap{failure.diagnostic(), true};
    }
    std::optional<Diagnostic> skipped = host_.node().takeSkippedMatch();
    return skipped ? std::optional(Mishap{std::move(*skipped)}) : std::nullopt;
}

void TickGuard::commit() {
    journal_.push_back({EndOfTick{}});
    committed_ = journal_.size();
}

std::vector<TickGuard::Entry> TickGuard::takeBack() {
    const auto firstOpen = journal_.begin() + static_cast<std::ptrdiff_t>(committed_);
    std::vector<Entry> input(firstOpen, journal_.end());
    journal_.erase(firstOpen, journal_.end());
    host_.discardResults();
    host_.renewNode();
    host_.node().restore(checkpoint_.value());
    for (const Entry& entry : journal_) give(entry);
    host_.node().takeSkippedMatch();
    return input;
}

void TickGuard::give(const Entry& entry) {
    DeafSink deaf;
    std::visit(language::Overloaded{[&](ChannelId channel) { host_.feed(channel, rowsOf(entry)); },
                                    [&](TimerId timer) { host_.node().fire(timer); },
                                    [&](EndOfTick /*end*/) { host_.node().advance(deaf); }},
               entry.source);
}

void TickGuard::tryAlone(const Entry& entry) {
    journal_.push_back(entry);
    give(entry);
    const std::optional<Mishap> mishap = attempt();
    if (mishap && (mishap->isPastLimit || (!stateFails_ && isClientInput(entry)))) {
        takeBack();
        if (mishap->isPastLimit || !failsWithoutInput()) return drop(entry, mishap->cause);
        stateFails_ = true;
        return tryAlone(entry);
    }
    if (mishap) warn(mishap->cause, "gives no fact where");
    commit();
}

bool TickGuard::failsWithoutInput() {
    const std::optional<Mishap> mishap = attempt();
    if (mishap && mishap->isPastLimit) throw LimitFailure(mishap->cause.range, mishap->cause.message);
    commit();
    return mishap.has_value();
}

void TickGuard::drop(const Entry& entry, const Diagnostic& cause) {
    const auto* channel = std::get_if<ChannelId>(&entry.source);
    if (!channel) return warn(cause, "skips a timer on which");
    const std::string& name = executable_.channels()[*channel].name;
    warn(cause, fmt::format("drops each `{}` on which", name));
    if (!isClientInput(entry)) return;
    std::set<Word> clients;
    ByteReader reader(rowsOf(entry));
    for (const Fact& fact : takeFacts(reader, *channel, executable_)) {
        language::forEachAddress({Tuple{fact.values}}, [&](const Address& address) {
            clients.insert(executable_.deployment().wordOf(address).value());
        });
    }
    for (const Word client : clients) {
        if (!executable_.deployment().isOutsideClient(client)) continue;
        outboxes_.tell(controller_,
                       control::DroppedInput{static_cast<std::uint32_t>(client),
                                             fmt::format("`{}` was dropped, since {}", name, cause.message)});
    }
}

std::vector<TickGuard::Entry> TickGuard::singleMessagesOf(const std::vector<Entry>& entries) const {
    std::vector<Entry> singles;
    for (const Entry& entry : entries) {
        const auto* channel = std::get_if<ChannelId>(&entry.source);
        if (!channel) {
            singles.push_back(entry);
            continue;
        }
        forEachRow({.payload = rowsOf(entry)}, [&](ByteReader& reader) {
            const std::size_t before = reader.rest().size();
            for (const TypeKind kind : executable_.channels()[*channel].columns) takeColumn(reader, kind);
            singles.push_back({*channel, entry.begin + entry.size - before, before - reader.rest().size()});
        });
    }
    return singles;
}

bool TickGuard::isClientInput(const Entry& entry) const {
    const auto* channel = std::get_if<ChannelId>(&entry.source);
    return channel && clientInputs_.contains(*channel);
}

void TickGuard::checkpointIfWorthwhile() {
    const std::size_t journalBytes = rows_.size() + (journal_.size() * sizeof(Entry));
    if (checkpoint_ && journalBytes <= (2 * checkpoint_->bytes.size()) + usualJournalBytes) return;
    checkpoint_ = host_.node().save();
    journal_.clear();
    rows_.clear();
    // A restored node sends again what stays true. With one tick in the journal, it does so while nobody listens.
    failsWithoutInput();
}

void TickGuard::warn(const Diagnostic& cause, std::string_view consequence) {
    const std::string message = fmt::format("{} {}", consequence, cause.message);
    if (warnings_.insert(message).second)
        outboxes_.tell(controller_, control::ProblemReport{false, message, cause.range.begin, cause.range.end});
}

}  // namespace perdix::runtime
