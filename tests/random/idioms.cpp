// The rules that stay within a node.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <utility>

#include "tests/random/component_writer.h"

namespace perdix::test {

void ComponentWriter::addIdiom() {
    using Idiom = void (ComponentWriter::*)();
    using Writer = ComponentWriter;
    const bool hasState = std::ranges::any_of(shapes_, isState);
    const std::initializer_list<std::pair<Idiom, int>> weights = {
        {&Writer::addStore, hasState ? 20 : 90},
        {&Writer::addView, 20},
        {&Writer::addAggregate, hasState ? 25 : 5},
        {&Writer::addRegister, draft_.temper.nonmonotone / 4},
        {&Writer::addCounter, sketch_.name == "peer" ? 30 : draft_.temper.nonmonotone / 10},
        {&Writer::addSecondRule, 10},
        {&Writer::addLateRule, 6},
        {&Writer::addFirstTick, 4},
        {&Writer::addFork, draft_.temper.mixed / 2},
        {&Writer::addJournal, hasState ? draft_.temper.logs / 2 : 0},
        {&Writer::addClosure, 2},
        {&Writer::addConstants, 3},
    };
    std::vector<Idiom> lots;
    for (const auto& [idiom, weight] : weights) lots.insert(lots.end(), weight, idiom);
    (this->*dice_.pick(lots))();
}

void ComponentWriter::addView() {
    RuleBody body = anyBody();
    const std::optional<RuleBody> second = dice_.percent(25) ? std::optional(anyBody()) : std::nullopt;
    Shape& view = define("view", body.chooseColumns(), body);
    writeRule(view.name, view.columns, ":-", body);
    if (!second || !writeRule(view.name, view.columns, ":-", *second)) return;
    view.event = view.event && second->event();
    view.repeats = view.repeats || second->repeats();
}

void ComponentWriter::addConstants() {
    shapes_.push_back({draft_.freshName("fixed"), dice_.oneOf({"k", "v"})});
    write(fmt::format("{0}(1); {0}(2)", shapes_.back().name));
}

void ComponentWriter::addStore() {
    RuleBody body = dice_.percent(draft_.temper.standing) ? bodyFrom(*choose(isEvent))
                    : dice_.percent(85)                   ? eventBody()
                                                          : anyBody();
    Columns columns = body.chooseColumns();
    if (body.binds('k') && !has(columns, 'b') && dice_.percent(draft_.temper.buckets)) {
        // With the key as a value, the facts of one bucket meet.
        if (!body.binds('v')) body.add("v = k", "v");
        columns = dice_.oneOf({"bv", "bv", "bk", "b"});
    }
    Shape& store = define("kept", columns, body);
    store.event = store.repeats = false;
    const bool late = dice_.percent(35);
    if (late && body.event() && dice_.percent(draft_.temper.nonmonotone)) body.negate(store);
    store.read = false;
    draft_.settlesAtOnce = draft_.settlesAtOnce && (!late || body.event());
    writeRule(store.name, columns, late ? ":+" : ":-", body);
    if (columns == "v" && dice_.percent(50)) write(store.name + "(0)");
    stores_.push_back(&store);
}

void ComponentWriter::addRegister() {
    Shape& source = *choose(isEvent);
    if (has(source.columns, '_')) return addStore();
    source.read = true;
    const std::string name = draft_.freshName("last");
    Columns replaced = source.columns;
    std::ranges::replace_if(replaced, [](char column) { return column != 'k' && column != 'b'; }, '_');
    write(atomOf(name, source.columns) + " :+", {atomOf(source.name, source.columns)});
    write(atomOf(name, source.columns) + " :+", {atomOf(name, source.columns), "!" + atomOf(source.name, replaced)});
    shapes_.push_back({name, source.columns});
}

void ComponentWriter::addAggregate() {
    Shape* source = choose(dice_.percent(85) ? isState : isEvent);
    if (!source || source->columns.empty()) return addView();
    RuleBody body = bodyFrom(*source);
    if (dice_.percent(35)) embellish(body);
    Columns group = body.chooseColumns();
    std::erase_if(group, [&](char column) { return column != 'k' && column != 'b'; });
    Columns operands;
    std::ranges::copy_if(Columns("vak"), std::back_inserter(operands),
                         [&](char column) { return body.binds(column) && !has(group, column); });
    std::string term = "count<*>";
    if (!operands.empty()) {
        const char* kind = operands.front() == 'a' || dice_.percent(55)
                               ? "count"
                               : dice_.oneOf({"max", "max", "max", "min", "sum", "choose"});
        term = fmt::format("{}<{}>", kind, operands.front());
    }
    if (dice_.percent(3)) term = "index<>";
    Shape& total = define("total", group + 'n', body);
    write(fmt::format("{}({}{}{}) :-", total.name, fmt::join(group, ", "), group.empty() ? "" : ", ", term),
          body.literals());
    if (!dice_.percent(60)) return;
    RuleBody test(dice_, draft_.temper);
    test.add(atomOf(total.name, total.columns), total.columns);
    test.add(dice_.oneOf({"n >= 2", "n >= 2", "n > 1", "n >= 1", "n == 2", "size(n)", "n == 1", "n < 2"}));
    total.read = true;
    writeRule(define("enough", group, body).name, group, ":-", test);
}

void ComponentWriter::addLateRule() {
    RuleBody body = dice_.percent(50) ? eventBody() : anyBody();
    Shape& late = define("late", body.chooseColumns(), body);
    late.event = false;
    writeRule(late.name, late.columns, ":+", body);
    draft_.settlesAtOnce = false;
}

/// Gives a store another source, which may depend on the store itself.
void ComponentWriter::addSecondRule() {
    if (stores_.empty()) return addStore();
    const Shape& store = *dice_.pick(stores_);
    // A count that is stored and then counted again would grow with each repeat.
    if (has(store.columns, 'n')) return;
    writeRule(store.name, store.columns, ":+", eventBody());
}

void ComponentWriter::addCounter() {
    Shape* trigger = choose([](const Shape& shape) { return shape.event && !shape.repeats; });
    if (!trigger) return;
    trigger->read = true;
    const Columns key = has(trigger->columns, 'k') && !dice_.percent(draft_.temper.noise) ? "k" : "";
    Columns columns = trigger->columns;
    std::ranges::replace_if(columns, [&](char column) { return !has(key, column); }, '_');
    const std::string event = atomOf(trigger->name, columns);
    const std::string name = draft_.freshName("counter");
    const std::string start = fmt::format("{}({}", name, key.empty() ? "" : "k, ");
    write(start + "1) :+", {event, "!" + start + "_)"});
    write(start + "n + 1) :+", {event, start + "n)"});
    write(start + "n) :+", {start + "n)", "!" + event});
    shapes_.push_back({name, key + 'n'});
}

void ComponentWriter::addClosure() {
    Shape* edges = choose([](const Shape& shape) { return shape.columns == "kv"; });
    if (!edges) return;
    edges->read = true;
    const std::string name = draft_.freshName("path");
    write(name + "(k, v) :-", {edges->name + "(k, v)"});
    write(name + "(k, v) :-", {name + "(k, w)", edges->name + "(w, v)"});
    shapes_.push_back({name, "kv", edges->event, edges->repeats});
}

void ComponentWriter::addFirstTick() {
    const std::string booted = draft_.freshName("booted");
    write(booted + "() :+", {"self(_)"});
    shapes_.push_back({draft_.freshName("first"), "", true});
    write(shapes_.back().name + "() :-", {"!" + booted + "()"});
    draft_.settlesAtOnce = false;
}

/// One event has two sources and two stores, so that a cut can leave one of each on either side.
void ComponentWriter::addFork() {
    const RuleBody first = bodyFrom(*choose(isEvent));
    const RuleBody second = bodyFrom(*choose(isEvent));
    Shape& both = define("both", first.binds('k') ? "k" : "", first);
    both.repeats = first.repeats() || second.repeats();
    both.read = true;
    writeRule(both.name, both.columns, ":-", first);
    writeRule(both.name, both.columns, ":-", second);
    for (int left = 2; left > 0; --left) {
        Shape& store = shapes_.emplace_back(Shape{draft_.freshName("kept"), both.columns});
        write(atomOf(store.name, store.columns) + " :-", {atomOf(both.name, both.columns)});
        stores_.push_back(&store);
    }
}

/// A log that no rule reads. It is written when an event comes, or in the tick after.
void ComponentWriter::addJournal() {
    RuleBody body = bodyFrom(*choose(isState));
    Shape& event = *choose(isEvent);
    dice_.percent(50) ? body.negate(event) : body.join(event);
    const std::string name = draft_.freshName("journal");
    if (writeRule(name, body.chooseColumns(), ":-", body)) write(".log " + name);
}

void ComponentWriter::addTimer() {
    shapes_.push_back({draft_.freshName("beat"), "", true});
    write(fmt::format(".timer {} 10ms", shapes_.back().name));
}

}  // namespace perdix::test
