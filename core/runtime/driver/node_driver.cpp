#include "core/runtime/driver/node_driver.h"

#include <fmt/format.h>

#include <utility>

#include "core/engine/plan.h"
#include "core/runtime/compiled/handlers.h"

namespace perdix::runtime {
namespace {

/// Takes the results of ticks that are played again, which have left already.
class DeafSink final : public engine::TickSink {
    void send(ChannelId /*channel*/, NodeId /*to*/, Row /*row*/, bool /*repeat*/) override {}
    void log(RelationId /*relation*/, Row /*row*/) override {}
};

compiled::CompiledComponent codeFor(const DriverOptions& options, const Executable& executable) {
    if (!options.code) return {};
    if (options.code->fingerprint != compiled::fingerprintOf(executable, options.watched))
        throw Failure("was given the compiled code of another program");
    return options.code->components[executable.deployment()[options.self].component->index];
}

engine::NodeOptions engineOptionsFor(const DriverOptions& driver, const Executable& executable,
                                     const compiled::CompiledComponent& code) {
    engine::NodeOptions options{.timesRules = driver.timesRules,
                                .linksAreReliable = true,
                                .feedsWriteAheadLog = driver.logs,
                                .skipsFailedMatches = driver.guardsTicks,
                                .searches = code.searches};
    for (const ChannelId channel : executable.channels().ids()) {
        const bool isDropped = channel.index < driver.losses.size() && driver.losses[channel.index] > 0;
        const bool isOutput = executable.program().relations[executable.channels()[channel].relation].output;
        if (isDropped || (driver.peersMayRestart && !isOutput)) options.lossyChannels.push_back(channel);
    }
    return options;
}

}  // namespace

NodeDriver::NodeDriver(ExecutablePtr executable, const DriverOptions& options, Outboxes& outboxes)
    : executable_(std::move(executable)),
      self_(options.self),
      controller_(options.controller),
      component_(*executable_->deployment()[self_].component),
      outboxes_(outboxes),
      code_(codeFor(options, *executable_)),
      engineOptions_(engineOptionsFor(options, *executable_, code_)),
      node_(executable_, self_, engineOptions_),
      heap_(&node_.heap()),
      loss_(options.losses, options.lossSeed),
      facts_(executable_->channels().size()),
      cutThroughs_(executable_->channels().size()),
      timerSeed_(std::uint64_t{options.timerSeed} << 32 | self_.index) {
    for (const Channel& channel : executable_->channels()) {
        codecs_.add({channel, executable_->deployment()});
        chunk_.resize(std::max(chunk_.size(), rowsInChunk * channel.columns.size()));
    }
    if (options.logs && !executable_->plan(component_).logged.empty()) log_.emplace(*executable_, component_);
    if (log_ && options.printsLog) printer_.emplace(*executable_);
    for (const NodeId id : executable_->deployment().nodes().ids())
        peers_.add(executable_->deployment()[id].isClient() ? controller_ : id);
    if (options.probed) activity_.emplace(*executable_, self_);
    if (!options.watched.empty()) witness_.emplace(*executable_, self_, options.watched, outboxes_);
    if (options.guardsTicks)
        guard_.emplace(static_cast<GuardedNode&>(*this), *executable_, self_, controller_, outboxes_);
    makeHandlers();
    // These two follow the ticks.
    if (options.followsRoutes && !activity_ && !witness_) makeCutThroughs();
}

NodeDriver::~NodeDriver() = default;

void NodeDriver::makeCutThroughs() {
    const engine::Routes routes = engine::routesOf(*executable_, node_.store(), log_.has_value());
    const auto mayDrop = [this](const engine::Route& route) {
        return route.sends && loss_.mayDrop(route.sends->channel);
    };
    for (const ChannelId channel : routes.ids()) {
        if (routes[channel] && std::ranges::none_of(*routes[channel], mayDrop))
            cutThroughs_[channel].emplace(channel, *routes[channel],
                                          CutThrough::Ports{*executable_, outboxes_, peers_, controller_, facts_});
    }
}

void NodeDriver::makeHandlers() {
    if (!code_.makeHandlers) return;
    std::vector<ChannelId> indirect = executable_->channels().ids();
    if (!activity_ && !witness_) std::erase_if(indirect, [this](ChannelId channel) { return !loss_.mayDrop(channel); });
    handlers_ = code_.makeHandlers({*executable_, self_, node_, *this, outboxes_, peers_, facts_, std::move(indirect),
                                    log_.has_value(), engineOptions_.timesRules});
}

void NodeDriver::recover(const std::vector<Fact>& facts) {
    node_.liftLimits(!facts.empty());
    node_.recover(facts);
}

void NodeDriver::receive(NodeId from, const Frame& frame, Instant now) {
    now_ = now;
    if (!timers_) start(now);
    if (frame.carriesRows()) {
        receiveRows(from, frame);
    } else if (frame.kind == FrameKind::Numbered) {
        if (const std::optional<Frame> message = resender_.take(from, frame)) receiveRows(from, *message);
    } else if (frame.kind == FrameKind::Receipt) {
        resender_.takeReceipt(from, frame, now);
    } else if (frame.kind == FrameKind::Probe && activity_) {
        activity_->probed(control::read<control::Probe>(frame));
    } else if (frame.kind == FrameKind::LogicalTime && witness_) {
        witness_->heard(control::read<control::LogicalTime>(frame).time);
    } else if (frame.kind == FrameKind::SightingsRequest && witness_) {
        witness_->testify(controller_, control::read<control::SightingsRequest>(frame).until);
    } else {
        control::read<control::Start>(frame);
    }
}

void NodeDriver::start(Instant now) {
    timers_.emplace(executable_->timers(component_), now, timerSeed_);
    advance();
    node_.liftLimits(false);
    backoff_.ticked(now, true);
}

bool NodeDriver::mayCutThrough(const Frame& frame) const {
    const std::optional<CutThrough>& cutThrough = cutThroughs_[frame.channel];
    if (!cutThrough || frame.kind != FrameKind::Message || !node_.settled()) return false;
    if (handlers_ && handlers_->takes(frame.channel)) return false;
    // Only the guard can drop a message that gives too much.
    return !guard_ || outboxes_.unflushedBytes() + (frame.size() * cutThrough->growth()) <= largestPayload;
}

void NodeDriver::receiveRows(NodeId from, const Frame& frame) {
    const Channel& channel = channelOf(frame, *executable_);
    if (mayCutThrough(frame)) return cutThroughs_[frame.channel]->forward(frame);
    facts_[frame.channel].received += feed(frame.channel, frame.payload);
    if (guard_) guard_->received(frame.channel, frame.payload);
    (frame.kind == FrameKind::Repeat ? hasRepeats_ : hasNews_) = true;
    if (activity_) activity_->received(from, rowsIn(frame, channel));
    if (witness_) witness_->received(frame);
}

std::size_t NodeDriver::feed(ChannelId channel, std::string_view rows) {
    if (handlers_ && handlers_->takes(channel)) {
        handlers_->receive(channel, rows);
        return 0;
    }
    engineHasInput_ = true;
    prefetchValues({.payload = rows}, executable_->channels()[channel], *heap_);
    const RowCodec& codec = codecs_[channel];
    const std::size_t width = codec.width();
    std::size_t decoded = 0;
    const auto handOver = [&] {
        node_.receive(channel, {chunk_.data(), decoded * width}, decoded);
        decoded = 0;
    };
    const std::size_t count = forEachRow({.payload = rows}, [&](ByteReader& reader) {
        if (decoded == rowsInChunk) handOver();
        codec.read(reader, *heap_, chunk_.data() + (decoded++ * width));
    });
    if (decoded > 0) handOver();
    coding_.decodedRows += count;
    coding_.decodedValues += count * codec.valuesInRow();
    coding_.decodedBytes += rows.size();
    return count;
}

void NodeDriver::fire(TimerId timer) {
    engineHasInput_ = true;
    node_.fire(timer);
}

// The handlers' messages come first, as ticks of their own. Those need no tick of the engine to settle.
void NodeDriver::workOffInput(engine::TickSink& sink) {
    const bool handlersHaveInput = handlers_ && handlers_->hasWork();
    if (handlersHaveInput && handlers_->run()) engineHasInput_ = true;
    if (std::exchange(engineHasInput_, false) || !handlersHaveInput || !node_.settled()) return node_.advance(sink);
    ++handlerTicks_;
    node_.collectGarbage();
}

void NodeDriver::workOffInputUnheard() {
    DeafSink deaf;
    // Handlers write to the outboxes whatever the sink.
    markResults();
    workOffInput(deaf);
    discardResults();
}

bool NodeDriver::tick(Instant now, Backpressure backpressure) {
    now_ = now;
    if (!timers_) return false;
    const bool mayStartWork = backpressure == Backpressure::Off;
    if (mayStartWork) {
        timers_->fireDue(now, [this](TimerId timer) {
            fire(timer);
            if (guard_) guard_->fired(timer);
            hasNews_ = true;
            if (activity_) activity_->fired(timer);
        });
    }
    const bool statusIsDue = activity_ && activity_->statusIsDue();
    const bool hasWork = hasNews_ || statusIsDue || (mayStartWork && nextTick() <= now);
    if (!hasWork) return false;

    const std::uint64_t changesBefore = node_.stateChanges();
    advance();
    // Only a tick without input repeats messages, and a busy node may never take one.
    if (mayStartWork && std::exchange(owesRepeats_, false)) advance();
    backoff_.ticked(now, hasNews_ || node_.stateChanges() != changesBefore);
    hasNews_ = hasRepeats_ = false;
    if (statusIsDue && witness_) witness_->stamp(controller_);
    if (statusIsDue) outboxes_.tell(controller_, activity_->takeStatus());
    return true;
}

void NodeDriver::tickOnOwnMessages() {
    hasNews_ = hasRepeats_ = false;
    advance();
}

TurnResult NodeDriver::endTurn() {
    return {log_ ? log_->takeChanges() : std::string_view(), printer_ ? printer_->takeLines() : std::string_view(),
            timers_ ? std::min(nextTick(), resender_.endTurn(now_)) : Instant::max()};
}

Instant NodeDriver::nextTick() const {
    if (!node_.settled() || owesRepeats_) return {};
    // A message that stays true must be sent again if it was lost.
    const bool wantsIdleTick = !activity_ && (hasRepeats_ || node_.needsIdleTicks() || loss_.dropped() > 0);
    return std::min(timers_->next(), wantsIdleTick ? backoff_.next() : Instant::max());
}

void NodeDriver::advance() {
    if (guard_) {
        guard_->advance();
    } else {
        workOffInput();
    }
    if (activity_) activity_->advanced(node_, handlers_ ? handlers_->save() : std::string());
    if (witness_) witness_->advanced(node_);
    if (node_.settled() || std::exchange(warnedOfClock_, true)) return;
    const SourceRange& place = executable_->program().component(component_).range;
    const std::string warning = fmt::format(
        "has not settled after {} ticks, so it takes input anyway; it uses ticks as a clock", engine::settlingLimit);
    outboxes_.tell(controller_, control::ProblemReport{false, warning, place.begin, place.end});
}

void NodeDriver::send(ChannelId channel, NodeId to, Row row, bool repeat) {
    const RowCodec& codec = codecs_[channel];
    const std::size_t size = codec.sizeOf(row, *heap_);
    if (executable_->deployment().isOutsideClient(to.index)) {
        ++facts_[channel].sent;
        ++coding_.encodedRows;
        return codec.write(outboxes_.to(controller_).addAddressedRow(to, channel, size), row, *heap_);
    }
    // A connection loses nothing, so only a channel that drops messages pays for numbers and receipts.
    const bool isNumbered = loss_.mayDrop(channel) && !repeat && executable_->deployment().isReliable(self_, to);
    if (to != self_ && !isNumbered && loss_.drops(channel)) return;
    const NodeId peer = peers_[to];
    if (witness_) {
        witness_->stamp(peer);
        witness_->sending(to, channel, row, *heap_);
    }
    ++facts_[channel].sent;
    ++coding_.encodedRows;
    if (isNumbered) [[unlikely]] {
        std::string kept(size, '\0');
        codec.write(kept.data(), row, *heap_);
        if (activity_) activity_->sent(to, channel, kept);
        return resender_.send(peer, channel, std::move(kept), now_);
    }
    char* bytes = outboxes_.to(peer).addRow(repeat ? FrameKind::Repeat : FrameKind::Message, channel, size);
    codec.write(bytes, row, *heap_);
    if (activity_) activity_->sent(to, channel, {bytes, size});
}

void NodeDriver::log(RelationId relation, Row row) {
    if (log_) log_->log(relation, row, *heap_);
    if (printer_) printer_->add(relation, row, *heap_);
}

void NodeDriver::carry(RelationId relation, Row row, bool isCarried) {
    if (log_) log_->carry(relation, row, isCarried, *heap_);
}

void NodeDriver::tickEnded() {
    if (witness_) witness_->tickEnded(node_);
}

NodeState NodeDriver::saveState() const {
    return {node_.save(), handlers_ ? handlers_->save() : std::string()};
}

void NodeDriver::renewFrom(const NodeState& state) {
    handlers_.reset();
    node_ = engine::Node(executable_, self_, engineOptions_);
    heap_ = &node_.heap();
    engineHasInput_ = false;
    node_.liftLimits(true);
    node_.restore(state.engine);
    makeHandlers();
    if (handlers_) handlers_->restore(state.handlers);
}

void NodeDriver::markResults() {
    outboxes_.mark(outboxesMark_);
    if (log_) logMark_ = log_->size();
}

void NodeDriver::discardResults() {
    outboxes_.discardSince(outboxesMark_);
    if (log_) log_->truncate(logMark_);
}

DriverCounters NodeDriver::counters() const {
    DriverCounters counters{node_.ticks() + handlerTicks_, node_.ruleCounters(), facts_, loss_.dropped(), coding_};
    if (handlers_) handlers_->addCountersTo(counters.rules);
    for (const std::optional<CutThrough>& cutThrough : cutThroughs_) {
        if (cutThrough) cutThrough->addCountersTo(counters.rules);
    }
    return counters;
}

}  // namespace perdix::runtime
