#include "tests/random/component_writer.h"

#include <fmt/format.h>

#include <algorithm>
#include <ranges>
#include <utility>

namespace perdix::test {
namespace {

bool anything(const Shape& /*shape*/) {
    return true;
}

bool isEvent(const Shape& shape) {
    return shape.event;
}

bool isState(const Shape& shape) {
    return !shape.event;
}

bool has(const Columns& columns, char column) {
    return columns.find(column) != Columns::npos;
}

}  // namespace

void ComponentWriter::write(std::string head, std::vector<std::string> body) {
    sketch_.statements.push_back({std::move(head), std::move(body)});
}

bool ComponentWriter::writeRule(const std::string& head, const Columns& columns, const char* arrow, RuleBody body) {
    const std::optional<std::vector<std::string>> terms = body.termsFor(columns);
    if (terms) write(fmt::format("{}({}) {}", head, fmt::join(*terms, ", "), arrow), body.literals());
    return terms.has_value();
}

Shape& ComponentWriter::define(const std::string& stem, const Columns& columns, const RuleBody& body) {
    return shapes_.emplace_back(Shape{draft_.freshName(stem), columns, body.event(), body.repeats()});
}

Shape* ComponentWriter::choose(bool (*admit)(const Shape&)) {
    std::vector<std::size_t> lots;
    for (std::size_t i = 0; i < shapes_.size(); ++i) {
        if (admit(shapes_[i])) lots.insert(lots.end(), shapes_[i].read ? 1 : 4, i);
    }
    return lots.empty() ? nullptr : &shapes_[dice_.pick(lots)];
}

RuleBody ComponentWriter::bodyFrom(Shape& first) {
    RuleBody body(dice_, draft_.temper);
    body.join(first);
    return body;
}

void ComponentWriter::embellish(RuleBody& body) {
    Shape* other = choose(body.event() && dice_.percent(12) ? isEvent : isState);
    if (other && dice_.percent(45)) dice_.percent(draft_.temper.nonmonotone) ? body.negate(*other) : body.join(*other);
    if (dice_.percent(12)) body.addSideCondition();
}

RuleBody ComponentWriter::eventBody() {
    RuleBody body = bodyFrom(*choose(isEvent));
    embellish(body);
    return body;
}

RuleBody ComponentWriter::anyBody() {
    Shape* state = choose(isState);
    if (!state || !dice_.percent(draft_.temper.standing)) return eventBody();
    RuleBody body = bodyFrom(*state);
    embellish(body);
    return body;
}

void ComponentWriter::addInput(const Shape& input) {
    write(".input " + atomOf(input.name, input.columns));
    Shape& shape = shapes_.emplace_back(input);
    if (dice_.percent(draft_.temper.standing * 2 / 3)) return addStore();
    if (dice_.percent(25)) addOutput(bodyFrom(shape));
    // An acknowledgement alone should not keep an input from being put to use.
    shape.read = false;
}

void ComponentWriter::addIdiom() {
    using Idiom = void (ComponentWriter::*)();
    using Writer = ComponentWriter;
    const bool hasState = std::ranges::any_of(shapes_, isState);
    const std::initializer_list<std::pair<Idiom, int>> weights = {
        {&Writer::addStore, hasState ? 20 : 90},
        {&Writer::addView, 20},
        {&Writer::addAggregate, hasState ? 25 : 5},
        {&Writer::addRegister, draft_.temper.nonmonotone / 4},
        {&Writer::addCounter, draft_.temper.nonmonotone / 10},
        {&Writer::addSecondRule, 10},
        {&Writer::addLateRule, 6},
        {&Writer::addFirstTick, 4},
        {&Writer::addTimer, 4},
        {&Writer::addClosure, 2},
    };
    std::vector<Idiom> lots;
    for (const auto& [idiom, weight] : weights) lots.insert(lots.end(), weight, idiom);
    (this->*dice_.pick(lots))();
}

void ComponentWriter::addView() {
    RuleBody body = anyBody();
    const Shape& view = define("view", body.chooseColumns(), body);
    writeRule(view.name, view.columns, ":-", body);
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
    if (dice_.percent(3)) write(".log " + store.name);
    stores_.push_back(&store);
}

void ComponentWriter::addRegister() {
    Shape& source = *choose(isEvent);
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

void ComponentWriter::addTimer() {
    if (std::exchange(hasTimer_, true)) return;
    shapes_.push_back({draft_.freshName("beat"), "", true});
    write(fmt::format(".timer {} 10ms", shapes_.back().name));
}

void ComponentWriter::addOutput(RuleBody body) {
    if (sketch_.instances > 1 && dice_.percent(50)) body.provide('a');
    body.add("client(c)");
    if (!draft_.outputs.empty() && dice_.percent(15)) {
        const Shape output = dice_.pick(draft_.outputs);
        if (writeRule(output.name + "@c", output.columns, ":~", body)) return;
    }
    const Shape& output = draft_.outputs.emplace_back(Shape{draft_.freshName("out"), body.chooseColumns()});
    write(".output " + atomOf(output.name, output.columns));
    writeRule(output.name + "@c", output.columns, ":~", body);
}

void ComponentWriter::sendTo(ComponentWriter& receiver) {
    RuleBody body = anyBody();
    const std::string& name = receiver.sketch_.name;
    const auto address = [&](RuleBody& one) {
        const bool toSender = name == "hub" && one.binds('a') && dice_.percent(60);
        one.add(toSender ? "d = a" : name + "(d)");
        if (!toSender && receiver.sketch_.instances > 1 && one.binds('k') && dice_.percent(25))
            one.add("instance(d, k % 2)");
    };
    address(body);
    if (body.event() && std::ranges::any_of(shapes_, isState) && dice_.percent(30)) return addSeal(receiver, body);
    Columns columns = body.chooseColumns();
    std::erase(columns, 'a');
    Shape message{draft_.freshName("message"), columns, true, body.repeats() || !body.event()};
    // The last column says who sent it.
    const bool signs = dice_.percent(55);
    const auto writeSender = [&](RuleBody one) {
        std::optional<std::vector<std::string>> terms = one.termsFor(columns);
        if (!terms) return;
        if (signs) terms->emplace_back("me");
        if (signs) one.add("self(me)");
        write(fmt::format("{}@d({}) :~", message.name, fmt::join(*terms, ", ")), one.literals());
    };
    writeSender(body);
    if (dice_.percent(15)) {
        RuleBody second = eventBody();
        address(second);
        message.repeats = message.repeats || second.repeats();
        writeSender(second);
    }
    if (signs) message.columns += 'a';
    receiver.shapes_.push_back(std::move(message));
}

void ComponentWriter::addSeal(ComponentWriter& receiver, RuleBody body) {
    Shape& sealed = *choose(isState);
    const auto mentions = [&](const std::string& literal) { return literal.find(sealed.name + "(") != Columns::npos; };
    const bool usable = !sealed.columns.empty() && std::ranges::none_of(body.literals(), mentions);
    const std::string name = draft_.freshName("copy");
    if (!usable) {
        writeRule(name + "@d", "", ":~", body);
        return receiver.shapes_.push_back({name, "", true, body.repeats()});
    }
    sealed.read = true;
    const bool byKey = body.binds('k') && has(sealed.columns, 'k') && dice_.percent(50);
    Columns columns = sealed.columns;
    std::ranges::replace_if(columns, [&](char column) { return column != 'k' || !byKey; }, '_');
    body.add(atomOf(sealed.name, columns));
    write(fmt::format("{}@d(seal<{}>, {}) :~", name, sealed.name, body.binds('k') && dice_.percent(60) ? "k" : "0"),
          body.literals());
    const char tag = has(sealed.columns, 'k') && !byKey ? '_' : 'k';
    receiver.shapes_.push_back({name, sealed.columns + (has(sealed.columns, 'k') ? '_' : 'k'), true, body.repeats()});
    receiver.shapes_.push_back({name + "Sealed", {tag}, true, body.repeats()});
}

void ComponentWriter::keep(const Shape& store) {
    const std::string atom = atomOf(store.name, store.columns);
    if (!dice_.percent(draft_.temper.nonmonotone))
        return dice_.percent(50) ? write(".persist " + store.name) : write(atom + " :+", {atom});
    RuleBody body(dice_, draft_.temper);
    body.add(atom, store.columns);
    Shape& gone = *choose(dice_.percent(70) ? isEvent : anything);
    if (&gone != &store) body.negate(gone);
    draft_.settlesAtOnce = draft_.settlesAtOnce && gone.event;
    write(atom + " :+", body.literals());
}

void ComponentWriter::expose(Shape& shape) {
    if (shape.event || dice_.percent(draft_.temper.standing)) {
        RuleBody body = bodyFrom(shape);
        embellish(body);
        return addOutput(body);
    }
    RuleBody present = bodyFrom(*choose(isEvent));
    RuleBody absent = present;
    present.join(shape);
    addOutput(present);
    if (!dice_.percent(draft_.temper.nonmonotone * 2)) return;
    if (!absent.binds('k') && has(shape.columns, 'k') && dice_.percent(40)) absent.addSideCondition();
    absent.negate(shape);
    addOutput(absent);
}

void ComponentWriter::finish() {
    for (Shape& shape : std::views::reverse(shapes_)) {
        if (!shape.read) expose(shape);
    }
    for (const Shape* store : stores_) keep(*store);
}

}  // namespace perdix::test
