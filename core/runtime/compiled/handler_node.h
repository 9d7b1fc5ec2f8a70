#pragma once

#include "core/engine/compiled/built_ins.h"
#include "core/engine/compiled/table_reader.h"
#include "core/engine/node.h"
#include "core/runtime/compiled/cells.h"
#include "core/runtime/driver/channel_facts.h"
#include "core/runtime/wire/outboxes.h"

namespace perdix::runtime::compiled {

/// Names a channel, and the types of its columns.
template <class... Cells>
struct ChannelOf {
    constexpr explicit ChannelOf(std::size_t position) : id(position) {}
    ChannelId id;
};

/// What handlers need of the driver. All of it must outlive them.
struct HandlerPorts {
    const Executable& executable;
    NodeId self;
    engine::Node& engine;
    /// Takes the logged facts, and the messages that need more than to be written to an outbox.
    engine::TickSink& sink;
    Outboxes& outboxes;
    /// The process behind each address.
    const IdVector<NodeId, NodeId>& peers;
    IdVector<ChannelId, ChannelFacts>& facts;
    /// The channels whose messages must all go through the sink.
    std::vector<ChannelId> indirect;
    bool logs = false;
    bool timesRules = false;
};

/// The node, as a generated handler sees it.
class HandlerNode : public engine::compiled::BuiltIns {
public:
    explicit HandlerNode(const HandlerPorts& ports);

    /// The table must be static, or the engine settled. If not, a persisted table may only lack its newest facts.
    template <class... Cells>
    engine::compiled::TableReader<Cells...> read(engine::compiled::TableOf<Cells...> table) {
        return {store(), rowsVisited_, table.id, engine::mark::holds};
    }
    Address address(const std::string& component, int instance, int partition) const;

    /// For a loop over the rows. Unless they are a handful, each counts as a step, so it may throw PastLimit.
    template <class Rows>
    Rows& visit(Rows& rows) const {
        constexpr std::uint32_t handful = 4;
        if (rows.size() > handful) [[unlikely]]
            store().effort.spend(rows.size());
        return rows;
    }

    /// These note that the rule at this position has given a fact: a new one, which may throw PastLimit, or one that
    /// the node has already.
    void count(std::size_t rule) {
        ++conclusions_[rule];
        if (--factsLeft_ < 0) [[unlikely]]
            store().effort.pass(Limit::Facts);
    }
    void countKept(std::size_t rule) { ++conclusions_[rule]; }
    /// Throws LimitFailure.
    [[noreturn]] void fail(std::size_t rule, engine::PastLimit past) const;
    /// Throws RuleFailure, unless failed matches are skipped.
    void fail(std::size_t rule, const engine::compiled::Calculation& failed) const;

    template <class... Cells>
    [[gnu::always_inline]] void send(ChannelOf<Cells...> channel, Address to, std::type_identity_t<Cells>... cells) {
        const NodeId receiver(static_cast<std::uint32_t>(to));
        // A row without columns needs a frame of its own.
        if (sizeof...(Cells) == 0 || receiver.index >= directBelow_[channel.id]) [[unlikely]]
            return sendThroughSink(channel.id, receiver, cells...);
        const auto size = static_cast<std::ptrdiff_t>((0 + ... + sizeOnWire(cells)));
        OpenFrame& frame = *frameTo_[receiver];
        if (frame.channel != channel.id || frame.end - frame.next < size) [[unlikely]]
            beginFrame(frame, channel.id, static_cast<std::size_t>(size));
        [[maybe_unused]] char* out = std::exchange(frame.next, frame.next + size);
        ++frame.rows;
        ((out = putCell(out, cells)), ...);
    }

    /// For `min` and `choose`, and for `max`.
    template <class... Cells>
    void keepLeast(std::optional<std::tuple<Cells...>>& least, Cells... cells) const {
        if (!least || isBefore(std::tuple(cells...), *least)) least.emplace(cells...);
    }
    template <class... Cells>
    void keepGreatest(std::optional<std::tuple<Cells...>>& greatest, Cells... cells) const {
        if (!greatest || isBefore(*greatest, std::tuple(cells...))) greatest.emplace(cells...);
    }

