#include <algorithm>
#include <stdexcept>

#include "core/engine/evaluate/operations.h"
#include "core/engine/evaluate/pipe.h"

namespace perdix::engine {
namespace {

/// One call's inputs and result. A pipe holds a copy of it.
class CallSite {
public:
    CallSite(const Call& call, Registers& registers, Pipe& next) : call_(call), registers_(registers), next_(next) {}

    Word input(std::size_t position) const { return registers_.words[call_.inputs[position]]; }
    TypeKind kindOfInput(std::size_t position) const { return registers_.kindOf(call_.inputs[position]); }
    /// These go on with an answer, and say whether the search does.
    bool offer(Word word) const { return (call_.result && !registers_.put(*call_.result, word)) || next_.run(); }

    /// For cryptography on the first input.
    void count(std::uint64_t OperationCounts::* kind) const {
        ++(registers_.operations.*kind);
        if (livesInHeap(kindOfInput(0)))
            registers_.operations.cryptoBytes += registers_.store.heap.bytes(input(0)).size();
    }

    bool offerRange(Interval range) const {
        if (call_.result && call_.result->compare)
            return !range.contains(registers_.integer(call_.result->slot)) || next_.run();
        for (std::int64_t number = range.low; number < range.high; ++number) {
            registers_.visitRow();
            if (!offer(static_cast<Word>(number))) return false;
        }
        return true;
    }

    bool offerElements() const {
        Store& store = registers_.store;
        for (CompoundReader items(store.heap.bytes(input(0)), store.deployment, store.heap); !items.atEnd();) {
            registers_.visitRow();
            if (!call_.result) items.skip();
            if (!offer(call_.result ? items.take(registers_.kindOf(call_.result->slot)) : 0)) return false;
        }
        return true;
    }

    /// A value of the wrong type is no answer.
    bool offerPlaintext() const {
        Store& store = registers_.store;
        count(&OperationCounts::ciphers);
        const std::optional<Value> value = plaintextOf(store.heap.bytes(input(0)), store);
        if (!value || !call_.result) return !value || next_.run();
        const SlotInfo& slot = registers_.plan.slots[call_.result->slot];
        return !(slot.type ? hasType(*value, *slot.type) : kindOf(*value) == slot.kind) || offer(store.wordOf(*value));
    }

private:
    const Call& call_;
    Registers& registers_;
    Pipe& next_;
};

}  // namespace

PipePtr pipeFor(const Apply& step, Registers& registers, Pipe& next) {
    return makePipe([&step, &registers, &next, kind = registers.kindOf(step.result.slot)] {
        registers.operations.tuples += livesInHeap(kind) ? 1 : 0;
        const Word result = applyFunction(step.function, registers.words[step.operands.front()],
                                          registers.words[step.operands.back()], kind, registers.store);
        return !registers.put(step.result, result) || next.run();
    });
}

PipePtr pipeFor(const Call& call, Registers& registers, Pipe& next) {
    Store& store = registers.store;
    const auto pipe = [&](auto body) {
        return makePipe(
            [site = CallSite(call, registers, next), body = std::move(body)]() mutable { return body(site); });
    };
    switch (call.builtIn) {
    case BuiltIn::Self: return pipe([&store](CallSite& site) { return site.offer(store.self.index); });
    case BuiltIn::PhysicalAddress: return pipe([&store](CallSite& site) { return site.offer(store.node.index); });
    case BuiltIn::TickNumber: return pipe([&store](CallSite& site) { return site.offer(store.tickNumber); });
    case BuiltIn::Instance:
        return pipe([&store](CallSite& site) { return site.offer(instanceOf(site.input(0), store.deployment)); });
    case BuiltIn::Partition:
        return pipe([&store, kind = registers.kindOf(call.inputs[1])](CallSite& site) {
            return site.offer(partitionOwning(site.input(0), site.input(1), kind, store));
        });
    case BuiltIn::PartitionsOf:
        return pipe(
            [&store](CallSite& site) { return site.offerRange(partitionsOf(site.input(0), store.deployment)); });
    case BuiltIn::Client:
        if (!call.inputs.empty())
            return pipe(
                [&store](CallSite& site) { return !store.deployment.isClient(site.input(0)) || site.offer(0); });
        return pipe([&store](CallSite& site) {
            return std::ranges::all_of(store.deployment.clients(), [&](NodeId id) { return site.offer(id.index); });
        });
    case BuiltIn::Range:
        return pipe([](CallSite& site) {
            return site.offerRange(
                {static_cast<std::int64_t>(site.input(0)), static_cast<std::int64_t>(site.input(1))});
        });
    case BuiltIn::Element: return pipe([](CallSite& site) { return site.offerElements(); });
    case BuiltIn::Hash:
        return pipe([&store](CallSite& site) {
            site.count(&OperationCounts::digests);
            return site.offer(digestOf(site.input(0), site.kindOfInput(0), store));
        });
    case BuiltIn::Sign:
        return pipe([&store](CallSite& site) {
            site.count(&OperationCounts::signings);
            return site.offer(signedBySelf(site.input(0), site.kindOfInput(0), store));
        });
    case BuiltIn::Verify:
    case BuiltIn::VerifyBy:
        return pipe([&store](CallSite& site) {
            site.count(&OperationCounts::verifyings);
            const std::optional<Word> signer =
                signerOf(site.input(0), site.kindOfInput(0), store.heap.bytes(site.input(1)), store);
            return !signer || site.offer(*signer);
        });
    case BuiltIn::Encrypt:
        return pipe([&store](CallSite& site) {
            site.count(&OperationCounts::ciphers);
            return site.offer(ciphertextOf(site.input(0), site.kindOfInput(0), store));
        });
    case BuiltIn::Decrypt: return pipe([](CallSite& site) { return site.offerPlaintext(); });
    }
    throw std::logic_error("this built-in has no pipe");
}

}  // namespace perdix::engine
