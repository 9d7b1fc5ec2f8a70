#include "core/runtime/compiled/handlers.h"

namespace perdix::runtime::compiled {

Handlers::Handlers(const HandlerPorts& ports)
    : node(ports),
      handlers_(ports.executable.channels().size()),
      meter_(handlers_.size(), ports.timesRules),
      counters_(node.conclusions_.size()) {}

Handlers::~Handlers() = default;

void Handlers::share(AnySharedTable& table, std::vector<std::size_t> rules, std::function<void()> tick) {
    units_.push_back({std::move(rules), &table, std::move(tick)});
}

// A linear handler reads the engine's tables, which have the next tick's facts only if the engine has settled.
bool Handlers::takes(ChannelId channel) const {
    const Handler& handler = handlers_[channel];
    return handler.takeRows && (units_[handler.unit].table || node.ports_.engine.settled());
}

void Handlers::receive(ChannelId channel, std::string_view rows) {
    waiting_.push_back({channel, rows.size()});
    rows_.append(rows);
}

bool Handlers::run() {
    meter_.wake();
    ByteReader rows(rows_.bytes());
    for (const Waiting& frame : waiting_) {
        const Handler& handler = handlers_[frame.channel];
        meter_.enter(handler.unit, 0);
        const std::size_t messages = handler.takeRows(rows.take(frame.size));
        units_[handler.unit].messages += messages;
        node.ports_.facts[frame.channel].received += messages;
    }
    for (std::size_t unit = 0; unit < units_.size(); ++unit) {
        if (!units_[unit].tick || (units_[unit].messages == 0 && !isRestored_)) continue;
        meter_.enter(unit, 0);
        node.beginTick(units_[unit].rules.size());
        units_[unit].tick();
    }
    isRestored_ = false;
    node.endFrames();
    const bool hasAdded = node.passAdditionsOn();
    meter_.leave();
    for (std::size_t unit = 0; unit < units_.size(); ++unit) {
        if (units_[unit].messages > 0) chargeRules(units_[unit], meter_.counters()[unit].time);
    }
    waiting_.clear();
    rows_.clear();
    return hasAdded;
}

// Reading the clock for each rule would take longer than the rule. So each gets a share of its unit's time, by the
// number of facts that it gave.
void Handlers::chargeRules(Unit& unit, std::chrono::nanoseconds timeSoFar) {
    const std::chrono::nanoseconds time = timeSoFar - std::exchange(unit.timeBefore, timeSoFar);
    std::uint64_t shares = 0;
    for (const std::size_t rule : unit.rules) shares += 1 + node.conclusions_[rule];
    const auto timeOfShare = std::chrono::duration<double, std::nano>(time) / shares;
    for (const std::size_t rule : unit.rules) {
        const std::uint64_t facts = std::exchange(node.conclusions_[rule], 0);
        engine::RuleCounters& counters = counters_[rule];
        ++counters.runs;
        counters.facts += facts;
        counters.rows += unit.messages;
        counters.time += std::chrono::duration_cast<std::chrono::nanoseconds>(timeOfShare * (1 + facts));
    }
    unit.messages = 0;
}

void Handlers::addCountersTo(std::vector<engine::RuleCounters>& rules) const {
    for (std::size_t rule = 0; rule < rules.size(); ++rule) rules[rule] += counters_[rule];
}

std::string Handlers::save() const {
    ByteQueue saved;
    for (const Unit& unit : units_) {
        if (!unit.table) continue;
        std::vector<std::string> records = unit.table->save();
        std::ranges::sort(records);
        saved.put(records.size());
        for (const std::string& record : records) saved.putString(record);
    }
    return std::string(saved.bytes());
}

void Handlers::restore(std::string_view saved) {
    isRestored_ = true;
    ByteReader reader(saved);
    for (const Unit& unit : units_) {
        for (auto left = unit.table ? reader.get<std::size_t>() : 0; left > 0; --left)
            unit.table->restore(reader.getString(), node.ports_.executable.deployment());
    }
}

}  // namespace perdix::runtime::compiled
