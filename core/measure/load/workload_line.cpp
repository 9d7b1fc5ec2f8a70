#include "core/measure/load/workload_line.h"

#include <algorithm>
#include <utility>

#include "core/engine/encoding.h"
#include "core/language/instance_index.h"
#include "core/language/terms.h"
#include "core/measure/load/payload.h"
#include "core/runtime/wire/rows.h"

namespace perdix::measure {
namespace {

std::size_t lengthOf(const Placeholder& placeholder) {
    return static_cast<std::size_t>(placeholder.payloadBytes.value_or(payload::usualLength));
}

}  // namespace

WorkloadLine::WorkloadLine(const Executable& executable, const ClientInput& line, std::uint64_t seed)
    : executable_(executable),
      line_(line),
      seed_(seed),
      targets_(executable.deployment().targetsOf(line)),
      channel_(executable.channelOf(*line.message.relation())) {
    for (const Term& term : line.message.arguments) arguments_.push_back(compile(term, nullptr));
    if (line.computedInstance) {
        const std::size_t ofMessage = draws_.size();
        forEachTerm(*line.computedInstance, [&](const Term& term) {
            const auto* key = term.as<Placeholder>();
            if (!key || key->kind != PlaceholderKind::Key) return;
            indexDraws_.emplace_back(&term, findDraw(*key) < ofMessage ? findDraw(*key) : addDraw(*key));
        });
    }
    addEnding(*line.output, false);
    for (const Atom& refusal : line.refusals) addEnding(refusal, true);
    spellRow();
}

// The more exact atom comes first, so that `until got($id, _) else got($id, "none")` can refuse.
void WorkloadLine::addEnding(const Atom& output, bool refuses) {
    Ending ending{*output.relation(), executable_.channelOf(*output.relation()), refuses, namesItsCommand(output)};
    ending.columns = executable_.channels()[ending.channel].columns;
    for (const Term& term : output.arguments) ending.arguments.push_back(compile(term, &ending));
    tracksCommands_ = tracksCommands_ || !ending.namesCommand;
    const auto place = std::ranges::upper_bound(endings_, ending.wildcards, {}, &Ending::wildcards);
    endings_.insert(place, std::move(ending));
}

WorkloadLine::Slot WorkloadLine::compile(const Term& term, Ending* ending) {
    if (const std::optional<Value> constant = constantOf(term)) return constantSlot(*constant);
    if (const auto* tuple = term.as<Operation>()) {
        Slot slot{Slot::Kind::Tuple};
        for (const Term& item : tuple->operands) slot.items.push_back(compile(item, ending));
        return slot;
    }
    const auto* placeholder = term.as<Placeholder>();
    if (!placeholder) {
        if (ending) ++ending->wildcards;
        return {Slot::Kind::Anything};
    }
    if (placeholder->kind == PlaceholderKind::Id) return {Slot::Kind::Id};
    if (placeholder->kind == PlaceholderKind::Client) {
        const Deployment& deployment = executable_.deployment();
        return constantSlot({deployment[deployment.clients().front()].address});
    }
    const bool isKey = placeholder->kind == PlaceholderKind::Key;
    const std::size_t length = isKey ? 0 : lengthOf(*placeholder);
    if (length >= payload::usualLength) return {.kind = Slot::Kind::Payload, .length = length};
    // Each `$key` of the command is drawn by itself. One in a reply means the first that is spelt alike.
    const std::size_t draw = ending ? findDraw(*placeholder) : addDraw(*placeholder);
    if (ending) ending->draws.push_back(draw);
    return {.kind = isKey ? Slot::Kind::Key : Slot::Kind::ShortPayload, .draw = draw, .length = length};
}

WorkloadLine::Slot WorkloadLine::constantSlot(const Value& value) const {
    runtime::ByteQueue wire;
    runtime::appendValue(wire, value, executable_.deployment());
    return {Slot::Kind::Constant, value, std::string(wire.bytes())};
}

std::size_t WorkloadLine::addDraw(const Placeholder& placeholder) {
    Draw& draw = draws_.emplace_back(Draw{placeholder});
    if (placeholder.kind == PlaceholderKind::Key) draw.keys.emplace(placeholder.keyCount, placeholder.zipfSkew);
    return draws_.size() - 1;
}

std::size_t WorkloadLine::findDraw(const Placeholder& placeholder) const {
    return static_cast<std::size_t>(std::ranges::find(draws_, placeholder, &Draw::placeholder) - draws_.begin());
}

std::int64_t WorkloadLine::valueOf(std::size_t draw, std::int64_t id) const {
    if (!draws_[draw].keys) return payload::shortNumberOf(id, lengthOf(draws_[draw].placeholder));
    SplitMix random(SplitMix(seed_ + static_cast<std::uint64_t>(id) * draws_.size() + draw)());
    return (*draws_[draw].keys)(random);
}

std::int64_t WorkloadLine::valueInIndex(const Term& placeholder, CommandId command) const {
    const auto id = static_cast<std::int64_t>(command);
    for (const auto& [term, draw] : indexDraws_) {
        if (term == &placeholder) return valueOf(draw, id);
    }
    return id;
}

std::span<const NodeId> WorkloadLine::computedTargetOf(CommandId command) const {
    const std::optional<std::int64_t> index = language::computeIndex(
        *line_.computedInstance, [this, command](const Term& term) { return valueInIndex(term, command); });
    if (!index || *index < 0 || *index >= std::ssize(targets_)) return {};
    return std::span(targets_).subspan(static_cast<std::size_t>(*index), 1);
}

Failure WorkloadLine::routingFailure(CommandId command) const {
    return {line_.computedInstance->range,
            language::objectionToIndex(line_, static_cast<int>(targets_.size()),
                                       [this, command](const Term& term) { return valueInIndex(term, command); })};
}

std::vector<std::int64_t> WorkloadLine::drawsOf(const Ending& ending, CommandId command) const {
    std::vector<std::int64_t> values;
    values.reserve(ending.draws.size());
    for (const std::size_t draw : ending.draws) values.push_back(valueOf(draw, static_cast<std::int64_t>(command)));
    return values;
}

void WorkloadLine::open(CommandId command) {
    for (Ending& ending : endings_) {
        if (!ending.namesCommand) ending.open.emplace(drawsOf(ending, command), command);
    }
}

void WorkloadLine::close(CommandId command) {
    for (Ending& ending : endings_) {
        if (!ending.namesCommand) ending.open.erase({drawsOf(ending, command), command});
    }
}

std::string_view WorkloadLine::rowOf(CommandId command) {
    const auto id = static_cast<std::int64_t>(command);
    char* const row = row_.data();
    for (const auto& [slot, end, isWithinTuple] : patches_) {
        if (slot->kind == Slot::Kind::Payload || slot->kind == Slot::Kind::ShortPayload) {
            spellPayload(*slot, id, row + end - slot->length);
            continue;
        }
        const std::int64_t number = slot->kind == Slot::Kind::Id ? id : valueOf(slot->draw, id);
        runtime::putNumber(row + end - sizeof id,
                           isWithinTuple ? engine::encodedInteger(number) : static_cast<Word>(number));
    }
    return row_;
}

void WorkloadLine::spellRow() {
    runtime::ByteQueue row;
    for (const Slot& slot : arguments_) {
        const std::size_t begin = row.size();
        runtime::appendValue(row, evaluate(slot, 0), executable_.deployment());
        if (slot.kind == Slot::Kind::Tuple) {
            addPatchesWithin(slot, begin + sizeof(std::uint32_t));
        } else if (slot.kind != Slot::Kind::Constant) {
            patches_.push_back({&slot, row.size()});
        }
    }
    row_ = row.bytes();
}

// An encoded value has one byte before its content, and a string or a tuple has one after it too.
std::size_t WorkloadLine::addPatchesWithin(const Slot& slot, std::size_t begin) {
    const std::size_t end = begin + engine::encodeValue(evaluate(slot, 0)).size();
    if (slot.kind == Slot::Kind::Id || slot.kind == Slot::Kind::Key) patches_.push_back({&slot, end, true});
    if (slot.kind == Slot::Kind::Payload || slot.kind == Slot::Kind::ShortPayload)
        patches_.push_back({&slot, end - 1, true});
    for (std::size_t next = begin + 1; const Slot& item : slot.items) next = addPatchesWithin(item, next);
    return end;
}

inline void WorkloadLine::spellPayload(const Slot& slot, std::int64_t id, char* out) const {
    if (slot.kind == Slot::Kind::Payload) return payload::write(out, slot.length, id);
    payload::writeShort(out, slot.length, valueOf(slot.draw, id));
}

Value WorkloadLine::evaluate(const Slot& slot, std::int64_t id) const {
    switch (slot.kind) {
    case Slot::Kind::Anything: return {};
    case Slot::Kind::Constant: return slot.constant;
    case Slot::Kind::Id: return {id};
    case Slot::Kind::Key: return {valueOf(slot.draw, id)};
    case Slot::Kind::Payload:
    case Slot::Kind::ShortPayload: {
        std::string text(slot.length, ' ');
        spellPayload(slot, id, text.data());
        return {std::move(text)};
    }
    case Slot::Kind::Tuple: break;
    }
    Tuple tuple;
    for (const Slot& item : slot.items) tuple.items.push_back(evaluate(item, id));
    return {std::move(tuple)};
}

CommandId WorkloadLine::match(const Ending& ending, runtime::ByteReader& reader) {
    claimedId_ = 0;
    for (const std::size_t draw : ending.draws) draws_[draw].isClaimed = false;
    bool allFit = true;
    const Slot* slot = ending.arguments.data();
    for (const TypeKind kind : ending.columns) allFit = fits(*slot++, reader, kind) && allFit;
    if (!allFit) return noCommand;
    if (!ending.namesCommand) return oldestWithClaimedDraws(ending);
    for (const std::size_t draw : ending.draws) {
        if (draws_[draw].claimed != valueOf(draw, claimedId_)) return noCommand;
    }
    return CommandId{claimedId_};
}

inline bool WorkloadLine::fits(const Slot& slot, runtime::ByteReader& reader, TypeKind kind) {
    switch (slot.kind) {
    case Slot::Kind::Anything: runtime::takeColumn(reader, kind); return true;
    case Slot::Kind::Constant: return runtime::takeColumn(reader, kind) == slot.wire;
    case Slot::Kind::Id: return claimId(reader.get<std::int64_t>());
    case Slot::Kind::Payload: return claimPayload(slot, reader.getString());
    case Slot::Kind::Key: return claimDraw(slot.draw, reader.get<std::int64_t>());
    case Slot::Kind::ShortPayload: return claimShortPayload(slot, reader.getString());
    case Slot::Kind::Tuple: break;
    }
    return fitsTuple(slot, reader.getString());
}

bool WorkloadLine::fitsTuple(const Slot& slot, std::string_view bytes) {
    const std::optional<Value> tuple = engine::decodeValue(bytes);
    return tuple && fits(slot, *tuple);
}

bool WorkloadLine::fits(const Slot& slot, const Value& value) {
    const auto* number = std::get_if<std::int64_t>(&value.data);
    const auto* text = std::get_if<std::string>(&value.data);
    switch (slot.kind) {
    case Slot::Kind::Anything: return true;
    case Slot::Kind::Constant: return value == slot.constant;
    case Slot::Kind::Id: return number && claimId(*number);
    case Slot::Kind::Payload: return text && claimPayload(slot, *text);
    case Slot::Kind::Key: return number && claimDraw(slot.draw, *number);
    case Slot::Kind::ShortPayload: return text && claimShortPayload(slot, *text);
    case Slot::Kind::Tuple: break;
    }
    const auto* tuple = std::get_if<Tuple>(&value.data);
    return tuple && std::ranges::equal(slot.items, tuple->items,
                                       [this](const Slot& inner, const Value& item) { return fits(inner, item); });
}

// A reply that gives a number twice must give it alike.
inline bool WorkloadLine::claimId(std::int64_t id) {
    if (claimedId_ != 0) return claimedId_ == id;
    claimedId_ = id;
    return id > 0;
}

inline bool WorkloadLine::claimDraw(std::size_t draw, std::int64_t number) {
    if (std::exchange(draws_[draw].isClaimed, true)) return draws_[draw].claimed == number;
    draws_[draw].claimed = number;
    return true;
}

inline bool WorkloadLine::claimPayload(const Slot& slot, std::string_view text) {
    return text.size() == slot.length && claimId(payload::idOf(text));
}

bool WorkloadLine::claimShortPayload(const Slot& slot, std::string_view text) {
    const std::optional<std::int64_t> number = text.size() == slot.length ? payload::readShort(text) : std::nullopt;
    return number && claimDraw(slot.draw, *number);
}

CommandId WorkloadLine::oldestWithClaimedDraws(const Ending& ending) const {
    std::pair<std::vector<std::int64_t>, CommandId> wanted;
    for (const std::size_t draw : ending.draws) wanted.first.push_back(draws_[draw].claimed);
    const auto found = ending.open.lower_bound(wanted);
    if (found == ending.open.end() || found->first != wanted.first) return noCommand;
    return found->second;
}

bool namesItsCommand(const Atom& output) {
    bool names = false;
    forEachTerm(output, [&](const Term& term) {
        const auto* found = term.as<Placeholder>();
        if (!found) return;
        names = names || found->kind == PlaceholderKind::Id ||
                (found->kind == PlaceholderKind::Payload && lengthOf(*found) >= payload::usualLength);
    });
    return names;
}

}  // namespace perdix::measure
