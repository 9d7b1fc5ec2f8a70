// The language's operators, functions and built-ins, for generated C++. Each takes interned values and views alike.
#pragma once

#include <tuple>

#include "core/engine/compiled/values.h"
#include "core/engine/evaluate/operations.h"

namespace perdix::engine::compiled {

/// The result of arithmetic, unless that has failed.
struct Calculation {
    Integer result = 0;
    std::optional<language::ArithmeticFault> fault;

    [[gnu::always_inline]] Calculation(Operator op, Integer left, Integer right)
        : fault(language::calculate(op, left, right, result)) {}
    Integer orZero() const { return fault ? 0 : result; }
};

class BuiltIns {
public:
    explicit BuiltIns(Store& store) : store_(store) {}

    template <class Cell>
    Word intern(Cell cell) const {
        if constexpr (IsView<Cell>) {
            return store_.heap.intern(cell.bytes);
        } else {
            return wordOf(cell);
        }
    }
    template <TypeKind kind>
    View<kind> view(Interned<kind> value) const {
        return View<kind>(store_.heap.bytes(value.handle));
    }
    template <class Cell>
    Cell view(Cell cell) const {
        return cell;
    }

    /// The order of two values of one type.
    template <class Left, class Right>
    std::strong_ordering order(Left left, Right right) const {
        if constexpr (IsView<Left> || IsView<Right>) {
            return view(left) <=> view(right);
        } else {
            return store_.compare(wordOf(left), wordOf(right), kindOfCell<Left>);
        }
    }

    Tuple tuple(auto... items) const {
        [[maybe_unused]] const std::array<Word, sizeof...(items)> words{intern(items)...};
        [[maybe_unused]] const Word* word = words.data();
        store_.writer.begin(TypeKind::Tuple);
        (store_.writer.add(*word++, kindOfCell<decltype(items)>), ...);
        return {store_.writer.finish()};
    }
    template <class First, class... Others>
    Set set(First first, Others... others) const {
        std::vector<Word> items{intern(first), intern(others)...};
        return {store_.setOf(items, kindOfCell<First>)};
    }
    /// The set of the tuples that a rule seals.
    Set bundle(std::vector<Word>& tuples) const { return {store_.setOf(tuples, TypeKind::Tuple)}; }

    /// Unset if the tuple has other items, as a decrypted one may.
    template <class... Items>
    std::optional<std::tuple<Items...>> unpack(auto whole) const {
        CompoundReader reader(view(whole).bytes, store_.deployment, store_.heap);
        std::tuple<Items...> items;
        const auto takeAll = [&reader](Items&... item) { return (takeIfThere(reader, item) && ...); };
        return std::apply(takeAll, items) && reader.atEnd() ? std::optional(items) : std::nullopt;
    }

    /// A function, such as `min` or `union`. `size` has the same operand twice.
    template <class Result>
    Result apply(Operator function, auto left, auto right) const {
        return cellOf<Result>(applyFunction(function, intern(left), intern(right), kindOfCell<Result>, store_));
    }

    Address self() const { return Address{store_.self.index}; }
    Address physicalAddress() const { return Address{store_.node.index}; }
    Integer tickNumber() const { return static_cast<Integer>(store_.tickNumber); }
    Integer instance(Address address) const { return cellOf<Integer>(instanceOf(wordOf(address), store_.deployment)); }
    bool isClient(Address address) const { return store_.deployment.isClient(wordOf(address)); }

    template <class Key>
    Address partition(Address address, Key key) const {
        if constexpr (IsView<Key>) {
            return cellOf<Address>(partitionOwning(wordOf(address), key.bytes, store_));
        } else {
            return cellOf<Address>(partitionOwning(wordOf(address), wordOf(key), kindOfCell<Key>, store_));
        }
    }

    /// These are walked with `for`. Each item counts as a step.
    auto range(Integer low, Integer high) const { return Loop(Numbers<Integer>{store_.effort, {low, high}}); }
    auto partitionsOf(Address address) const {
        return Loop(Numbers<Address>{store_.effort, engine::partitionsOf(wordOf(address), store_.deployment)});
    }
    auto clients() const {
        const std::vector<NodeId>& listed = store_.deployment.clients();
        return Loop(Numbers<Address>{store_.effort, {listed.front().index, listed.back().index + 1}});
    }
    template <class Item>
    auto elements(auto set) const {
        return Loop(Elements<Item>{store_.effort, {view(set).bytes, store_.deployment, store_.heap}});
    }
    bool isPartitionOf(Address partition, Address address) const {
        return engine::partitionsOf(wordOf(address), store_.deployment).contains(static_cast<Integer>(partition));
    }

    template <class Cell>
    Integer hash(Cell value) const {
        return cellOf<Integer>(digestOf(intern(value), kindOfCell<Cell>, store_));
    }
    template <class Cell>
    String sign(Cell value) const {
        return {signedBySelf(intern(value), kindOfCell<Cell>, store_)};
    }
    /// The signer, if the signature is good.
    template <class Cell>
    std::optional<Address> verify(Cell value, auto signature) const {
        const std::optional<Word> signer = signerOf(intern(value), kindOfCell<Cell>, view(signature).bytes, store_);
        return signer ? std::optional(cellOf<Address>(*signer)) : std::nullopt;
    }
    template <class Cell>
    String encrypt(Cell value) const {
        return {ciphertextOf(intern(value), kindOfCell<Cell>, store_)};
    }
    /// A value of another type is no answer. Without a type, its kind decides.
    template <class Result>
    std::optional<Result> decrypt(auto ciphertext, const std::optional<Type>& type = std::nullopt) const {
        const std::optional<Value> value = plaintextOf(view(ciphertext).bytes, store_);
        if constexpr (std::is_same_v<Result, Ignored>) {
            return value ? std::optional(Ignored{}) : std::nullopt;
        } else {
            if (!value || !(type ? hasType(*value, *type) : kindOf(*value) == kindOfCell<Result>)) return std::nullopt;
            return cellOf<Result>(store_.wordOf(*value));
        }
    }

protected:
    Store& store() const { return store_; }

private:
    template <class Cell>
    struct Numbers {
        Effort& effort;
        Interval left;

        bool advance() {
            if (left.low >= left.high) return false;
            effort.spend(1);
            ++left.low;
            return true;
        }
        Cell current() const { return static_cast<Cell>(left.low - 1); }
    };

    template <class Item>
    struct Elements {
        Effort& effort;
        CompoundReader reader;
        Item item{};

        bool advance() {
            if (reader.atEnd()) return false;
            effort.spend(1);
            take(reader, item);
            return true;
        }
        Item current() const { return item; }
    };

    static void take(CompoundReader& reader, Ignored& /*item*/) { reader.skip(); }
    template <class Item>
    static void take(CompoundReader& reader, Item& item) {
        item = cellOf<Item>(reader.take(kindOfCell<Item>));
    }

    template <class Item>
    static bool takeIfThere(CompoundReader& reader, Item& item) {
        if (std::is_same_v<Item, Ignored> ? reader.atEnd() : !reader.nextIs(kindOfCell<Item>)) return false;
        take(reader, item);
        return true;
    }

    Store& store_;
};

}  // namespace perdix::engine::compiled
