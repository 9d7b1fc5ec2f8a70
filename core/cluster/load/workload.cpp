#include "core/cluster/load/workload.h"

#include <xxhash.h>

#include <algorithm>

#include "core/cluster/net/rows.h"
#include "core/engine/encoding.h"
#include "core/language/terms.h"

namespace perdix {
namespace {

Signature hashOf(std::string_view bytes) {
    return Signature{XXH3_64bits(bytes.data(), bytes.size())};
}

}  // namespace

Workload::Workload(const Executable& executable, std::uint64_t seed)
    : executable_(executable),
      line_(*executable.program().syntax.workload),
      targets_(executable.deployment().targetsOf(line_)),
      commandChannel_(executable.channelOf(*line_.message.relation())),
      random_(seed) {
    for (const Term& term : line_.message.arguments) commandSlots_.push_back(compile(term, Side::Command));
    for (const Term& term : line_.output->arguments) replySlots_.push_back(compile(term, Side::Reply));
    replyHasWildcard_ = std::ranges::any_of(line_.output->arguments, hasWildcard);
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
    ByteQueue wire;
    appendValue(wire, value, executable_.deployment());
    return {Slot::Kind::Constant, value, std::string(wire.bytes())};
}

// Each `$key` of the command is drawn by itself. One in the reply means the first that is spelt alike.
Workload::Slot Workload::keySlot(const Placeholder& placeholder, Side side) {
    if (side == Side::Command) keys_.push_back({placeholder, {placeholder.keyCount, placeholder.zipfSkew}});
    const auto key = side == Side::Command ? keys_.end() - 1 : std::ranges::find(keys_, placeholder, &Key::placeholder);
    return {.kind = Slot::Kind::Key, .key = static_cast<std::size_t>(key - keys_.begin())};
}

Workload::Command Workload::next() {
    ++id_;
    // Multiplying by an odd number scatters the ids and keeps them distinct. Letters keep logs and messages legible.
    std::uint64_t bits = static_cast<std::uint64_t>(id_) * 0x9E3779B97F4A7C15;
    for (char& letter : payload_) {
        letter = static_cast<char>('a' + (bits & 0xF));
        bits >>= 4;
    }
    for (Key& key : keys_) key.drawn = key.distribution(random_);

    frame_.clear();
    appendFrame(frame_, FrameKind::Message, commandChannel_, [this] { appendColumns(frame_, commandSlots_); });
    signed_.clear();
    appendColumns(signed_, replySlots_);
    return {frame_.bytes(), hashOf(signed_.bytes())};
}

void Workload::appendColumns(ByteQueue& out, const std::vector<Slot>& slots) const {
    for (const Slot& slot : slots) {
        switch (slot.kind) {
        case Slot::Kind::Anything: break;
        case Slot::Kind::Constant: out.append(slot.wire); break;
        case Slot::Kind::Id: out.put(id_); break;
        case Slot::Kind::Payload: out.putString({payload_.data(), payload_.size()}); break;
        case Slot::Kind::Key: out.put(keys_[slot.key].drawn); break;
        case Slot::Kind::Tuple: out.putString(encodeValue(evaluate(slot))); break;
        }
    }
}

Value Workload::evaluate(const Slot& slot) const {
    switch (slot.kind) {
    case Slot::Kind::Anything: return {};
    case Slot::Kind::Constant: return slot.constant;
    case Slot::Kind::Id: return {id_};
    case Slot::Kind::Payload: return {std::string(payload_.data(), payload_.size())};
    case Slot::Kind::Key: return {keys_[slot.key].drawn};
    case Slot::Kind::Tuple: break;
    }
    Tuple tuple;
    for (const Slot& item : slot.items) tuple.items.push_back(evaluate(item));
    return {std::move(tuple)};
}

void Workload::readReplies(const Frame& frame, std::vector<Signature>& signatures) {
    signatures.clear();
    const Channel& channel = channelOf(frame, executable_);
    if (!channel.bundle) {
        if (channel.relation == *line_.output->relation()) signatures.push_back(signatureOf(frame.payload));
        return;
    }
    for (const Fact& fact : readFacts(frame, executable_)) {
        if (fact.relation != line_.output->name) continue;
        ByteQueue row;
        for (const Value& value : fact.values) appendValue(row, value, executable_.deployment());
        signatures.push_back(signatureOf(row.bytes()));
    }
}

Signature Workload::signatureOf(std::string_view row) {
    if (!replyHasWildcard_) return hashOf(row);
    const std::vector<Attribute>& attributes = executable_.program().relations[*line_.output->relation()].attributes;
    ByteReader reader(row);
    signed_.clear();
    for (std::size_t column = 0; column < attributes.size(); ++column) {
        const Slot& slot = replySlots_[column];
        const std::string_view bytes = takeColumn(reader, attributes[column].type.kind);
        if (slot.kind == Slot::Kind::Tuple) {
            Value tuple = decodeValue(ByteReader(bytes).getString()).value_or(Value{});
            blankWildcards(tuple, slot);
            signed_.putString(encodeValue(tuple));
        } else if (slot.kind != Slot::Kind::Anything) {
            signed_.append(bytes);
        }
    }
    return hashOf(signed_.bytes());
}

void Workload::blankWildcards(Value& value, const Slot& slot) {
    if (slot.kind == Slot::Kind::Anything) value = {};
    auto* tuple = std::get_if<Tuple>(&value.data);
    if (!tuple || tuple->items.size() != slot.items.size()) return;
    for (std::size_t item = 0; item < slot.items.size(); ++item) blankWildcards(tuple->items[item], slot.items[item]);
}

bool repliesAreDistinct(const ClientInput& workload) {
    bool distinct = false;
    forEachTerm(*workload.output, [&](const Term& term) {
        const auto* found = term.as<Placeholder>();
        if (found && (found->kind == PlaceholderKind::Id || found->kind == PlaceholderKind::Payload)) distinct = true;
    });
    return distinct;
}

}  // namespace perdix
