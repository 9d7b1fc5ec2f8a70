// Grows one component from the idioms of real protocols. A rule reads only earlier relations, unless an input triggers
// it and it takes effect in the next tick. So the rules are stratified, and nodes settle.
#pragma once

#include <deque>

#include "tests/random/rule_body.h"
#include "tests/random/sketch.h"

namespace perdix::test {

/// What the components of one program share.
struct Draft {
    Dice& dice;
    Temper temper;
    std::vector<Shape> outputs;
    /// What the client sends beside the inputs, though nodes send it too, and the component that gets it.
    std::vector<std::pair<Shape, std::string>> impersonated;
    /// Some of them do not hold.
    std::vector<PropertySketch> properties;
    bool settlesAtOnce = true;
    int names = 0;

    std::string freshName(const std::string& stem) { return stem + std::to_string(++names); }
};

class ComponentWriter {
public:
    ComponentWriter(Draft& draft, std::string name, int instances)
        : draft_(draft), dice_(draft.dice), sketch_{std::move(name), instances, {}} {}

    const ComponentSketch& sketch() const { return sketch_; }

    void addInput(const Shape& input);
    void addIdiom();
    void addTimer();
    void sendTo(ComponentWriter& receiver);
    /// Drops some state, and gives each relation that nothing reads an output that shows it.
    void finish();

private:
    void write(std::string head, std::vector<std::string> body = {});
    /// Writes nothing, and returns false, if the body cannot fill the head.
    bool writeRule(const std::string& head, const Columns& columns, const char* arrow, RuleBody body);
    Shape& define(const std::string& stem, const Columns& columns, const RuleBody& body);
    /// Prefers those that nothing reads yet. Null if none is admitted.
    Shape* choose(bool (*admit)(const Shape&));
    RuleBody bodyFrom(Shape& first);
    RuleBody eventBody();
    RuleBody anyBody();
    void embellish(RuleBody& body);

    void receive(Shape message);
    void addView();
    void addConstants();
    void addStore();
    void addRegister();
    void addAggregate();
    void addLateRule();
    void addSecondRule();
    void addCounter();
    void addClosure();
    void addFirstTick();
    void addFork();
    void addJournal();
    void addOutput(RuleBody body);
    void addSummary(const RuleBody& body);
    void addSeal(ComponentWriter& receiver, RuleBody body);
    void receiveBundle(const Shape& facts, Shape marker);
    void watch(const Shape& shape);
    void expose(Shape& shape);
    void keep(const Shape& store);

    Draft& draft_;
    Dice& dice_;
    ComponentSketch sketch_;
    std::deque<Shape> shapes_;
    /// Those that still need a rule to carry them forward.
    std::vector<Shape*> stores_;
};

}  // namespace perdix::test
