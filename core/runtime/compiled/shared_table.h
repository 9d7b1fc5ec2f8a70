// One hash table for all the relations of a keyed fragment. With the key `id`, these two facts are in one entry:
//
//   vote(voter[0], 7), votes(voter[1], 7)      7 → {vote: voter[0]; votes: voter[1]}
//
// The fragment's rules never look beyond an entry, so a tick runs them on just the entries that have input.
#pragma once

#include <deque>

#include "core/runtime/compiled/few.h"

namespace perdix::runtime::compiled {

class AnySharedTable {
public:
    AnySharedTable() = default;
    AnySharedTable(const AnySharedTable&) = delete;
    AnySharedTable& operator=(const AnySharedTable&) = delete;
    virtual ~AnySharedTable() = default;

    /// Between ticks only. There is a record for each entry, and equal entries have equal records.
    virtual std::vector<std::string> save() = 0;
    /// The entry counts as touched.
    virtual void restore(std::string_view record, const Deployment& deployment) = 0;
};

/// `Facts` has a `Few` for each relation that is received or kept, and its `kept()` ties the latter.
template <class Facts, class... KeyCells>
class SharedTable final : public AnySharedTable {
public:
    using Key = std::tuple<KeyCells...>;

    /// The entry, which is made if there is none, and will be ticked. Views must last until that tick has ended.
    [[gnu::always_inline]] Facts& touch(KeyCells... cells) {
        const Key key(cells...);
        // Peers tend to answer in the order in which they were asked, and then the last entry knows the next.
        Entry* entry = last_ ? last_->successor : nullptr;
        if (!entry || !entry->isInUse || entry->key != key) {
            entry = findOrAdd(key);
            if (last_) last_->successor = entry;
        }
        last_ = entry;
        if (!std::exchange(entry->isTouched, true)) touched_.push_back(entry);
        return entry->facts;
    }

    /// Calls `runRules` with the key and the facts of each touched entry.
    template <class RunRules>
    void tick(const RunRules& runRules) {
        for (Entry* entry : touched_) runRules(entry->key, entry->facts);
        // This needs a pass of its own, since the set of the messages that the rules have sent has views into entries.
        keepOrDropTouched();
    }

    std::vector<std::string> save() override {
        std::vector<std::string> records;
        for (Entry* first : buckets_) {
            for (Entry* entry = first; entry; entry = entry->next) {
                std::string& record = records.emplace_back();
                appendRow(record, entry->key);
                forEachKept(*entry, [&record](const auto& rows) { appendSorted(record, rows); });
            }
        }
        return records;
    }

    void restore(std::string_view record, const Deployment& deployment) override {
        ByteReader reader(record);
        std::apply([this](KeyCells... cells) { touch(cells...); }, takeRow<KeyCells...>(reader, deployment));
        forEachKept(*touched_.back(), [&]<class... Cells>(Few<Cells...>& rows) {
            for (auto left = reader.get<Integer>(); left > 0; --left)
                rows.append(takeRow<Cells...>(reader, deployment));
        });
        copyViews(*touched_.back());
    }

private:
    struct Entry {
        /// In its bucket, or among the free entries.
        Entry* next = nullptr;
        /// The one that was touched after it, last time. It is only a guess.
        Entry* successor = nullptr;
        std::uint32_t hash = 0;
        bool isInUse = false;
        bool isTouched = false;
        Key key;
        Facts facts;
        /// What the views of the key and of the kept rows are of, once the entry has outlived a tick.
        std::vector<char> bytes;
    };

    Entry*& bucketOf(std::uint32_t hash) { return buckets_[hash & (buckets_.size() - 1)]; }

    [[gnu::always_inline]] Entry* findOrAdd(const Key& key) {
        const std::uint32_t hash = hashOfRow(key);
        for (Entry* entry = bucketOf(hash); entry; entry = entry->next) {
            if (entry->hash == hash && entry->key == key) return entry;
        }
        if (!free_) [[unlikely]]
            grow();
        Entry* entry = std::exchange(free_, free_->next);
        entry->key = key;
        entry->hash = hash;
        entry->isInUse = true;
        entry->next = std::exchange(bucketOf(hash), entry);
        return entry;
    }

    /// Adds a free entry. Most buckets stay empty, so that a search seldom looks at an entry in vain.
    [[gnu::noinline]] void grow() {
        constexpr std::size_t bucketsForEntry = 8;
        free_ = &entries_.emplace_back();
        if (bucketsForEntry * entries_.size() <= buckets_.size()) return;
        buckets_.assign(2 * buckets_.size(), nullptr);
        for (Entry& entry : entries_) {
            if (&entry != free_) entry.next = std::exchange(bucketOf(entry.hash), &entry);
        }
    }

    void keepOrDropTouched() {
        for (Entry* entry : touched_) {
            entry->isTouched = false;
            bool isEmpty = true;
            forEachKept(*entry, [&isEmpty](const auto& rows) { isEmpty = isEmpty && rows.empty(); });
            isEmpty ? drop(*entry) : copyViews(*entry);
        }
        touched_.clear();
    }

    void drop(Entry& entry) {
        Entry** link = &bucketOf(entry.hash);
        while (*link != &entry) link = &(*link)->next;
        *link = entry.next;
        entry.isInUse = false;
        entry.next = std::exchange(free_, &entry);
        // A free entry keeps its room for the next use, unless that is much.
        constexpr std::size_t mostIdleBytes = 1024;
        if (entry.bytes.size() > mostIdleBytes) [[unlikely]]
            entry.bytes = std::vector<char>();
    }

    void copyViews(Entry& entry) {
        std::size_t size = 0;
        forEachView(entry, [&size](std::string_view bytes) { size += bytes.size(); });
        if (spare_.size() < size) spare_.resize(size);
        char* next = spare_.data();
        forEachView(entry, [&next](std::string_view& bytes) {
            const char* start = std::exchange(next, putBytes(next, bytes));
            bytes = {start, bytes.size()};
        });
        entry.bytes.swap(spare_);
    }

    template <class Use>
    static void forEachKept(Entry& entry, const Use& use) {
        std::apply([&](auto&... rows) { (use(rows), ...); }, entry.facts.kept());
    }

    template <class Use>
    static void forEachView(Entry& entry, const Use& use) {
        const auto useCell = [&]<class Cell>([[maybe_unused]] Cell& cell) {
            if constexpr (IsView<Cell>) use(cell.bytes);
        };
        const auto useRow = [&](auto& row) { std::apply([&](auto&... cells) { (useCell(cells), ...); }, row); };
        useRow(entry.key);
        forEachKept(entry, [&](auto& rows) { std::ranges::for_each(rows, useRow); });
    }

    template <class Rows>
    static void appendSorted(std::string& record, const Rows& rows) {
        std::vector<std::string> encoded;
        for (const auto& row : rows) appendRow(encoded.emplace_back(), row);
        std::sort(encoded.begin(), encoded.end());
        appendRow(record, std::tuple<Integer>(rows.size()));
        for (const std::string& row : encoded) record += row;
    }

    static constexpr std::size_t fewestBuckets = 64;

    std::vector<Entry*> buckets_ = std::vector<Entry*>(fewestBuckets);
    std::deque<Entry> entries_;
    Entry* free_ = nullptr;
    Entry* last_ = nullptr;
    std::vector<Entry*> touched_;
    std::vector<char> spare_;
};

}  // namespace perdix::runtime::compiled
