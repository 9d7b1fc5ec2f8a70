#include "tests/random/sketch.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace perdix::test {
namespace {

std::string toString(const std::vector<Statement>& statements) {
    std::string text;
    for (const Statement& statement : statements)
        text +=
            fmt::format("{}{}{}\n", statement.head, statement.body.empty() ? "" : " ", fmt::join(statement.body, ", "));
    return text;
}

template <class Item>
void eraseAt(std::vector<Item>& items, std::size_t position) {
    items.erase(items.begin() + static_cast<std::ptrdiff_t>(position));
}

}  // namespace

std::string toString(const Sketch& sketch) {
    std::string text = toString(sketch.statics);
    for (const ComponentSketch& component : sketch.components)
        text +=
            fmt::format(".component {} {}\n{}", component.name, component.instances, toString(component.statements));
    for (const SendSketch& send : sketch.sends)
        text += fmt::format(".send {}{}{}\n", send.input, send.after.empty() ? "" : " after ", send.after);
    for (const PropertySketch& property : sketch.properties) text += fmt::format(".never {}\n", property.body);
    return text;
}

std::vector<Sketch> smallerThan(const Sketch& sketch) {
    std::vector<Sketch> smaller;
    const auto copy = [&]() -> Sketch& { return smaller.emplace_back(sketch); };
    for (std::size_t p = 0; p < sketch.properties.size(); ++p) eraseAt(copy().properties, p);
    for (std::size_t c = 0; c < sketch.components.size(); ++c) {
        eraseAt(copy().components, c);
        if (sketch.components[c].instances > 1) --copy().components[c].instances;
        const std::vector<Statement>& statements = sketch.components[c].statements;
        // Readers come after what they read, and must go first.
        for (std::size_t s = statements.size(); s-- > 0;) {
            eraseAt(copy().components[c].statements, s);
            for (std::size_t literal = 1; literal < statements[s].body.size(); ++literal)
                eraseAt(copy().components[c].statements[s].body, literal);
        }
    }
    for (std::size_t s = 0; s < sketch.sends.size(); ++s) {
        eraseAt(copy().sends, s);
        if (!sketch.sends[s].after.empty()) copy().sends[s].after.clear();
    }
    for (std::size_t s = 0; s < sketch.statics.size(); ++s) eraseAt(copy().statics, s);
    return smaller;
}

}  // namespace perdix::test
