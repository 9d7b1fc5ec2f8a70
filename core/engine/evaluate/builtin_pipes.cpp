#include <algorithm>
#include <stdexcept>

#include "core/engine/evaluate/pipe.h"
#include "core/engine/outside_clients.h"
#include "core/engine/partition_hash.h"

namespace perdix::engine {
namespace {

Word firstPartitionOf(Word address, const NodeInfo& node) {
    return address - static_cast<Word>(node.address.partition);
}

Word partitionOwning(Word address, Word key, TypeKind keyKind, const Store& store) {
    if (store.deployment.isOutsideClient(address)) return address;
    const NodeInfo& node = store.deployment[NodeId(address)];
    const std::uint64_t hash = livesInHeap(keyKind) ? store.heap.hash(key) : hashOfWord(key);
    return firstPartitionOf(address, node) + partitionOfHash(hash, node.partitions);
}

std::optional<Word> signerOf(std::string_view message, std::string_view signature, Store& store) {
    const std::optional<std::string> signer = store.keys.verify(message, signature);
    if (!signer) return std::nullopt;
    const auto& nodes = store.deployment.nodes();
    const auto found =
        std::ranges::find_if(nodes, [&](const NodeInfo& node) { return toString(node.address) == *signer; });
    return found == nodes.end() ? std::nullopt : std::optional(Word{found->self.index});
}

/// One call's inputs and result. A pipe holds a copy of it.
class CallSite {
public:
    CallSite(const Call& call, Registers& registers, Pipe& next) : call_(call), registers_(registers), next_(next) {}

    Word input(std::size_t position) const { return registers_.words[call_.inputs[position]]; }
    /// These go on with an answer, and say whether the search does.
    bool offer(Word word) const { return (call_.result && !registers_.put(*call_.result, word)) || next_.run(); }

    bool offerRange(std::int64_t low, std::int64_t high) const {
        if (call_.result && call_.result->compare) {
            const std::int64_t known = registers_.integer(call_.result->slot);
            return known < low || known >= high || next_.run();
        }
        for (std::int64_t number = low; number < high; ++number) {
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
        spendOn(store.heap.bytes(input(0)));
        const std::optional<std::string> plaintext = store.keys.decrypt(store.heap.bytes(input(0)));
        const std::optional<Value> value = plaintext ? decodeValue(*plaintext) : std::nullopt;
        if (!value || !call_.result) return !value || next_.run();
        const SlotInfo& slot = registers_.plan.slots[call_.result->slot];
        return !(slot.type ? hasType(*value, *slot.type) : kindOf(*value) == slot.kind) || offer(store.wordOf(*value));
    }

    std::string_view encodedInput() {
        encoded_.clear();
        appendEncoded(input(0), registers_.kindOf(call_.inputs.front()), registers_.store.deployment,
                      registers_.store.heap, encoded_);
        spendOn(encoded_);
        return encoded_;
    }

private:
    /// About as many steps as the cryptography takes time.
    void spendOn(std::string_view bytes) const {
        const bool isSignature =
            call_.builtIn == BuiltIn::Sign || call_.builtIn == BuiltIn::Verify || call_.builtIn == BuiltIn::VerifyBy;
        registers_.store.effort.spend((isSignature ? 2000 : 100) + std::ssize(bytes));
    }

    const Call& call_;
    Registers& registers_;
    Pipe& next_;
    std::string encoded_;
};

}  // namespace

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
        return pipe([&store](CallSite& site) {
            if (store.deployment.isOutsideClient(site.input(0)))
                return site.offer(numberOfOutsideClient(site.input(0)));
            return site.offer(static_cast<Word>(store.deployment[NodeId(site.input(0))].address.instance));
        });
    case BuiltIn::Partition:
        return pipe([&store, kind = registers.kindOf(call.inputs[1])](CallSite& site) {
            return site.offer(partitionOwning(site.input(0), site.input(1), kind, store));
        });
    case BuiltIn::PartitionsOf:
        return pipe([&store](CallSite& site) {
            if (store.deployment.isOutsideClient(site.input(0))) return site.offer(site.input(0));
            const NodeInfo& node = store.deployment[NodeId(site.input(0))];
            const auto first = static_cast<std::int64_t>(firstPartitionOf(site.input(0), node));
            return site.offerRange(first, first + node.partitions);
        });
    case BuiltIn::Client:
        if (!call.inputs.empty())
            return pipe(
                [&store](CallSite& site) { return !store.deployment.isClient(site.input(0)) || site.offer(0); });
        return pipe([&store](CallSite& site) {
            return std::ranges::all_of(store.deployment.clients(), [&](NodeId id) { return site.offer(id.index); });
        });
    case BuiltIn::Range:
        return pipe([](CallSite& site) {
            return site.offerRange(static_cast<std::int64_t>(site.input(0)), static_cast<std::int64_t>(site.input(1)));
        });
    case BuiltIn::Element: return pipe([](CallSite& site) { return site.offerElements(); });
    case BuiltIn::Hash:
        return pipe([](CallSite& site) { return site.offer(static_cast<Word>(digest(site.encodedInput()))); });
    case BuiltIn::Sign:
        return pipe([&store, signer = toString(store.deployment[store.self].address)](CallSite& site) {
            return site.offer(store.heap.intern(store.keys.sign(signer, site.encodedInput())));
        });
    case BuiltIn::Verify:
    case BuiltIn::VerifyBy:
        return pipe([&store](CallSite& site) {
            const std::optional<Word> signer = signerOf(site.encodedInput(), store.heap.bytes(site.input(1)), store);
            return !signer || site.offer(*signer);
        });
    case BuiltIn::Encrypt:
        return pipe([&store](CallSite& site) {
            return site.offer(store.heap.intern(store.keys.encrypt(site.encodedInput())));
        });
    case BuiltIn::Decrypt: return pipe([](CallSite& site) { return site.offerPlaintext(); });
    }
    throw std::logic_error("this built-in has no pipe");
}

}  // namespace perdix::engine
