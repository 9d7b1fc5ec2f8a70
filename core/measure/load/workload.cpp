#include "core/measure/load/workload.h"

#include <algorithm>

#include "core/engine/encoding.h"
#include "core/language/terms.h"
#include "core/measure/load/payload.h"
#include "core/runtime/wire/rows.h"

namespace perdix::measure {
namespace {

/// A reply that gives a number twice must give it alike.
bool claim(std::optional<std::int64_t>& claimed, std::int64_t number) {
    if (claimed) return *claimed == number;
    claimed = number;
    return true;
}

}  // namespace

Workload::Workload(const Executable& executable, std::uint64_t seed)
    : executable_(executable),
      line_(*executable.program().syntax.workload),
      seed_(seed),
      targets_(executable.deployment().targetsOf(line_)),
      commandChannel_(executable.channelOf(*line_.message.relation())),
      replyChannel_(executable.channelOf(*line_.output->relation())),
      repliesHaveIds_(repliesAreDistinct(line_)) {
    for (const Term& term : line_.message.arguments) commandSlots_.push_back(compile(term, Side::Command));
    for (const Term& term : line_.output->arguments) replySlots_.push_back(compile(term, Side::Reply));
    spellRow(0);
}

Workload::Slot Workload::compile(const Term& term, Side side) {
    if (const std::optional<Value> constant = constantOf(term)) return constantSlot(*constant);
    if (const auto* tuple = term.as<Operation>()) {
        Slot slot{Slot::Kind::Tuple};
        for (const Term& item : tuple->operands) slot.items.push_back(compile(item, side));
        return slot;
    }
    const auto* placeholder = term.as<Placeholder>();
    if (!placeholder) return {Slot::Kind::Anything};
    switch (placeholder->kind) {
    case PlaceholderKind::Id: return {Slot::Kind::Id};
    case PlaceholderKind::Payload: return {Slot::Kind::Payload};
    case PlaceholderKind::Key: return keySlot(*placeholder, side);
    case PlaceholderKind::Client: break;
    }
    const Deployment& deployment = executable_.deployment();
    return constantSlot({deployment[deployment.clients().front()].address});
}

Workload::Slot Workload::constantSlot(const Value& value) const {
    runtime::ByteQueue wire;
    runtime::appendValue(wire, value, executable_.deployment());
    return {Slot::Kind::Constant, value, std::string(wire.bytes())};
}

// Each `$key` of the command is drawn by itself. One in the reply means the first that is spelt alike.
Workload::Slot Workload::keySlot(const Placeholder& placeholder, Side side) {
    if (side == Side::Command) keys_.push_back({placeholder, {placeholder.keyCount, placeholder.zipfSkew}});
    const auto key = side == Side::Command ? keys_.end() - 1 : std::ranges::find(keys_, placeholder, &Key::placeholder);
    if (side == Side::Reply) key->inReply = true;
    return {.kind = Slot::Kind::Key, .key = static_cast<std::size_t>(key - keys_.begin())};
}

std::int64_t Workload::keyOf(std::size_t key, std::int64_t id) const {
    SplitMix random(SplitMix(seed_ + static_cast<std::uint64_t>(id) * keys_.size() + key)());
    return keys_[key].distribution(random);
}

CommandId Workload::next() {
    ++lastId_;
    if (!repliesHaveIds_) awaitByKeys();
    return last();
}

void Workload::awaitByKeys() {
    std::vector<std::int64_t> replyKeys;
    for (std::size_t key = 0; key < keys_.size(); ++key) {
        if (keys_[key].inReply) replyKeys.push_back(keyOf(key, lastId_));
    }
    byKeys_[replyKeys].push_back(last());
}

std::string_view Workload::rowOf(CommandId command) {
    const auto id = static_cast<std::int64_t>(command);
    if (hasVaryingTuple_) spellRow(id);
    for (const auto& [slot, end] : patches_) {
        if (slot->kind == Slot::Kind::Payload) {
            const payload::Halves halves = payload::of(id);
            row_.overwrite(end - sizeof halves, halves[0]);
            row_.overwrite(end - sizeof halves[1], halves[1]);
        } else {
            row_.overwrite(end - sizeof id, slot->kind == Slot::Kind::Id ? id : keyOf(slot->key, id));
        }
    }
    return row_.bytes();
}

void Workload::spellRow(std::int64_t id) {
    row_.clear();
    patches_.clear();
    for (const Slot& slot : commandSlots_) {
        runtime::appendValue(row_, evaluate(slot, id), executable_.deployment());
        if (slot.kind == Slot::Kind::Tuple) {
            hasVaryingTuple_ = true;
        } else if (slot.kind != Slot::Kind::Constant) {
            patches_.push_back({&slot, row_.size()});
        }
    }
}

Value Workload::evaluate(const Slot& slot, std::int64_t id) const {
    switch (slot.kind) {
    case Slot::Kind::Anything: return {};
    case Slot::Kind::Constant: return slot.constant;
    case Slot::Kind::Id: return {id};
    case Slot::Kind::Payload: return {payload::textOf(id)};
    case Slot::Kind::Key: return {keyOf(slot.key, id)};
    case Slot::Kind::Tuple: break;
    }
    Tuple tuple;
    for (const Slot& item : slot.items) tuple.items.push_back(evaluate(item, id));
    return {std::move(tuple)};
}

const Workload::Replies& Workload::readReplies(const runtime::Frame& frame) {
    replies_.answered.clear();
    replies_.strays = 0;
    if (frame.channel == replyChannel_) {
        readRows(frame);
    } else if (runtime::channelOf(frame, executable_).bundle) {
        for (const Fact& fact : runtime::readFacts(frame, executable_)) {
            if (fact.relation != line_.output->name) continue;
            runtime::ByteQueue row;
            for (const Value& value : fact.values) runtime::appendValue(row, value, executable_.deployment());
            readRows({frame.kind, replyChannel_, row.bytes()});
        }
    }
    return replies_;
}

void Workload::readRows(const runtime::Frame& frame) {
    const std::vector<TypeKind>& columns = executable_.channels()[replyChannel_].columns;
    runtime::forEachRow(frame, [&](runtime::ByteReader& reader) {
        const std::string_view start = reader.rest();
        claimedId_.reset();
        for (Key& key : keys_) key.claimed.reset();
        bool allFit = true;
        const Slot* slot = replySlots_.data();
        for (const TypeKind kind : columns) allFit = fits(*slot++, reader, kind) && allFit;

        if (const std::optional<CommandId> command = allFit ? claimedCommand() : std::nullopt) {
            return replies_.answered.push_back(*command);
        }
        ++replies_.strays;
        if (firstStray_ || frame.kind == runtime::FrameKind::Repeat) return;
        const std::string_view row = start.substr(0, start.size() - reader.rest().size());
        firstStray_ = runtime::readFacts({frame.kind, frame.channel, row}, executable_).front();
    });
}

inline bool Workload::fits(const Slot& slot, runtime::ByteReader& reader, TypeKind kind) {
    switch (slot.kind) {
    case Slot::Kind::Anything: runtime::takeColumn(reader, kind); return true;
    case Slot::Kind::Constant: return runtime::takeColumn(reader, kind) == slot.wire;
    case Slot::Kind::Id: return claim(claimedId_, reader.get<std::int64_t>());
    case Slot::Kind::Payload: return claimPayload(reader.getString());
    case Slot::Kind::Key: return claim(keys_[slot.key].claimed, reader.get<std::int64_t>());
    case Slot::Kind::Tuple: break;
    }
    return fitsTuple(slot, reader.getString());
}

bool Workload::fitsTuple(const Slot& slot, std::string_view bytes) {
    const std::optional<Value> tuple = engine::decodeValue(bytes);
    return tuple && fits(slot, *tuple);
}

bool Workload::fits(const Slot& slot, const Value& value) {
    const auto* number = std::get_if<std::int64_t>(&value.data);
    const auto* text = std::get_if<std::string>(&value.data);
    switch (slot.kind) {
    case Slot::Kind::Anything: return true;
    case Slot::Kind::Constant: return value == slot.constant;
    case Slot::Kind::Id: return number && claim(claimedId_, *number);
    case Slot::Kind::Payload: return text && claimPayload(*text);
    case Slot::Kind::Key: return number && claim(keys_[slot.key].claimed, *number);
    case Slot::Kind::Tuple: break;
    }
    const auto* tuple = std::get_if<Tuple>(&value.data);
    return tuple && std::ranges::equal(slot.items, tuple->items,
                                       [this](const Slot& inner, const Value& item) { return fits(inner, item); });
}

inline bool Workload::claimPayload(std::string_view text) {
    const std::optional<std::int64_t> id = payload::idOf(text);
    return id && claim(claimedId_, *id);
}

inline std::optional<CommandId> Workload::claimedCommand() {
    if (!repliesHaveIds_) return takeOldestWithClaimedKeys();
    if (*claimedId_ < 1 || *claimedId_ > lastId_) return std::nullopt;
    for (std::size_t key = 0; key < keys_.size(); ++key) {
        if (keys_[key].inReply && keys_[key].claimed != keyOf(key, *claimedId_)) return std::nullopt;
    }
    return CommandId{*claimedId_};
}

std::optional<CommandId> Workload::takeOldestWithClaimedKeys() {
    std::vector<std::int64_t> replyKeys;
    for (const Key& key : keys_) {
        if (key.inReply) replyKeys.push_back(*key.claimed);
    }
    const auto found = byKeys_.find(replyKeys);
    if (found == byKeys_.end()) return std::nullopt;
    const CommandId oldest = found->second.front();
    found->second.pop_front();
    if (found->second.empty()) byKeys_.erase(found);
    return oldest;
}

bool repliesAreDistinct(const ClientInput& workload) {
    bool distinct = false;
    forEachTerm(*workload.output, [&](const Term& term) {
        const auto* found = term.as<Placeholder>();
        if (found && (found->kind == PlaceholderKind::Id || found->kind == PlaceholderKind::Payload)) distinct = true;
    });
    return distinct;
}

}  // namespace perdix::measure
