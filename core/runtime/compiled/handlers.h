// The base of a component's generated handlers. They take the messages of some channels in place of the engine.
// docs/internals/compiler.md says which channels, and why that is a schedule that the language allows.
#pragma once

#include <functional>

#include "core/runtime/compiled/handler_node.h"
#include "core/runtime/compiled/shared_table.h"
#include "core/runtime/wire/rows.h"

namespace perdix::runtime::compiled {

class Handlers {
public:
    Handlers(const Handlers&) = delete;
    Handlers& operator=(const Handlers&) = delete;
    virtual ~Handlers();

    /// Whether the channel's messages may now be given to `receive`, and not to the engine.
    bool takes(ChannelId channel) const;
    void receive(ChannelId channel, std::string_view rows);
    bool hasWork() const { return !waiting_.empty() || isRestored_; }
    /// Works off the input. Returns whether that has given the engine facts, for which it must tick. Throws as a tick
    /// does, and WireError at a malformed row.
    bool run();

    /// Adds the handlers' work to that of the engine.
    void addCountersTo(std::vector<engine::RuleCounters>& rules) const;
    /// Without input only: the entries of the shared tables. Equal states have equal bytes.
    std::string save() const;
    /// For new handlers only. As in the engine, the next run then has every rule look at all that is stored.
    void restore(std::string_view saved);

protected:
    explicit Handlers(const HandlerPorts& ports);

    /// `onMessage` takes each message as a tick of its own. `rules` are the positions of those that it runs.
    template <class... Cells, class OnMessage>
    void handle(ChannelOf<Cells...> channel, std::vector<std::size_t> rules, OnMessage onMessage) {
        const std::size_t ruleCount = units_.emplace_back(Unit{std::move(rules)}).rules.size();
        collect(channel, [this, ruleCount, onMessage](const auto& message) {
            node.beginTick(ruleCount);
            onMessage(message);
        });
    }

    /// `tick` runs the rules of a keyed fragment, once its input has been put into the table.
    void share(AnySharedTable& table, std::vector<std::size_t> rules, std::function<void()> tick);
    /// `onMessage` puts a message into the table that was shared last.
    template <class... Cells, class OnMessage>
    void collect(ChannelOf<Cells...> channel, OnMessage onMessage) {
        const Deployment& deployment = node.ports_.executable.deployment();
        const auto takeRows = [&deployment, onMessage](std::string_view rows) {
            return forEachRow({.payload = rows}, [&](ByteReader& reader) __attribute__((always_inline)) {
                onMessage(takeRow<Cells...>(reader, deployment));
            });
        };
        handlers_[channel.id] = {units_.size() - 1, takeRows};
    }

    HandlerNode node;

private:
    /// A linear handler or a keyed fragment. Its rules run as one piece of code, and so are timed together.
    struct Unit {
        std::vector<std::size_t> rules;
        AnySharedTable* table = nullptr;
        std::function<void()> tick{};
        /// These two are of the present run.
        std::uint64_t messages = 0;
        std::chrono::nanoseconds timeBefore{};
    };
    struct Handler {
        std::size_t unit = 0;
        /// Returns the number of rows.
        std::function<std::size_t(std::string_view)> takeRows;
    };
    struct Waiting {
        ChannelId channel;
        std::size_t size = 0;
    };

    void chargeRules(Unit& unit, std::chrono::nanoseconds timeSoFar);

    IdVector<ChannelId, Handler> handlers_;
    std::vector<Unit> units_;
    std::vector<Waiting> waiting_;
    ByteQueue rows_;
    bool isRestored_ = false;
    /// It times units, of which there are no more than channels.
    engine::RuleMeter meter_;
    std::vector<engine::RuleCounters> counters_;
};

}  // namespace perdix::runtime::compiled
