#include "tests/random/protocols.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <functional>
#include <utility>

#include "core/language/load.h"
#include "core/verify/verify.h"
#include "tests/random/component_writer.h"
#include "tests/random/motifs.h"
#include "tests/support/programs.h"

namespace perdix::test {
namespace {

/// `home` is a function of its first column, though not a total one, and `haunt` is none.
std::vector<Statement> staticTables() {
    return {{"seat(1); seat(2)"},
            {"pupil(0); pupil(1); pupil(3)"},
            {"home(0, 1); home(1, 0); home(2, 0)"},
            {"haunt(0, 0); haunt(1, 0); haunt(1, 1); haunt(2, 1); haunt(3, 1)"},
            {"size(2)"}};
}

std::vector<Shape> randomInputs(Draft& draft) {
    std::vector<Shape> inputs;
    for (int left = draft.dice.oneOf({1, 2, 2, 2, 3}); left > 0; --left) {
        const bool keyed = inputs.empty() || !draft.dice.percent(draft.temper.unkeyed);
        const char* columns = keyed ? draft.dice.oneOf({"k", "kv"}) : draft.dice.oneOf({"", "v"});
        inputs.push_back({draft.freshName("in"), columns, true});
    }
    return inputs;
}

std::vector<SendSketch> randomScenario(Draft& draft, const std::vector<Shape>& inputs, int hubs) {
    Dice& dice = draft.dice;
    // Few keys, so that inputs meet.
    const int firstKey = dice.between(0, 3);
    const int secondKey = (firstKey + dice.between(1, 3)) % 4;
    std::vector<SendSketch> sends;
    const std::size_t count = std::max<std::size_t>(inputs.size(), dice.oneOf({2, 3, 3, 3}));
    for (std::size_t i = 0; i < count; ++i) {
        const Shape input = i < inputs.size() ? inputs[i] : dice.pick(inputs);
        std::vector<int> values;
        for (const char column : input.columns)
            values.push_back(column == 'k' ? dice.oneOf({firstKey, firstKey, secondKey}) : dice.between(0, 3));
        SendSketch& send = sends.emplace_back();
        send.input = fmt::format("{}@hub[{}]({})", input.name, dice.between(0, hubs - 1), fmt::join(values, ", "));
        if (i == 0 || draft.outputs.empty() || !dice.percent(15)) continue;
        const Shape awaited = dice.pick(draft.outputs);
        send.after = atomOf(awaited.name, Columns(awaited.columns.size(), '_'));
    }
    for (const auto& [shape, component] : draft.impersonated) {
        if (!std::ranges::all_of(shape.columns, [](char column) { return has("kvnw", column); })) continue;
        const std::vector<int> values(shape.columns.size(), dice.oneOf({firstKey, secondKey}));
        sends.push_back({fmt::format("{}@{}[0]({})", shape.name, component, fmt::join(values, ", "))});
    }
    return sends;
}

Sketch draftProtocol(Dice& dice) {
    Draft draft{dice, randomTemper(dice)};
    const auto addIdioms = [&](ComponentWriter& writer, int least, int most) {
        for (int left = dice.between(least, most); left > 0; --left) writer.addIdiom();
    };
    ComponentWriter hub(draft, "hub", dice.percent(8) ? 2 : 1);
    const std::vector<Shape> inputs = randomInputs(draft);
    for (const Shape& input : inputs) hub.addInput(input);

    if (dice.percent(draft.temper.timers)) hub.addTimer();

    Sketch sketch{staticTables()};
    if (dice.percent(std::max(45, draft.temper.seals))) {
        ComponentWriter peer(draft, "peer", dice.percent(30) ? 2 : 1);
        addIdioms(hub, draft.temper.seals > 50 ? 1 : 0, 2);
        hub.sendTo(peer);
        if (dice.percent(draft.temper.seals * 2 / 3)) hub.sendTo(peer);
        if (dice.percent(draft.temper.timers / 4)) peer.addTimer();
        addIdioms(peer, 0, 2);
        if (dice.percent(50)) {
            peer.sendTo(hub);
            addIdioms(hub, 0, 2);
        }
        peer.finish();
        sketch.components.push_back(peer.sketch());
    } else {
        addIdioms(hub, 1, 4);
        if (dice.percent(8)) hub.sendTo(hub);
    }
    hub.finish();
    sketch.components.insert(sketch.components.begin(), hub.sketch());
    sketch.sends = randomScenario(draft, inputs, hub.sketch().instances);
    // A client may send a marker only to a component that reads it.
    std::erase_if(sketch.sends, [text = toString(Sketch{sketch.statics, sketch.components})](const SendSketch& send) {
        const std::string name = send.input.substr(0, send.input.find('@'));
        return name.ends_with("Sealed") && text.find(name) == std::string::npos;
    });
    sketch.properties = draft.properties;
    sketch.settlesAtOnce = draft.settlesAtOnce;
    return sketch;
}

Sketch withRecovery(Sketch sketch, Dice& dice) {
    std::vector<Statement>& statements = sketch.components.front().statements;
    std::vector<Statement> rules;
    std::ranges::copy_if(statements, std::back_inserter(rules), [](const Statement& one) { return !one.body.empty(); });
    for (int left = dice.between(1, 3); left > 0 && !rules.empty(); --left) {
        Statement rule = dice.pick(rules);
        if (!rule.head.ends_with(":~")) {
            statements.push_back({".log " + rule.head.substr(0, rule.head.find('('))});
        } else if (dice.percent(40)) {
            // The same message is sent after a restart, if the rest of the body allows that.
            rule.body.emplace_back("restarted()");
            statements.push_back(std::move(rule));
        }
    }
    sketch.settlesAtOnce = false;
    return sketch;
}

void keepPropertiesThatHold(Sketch& sketch) {
    constexpr std::size_t mostProperties = 4;
    Sketch alone = sketch;
    for (const PropertySketch& property : std::exchange(sketch.properties, {})) {
        alone.properties = {property};
        const std::optional<ProgramPtr> program = loadProgram(makeSource("original.ded", toString(alone))).value;
        if (!program || sketch.properties.size() == mostProperties) continue;
        const std::optional<Verification> found =
            verify(*program, nullptr, {.timerFirings = 1, .maxStates = 2000}).value;
        if (found && found->verdict == Verdict::Equivalent) sketch.properties.push_back(property);
    }
}

bool answers(const Sketch& sketch) {
    try {
        return !outputsOf(load(toString(sketch))).empty();
    } catch (const RuleFailure&) {
        return false;
    }
}

Sketch firstThatAnswers(const std::function<Sketch()>& draft) {
    for (;;) {
        Sketch sketch = draft();
        keepPropertiesThatHold(sketch);
        if (answers(sketch)) return sketch;
    }
}

}  // namespace

Sketch randomProtocol(Dice& dice) {
    return firstThatAnswers([&] { return draftProtocol(dice); });
}

Sketch randomMotif(std::size_t number, Dice& dice) {
    return firstThatAnswers([&] { return draftMotif(number, dice); });
}

Sketch randomRecovery(std::size_t number, Dice& dice) {
    return firstThatAnswers(
        [&] { return withRecovery(number % 2 == 0 ? draftProtocol(dice) : draftFeedback(number, dice), dice); });
}

Sketch randomFeedback(std::size_t number, Dice& dice) {
    return firstThatAnswers([&] { return draftFeedback(number, dice); });
}

}  // namespace perdix::test
