// A held message carries the set of batches that it waits for: the newest to each receiver, since that one's
// acknowledgement answers for all before it. With none outstanding, which is usual, a message is never stored.
#include <fmt/format.h>

#include <algorithm>

#include "core/language/renaming.h"
#include "core/rewrite/expand/batching.h"
#include "core/rewrite/expand/staging.h"
#include "core/rewrite/naming.h"

namespace perdix::rewrite {
namespace {

/// From `${pending}(${all} to)` to `${release}`, which is a head and its arrow.
void writeHold(RuleWriter writer, Section& section) {
    writer.write(section, R"(
        # Holds `${pending}` back until its tick's batch, and all before it, are acknowledged.
        ${release} ${pending}(${all} to), !${open}(_, _)
        ${held}(${all} to, wait) :- ${pending}(${all} to), ${awaited}(wait)
        ${held}(${all} to, wait) :+ ${held}(${all} to, wait), ${blocked}(wait)
        ${waits}(wait) :- ${held}(${all} to, wait)
        ${release} ${held}(${all} to, wait), !${blocked}(wait))");
}

void holdPlain(RelationId id, Batching& batching) {
    const Relation& relation = batching.analyses.program().relations[id];
    Component& sender = batching.sender;
    RuleWriter writer = batching.writer.within(id);
    writer.bindColumns(attributeNames(relation)).bind("all", writer["x"]);
    for (Rule& rule : sender.rules) {
        if (rule.kind == RuleKind::Message && language::refersTo(rule.head, id) && !sealedAtom(rule))
            rule = stagedAs(rule, writer["pending"]);
    }
    writer.bind("release", fmt::format("{}@to({}) :~", relation.name, writer["x"]));
    writeHold(writer, sender);
}

void holdSealed(RelationId id, Batching& batching) {
    const Relation& relation = batching.analyses.program().relations[id];
    Component& sender = batching.sender;
    RuleWriter writer = batching.writer.within(id);
    bindSealed(writer, relation);
    for (Rule& rule : std::exchange(sender.rules, {})) {
        if (!language::refersTo(rule.head, id) || !sealedAtom(rule)) {
            sender.rules.push_back(std::move(rule));
            continue;
        }
        std::ranges::move(stagedSeal(rule, writer["pendingHeads"], writer["pendingRows"]),
                          std::back_inserter(sender.rules));
    }
    const auto holdPart = [&](const std::string& part, const std::string& columns) {
        writeHold(writer.within(relation.name + part)
                      .bind("pending", writer["pending" + part])
                      .bind("release", fmt::format("{}({} to) :-", writer["free" + part], columns))
                      .bind("all", columns),
                  sender);
    };
    holdPart("Heads", writer["x"]);
    holdPart("Rows", writer["y"] + writer["x"]);
    writeSealing(writer, relation, sender);
}

}  // namespace

void holdMessages(Batching& batching) {
    const CheckedProgram& program = batching.analyses.program();
    RuleWriter& writer = batching.writer;
    std::set<std::pair<RelationId, bool>> messages;
    for (const Rule& rule : program.component(batching.senderId).rules) {
        if (rule.kind == RuleKind::Message && !language::isBatched(program, rule))
            messages.emplace(*rule.head.relation(), sealedAtom(rule) != nullptr);
    }
    if (messages.empty()) return;
    writer.write(batching.receiver, R"(
        # Tells `${sender}` that it may send what waited for a batch.
        ${ack}@from(me, k) :~ ${applied}(from, k), $physicalAddress(me))");
    writer.write(batching.sender, R"(
        # Follows which batches `${receiver}` has applied.
        ${heard}(to, 0) :- ${due}(to)
        ${heard}(to, k) :- ${ack}(to, k)
        ${heard}(to, k) :+ ${confirmed}(to, k)
        ${confirmed}(to, max<k>) :- ${heard}(to, k)
        ${open}(to, k) :- ${newest}(to, k), !${confirmed}(to, k)
        ${awaited}(cert<(to, k)>) :- ${open}(to, k)
        ${blocked}(wait) :- ${waits}(wait), $element(wait, (to, k)), ${confirmed}(to, j), j < k)");
    for (const auto& [id, sealed] : messages) (sealed ? holdSealed : holdPlain)(id, batching);
}

}  // namespace perdix::rewrite