    void log(RelationId relation, auto... cells) const {
        if (ports_.logs) ports_.sink.log(relation, std::array<Word, sizeof...(cells)>{intern(cells)...});
    }

    /// Adds a fact to a persisted table, for the engine's next tick.
    template <class... Cells>
    void persist(engine::compiled::TableOf<Cells...> table, auto... cells) {
        Additions& additions = additions_[table.id];
        if (additions.count++ == 0) extended_.push_back(table.id);
        (additions.add(cells), ...);
    }

    /// The same, unless the fact is there or has been added already. Returns whether it is new. The views need not
    /// outlast the call.
    template <class... Cells>
    bool persistIfNew(engine::compiled::TableOf<Cells...> table, auto... cells) {
        if (read(table).has(cells...)) return false;
        std::optional<engine::Table>& added = additions_[table.id].distinct;
        if (!added) added.emplace(sizeof...(Cells));
        const engine::RowNumber before = added->size();
        if (added->insert(std::array<Word, sizeof...(Cells)>{intern(cells)...}) < before) return false;
        persist(table, engine::compiled::cellOf<Cells>(intern(cells))...);
        return true;
    }

private:
    friend class Handlers;

    struct Additions {
        std::vector<Word> cells;
        std::size_t count = 0;
        /// The cells that are still to be interned. That is faster for many at once.
        std::vector<std::pair<std::size_t, std::string_view>> views;
        /// Those that came through `persistIfNew`.
        std::optional<engine::Table> distinct;

        template <class Cell>
        void add(Cell cell) {
            if constexpr (IsView<Cell>) {
                views.emplace_back(cells.size(), cell.bytes);
                cells.push_back(0);
            } else {
                cells.push_back(engine::compiled::wordOf(cell));
            }
        }
    };

    /// The frame that is being written into one peer's outbox.
    struct OpenFrame {
        NodeId peer;
        ChannelId channel{};
        /// All null while there is none.
        char* begin = nullptr;
        char* next = nullptr;
        char* end = nullptr;
        std::uint64_t rows = 0;
    };

    void beginFrame(OpenFrame& frame, ChannelId channel, std::size_t least);
    void endFrame(OpenFrame& frame);
    void endFrames();

    [[gnu::noinline]] void sendThroughSink(ChannelId channel, NodeId to, auto... cells) {
        endFrames();
        ports_.sink.send(channel, to, std::array<Word, sizeof...(cells)>{intern(cells)...}, false);
    }

    template <std::size_t column = 0, class Cells>
    bool isBefore(const Cells& left, const Cells& right) const {
        if constexpr (column == std::tuple_size_v<Cells>) {
            return false;
        } else {
            const std::strong_ordering here = order(std::get<column>(left), std::get<column>(right));
            return std::is_eq(here) ? isBefore<column + 1>(left, right) : std::is_lt(here);
        }
    }

    /// The limit on facts is for one relation. One count serves all the rules, so each of them adds that much to it.
    void beginTick(std::size_t rules) {
        store().effort.beginTick();
        factsLeft_ = mostFacts_ * static_cast<std::int64_t>(rules);
    }

    /// Returns whether there were any.
    bool passAdditionsOn();
    const Rule& ruleAt(std::size_t position) const;

    HandlerPorts ports_;
    /// A message to an address below this goes straight to an outbox. Outside clients' addresses are above it.
    IdVector<ChannelId, std::uint32_t> directBelow_;
    /// By peer, and by the addresses that each peer stands for.
    IdVector<NodeId, OpenFrame> frames_;
    IdVector<NodeId, OpenFrame*> frameTo_;
    std::vector<OpenFrame*> openFrames_;
    std::vector<std::uint64_t> conclusions_;
    std::uint64_t rowsVisited_ = 0;
    std::int64_t mostFacts_ = store().limits[Limit::Facts];
    std::int64_t factsLeft_ = 0;
    IdVector<engine::TableId, Additions> additions_;
    std::vector<engine::TableId> extended_;
};

}  // namespace perdix::runtime::compiled
