#include "tests/random/component_writer.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <ranges>

namespace perdix::test {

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

/// A component may also derive what it receives, or keep it under the same name.
void ComponentWriter::receive(Shape message) {
    const bool hasOtherEvent = std::ranges::any_of(shapes_, isEvent) && !has(message.columns, '_');
    if (hasOtherEvent && dice_.percent(draft_.temper.mixed)) {
        const RuleBody body = eventBody();
        message.repeats = message.repeats || body.repeats();
        writeRule(message.name, message.columns, ":-", body);
    }
    Shape& shape = shapes_.emplace_back(std::move(message));
    if (!hasOtherEvent || !dice_.percent(15)) return;
    shape.event = false;
    stores_.push_back(&shape);
}

void ComponentWriter::addInput(const Shape& input) {
    write(".input " + atomOf(input.name, input.columns));
    receive(input);
    Shape& shape = shapes_.back();
    if (dice_.percent(draft_.temper.standing * 2 / 3)) return addStore();
    if (dice_.percent(25)) addOutput(bodyFrom(shape));
    // An acknowledgement alone should not keep an input from being put to use.
    shape.read = false;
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

void ComponentWriter::watch(const Shape& shape) {
    if (shape.name.starts_with('$')) return;
    RuleBody body(dice_, draft_.temper);
    body.add(atomOf(shape.name, shape.columns), shape.columns);
    if (body.binds('n') && dice_.percent(70)) body.add(dice_.oneOf({"n == 1", "n == 1", "n > 2"}));
    Shape other = *choose(anything);
    if (other.name != shape.name && dice_.percent(70)) dice_.percent(60) ? body.negate(other) : body.join(other);
    draft_.properties.push_back({fmt::format("{}", fmt::join(body.literals(), ", "))});
}

void ComponentWriter::finish() {
    for (Shape& shape : std::views::reverse(shapes_)) {
        if (!shape.read) expose(shape);
    }
    for (const Shape* store : stores_) keep(*store);
    for (const Shape& shape : shapes_) {
        if (!shape.name.starts_with('$') && dice_.percent(draft_.temper.logs / (shape.event ? 4 : 1)))
            write(".log " + shape.name);
        if (dice_.percent(draft_.temper.watched / 2)) watch(shape);
    }
}

}  // namespace perdix::test
