// The rules that send, to the client or to a component.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "tests/random/component_writer.h"

namespace perdix::test {

void ComponentWriter::addOutput(RuleBody body) {
    if (sketch_.instances > 1 && dice_.percent(50)) body.provide('a');
    body.add("client(c)");
    if (body.binds('v') && dice_.percent(10)) return addSummary(body);
    if (!draft_.outputs.empty() && dice_.percent(15)) {
        const Shape output = dice_.pick(draft_.outputs);
        if (!output.read && writeRule(output.name + "@c", output.columns, ":~", body)) return;
    }
    const Shape& output = draft_.outputs.emplace_back(Shape{draft_.freshName("out"), body.chooseColumns()});
    write(".output " + atomOf(output.name, output.columns));
    if (!dice_.percent(draft_.temper.watched)) {
        writeRule(output.name + "@c", output.columns, ":~", body);
        return;
    }
    // No other rule may send this output, or the property would not be about cause and effect.
    draft_.outputs.back().read = true;
    write(atomOf(output.name + "@c", output.columns) + " :~", body.literals());
    if (const std::string& cause = body.literals().front(); !cause.starts_with('$'))
        draft_.properties.push_back({fmt::format("{}, !{}", atomOf(output.name, output.columns), cause), true});
}

void ComponentWriter::addSummary(const RuleBody& body) {
    const bool byKey = body.binds('k') && dice_.percent(80);
    const std::string name = draft_.freshName("summary");
    write(".output " + atomOf(name, byKey ? "kn" : "n"));
    write(fmt::format("{}@c({}{}) :~", name, byKey ? "k, " : "", dice_.oneOf({"count<v>", "max<v>", "cert<v>"})),
          body.literals());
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
    if (body.event() && std::ranges::any_of(shapes_, isState) && dice_.percent(draft_.temper.seals))
        return addSeal(receiver, body);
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
    receiver.receive(std::move(message));
}

void ComponentWriter::addSeal(ComponentWriter& receiver, RuleBody body) {
    Shape& sealed = *choose(dice_.percent(80) ? isState : anything);
    const auto mentions = [&](const std::string& literal) { return literal.find(sealed.name + "(") != Columns::npos; };
    const bool usable = !sealed.columns.empty() && !has(sealed.columns, 'w') && !sealed.name.starts_with('$') &&
                        std::ranges::none_of(body.literals(), mentions);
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
    const char tag = has(sealed.columns, 'k') && !byKey ? 'w' : 'k';
    receiver.receiveBundle({name, sealed.columns + (has(sealed.columns, 'k') ? 'w' : 'k'), true, body.repeats()},
                           {name + "Sealed", {tag}, true, body.repeats()});
}

void ComponentWriter::receiveBundle(const Shape& facts, Shape marker) {
    const bool hasOtherEvent = std::ranges::any_of(shapes_, isEvent);
    receive(facts);
    if (dice_.percent(draft_.temper.seals / 6)) draft_.impersonated.emplace_back(facts, sketch_.name);
    if (hasOtherEvent && dice_.percent(draft_.temper.seals / 2)) {
        // A local relation hides the marker, which only `$` then reaches.
        const RuleBody body = eventBody();
        Shape local{marker.name, dice_.oneOf({"k", "k", "kv"}), true, body.repeats()};
        writeRule(local.name, local.columns, ":-", body);
        shapes_.push_back(std::move(local));
        marker.name.insert(0, "$");
        if (dice_.percent(60)) shapes_.push_back(std::move(marker));
        return;
    }
    if (dice_.percent(draft_.temper.seals / 3)) draft_.impersonated.emplace_back(marker, sketch_.name);
    Shape& shape = shapes_.emplace_back(std::move(marker));
    if (!dice_.percent(draft_.temper.seals / 6)) return;
    shape.event = false;
    stores_.push_back(&shape);
}

}  // namespace perdix::test
