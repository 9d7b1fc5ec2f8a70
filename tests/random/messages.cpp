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
        if (writeRule(output.name + "@c", output.columns, ":~", body)) return;
    }
    const Shape& output = draft_.outputs.emplace_back(Shape{draft_.freshName("out"), body.chooseColumns()});
    write(".output " + atomOf(output.name, output.columns));
    writeRule(output.name + "@c", output.columns, ":~", body);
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
    receiver.receive(std::move(message));
}

void ComponentWriter::addSeal(ComponentWriter& receiver, RuleBody body) {
    Shape& sealed = *choose(dice_.percent(80) ? isState : anything);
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

}  // namespace perdix::test
