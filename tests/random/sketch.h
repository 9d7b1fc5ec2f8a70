// A program as pieces of text, which is easy to generate, and to make smaller.
#pragma once

#include <string>
#include <vector>

namespace perdix::test {

/// A rule, a fact or a directive.
struct Statement {
    /// With the arrow, if there is a body.
    std::string head;
    /// If the rule needs an input to fire, the first literal sees to that.
    std::vector<std::string> body;
};

struct ComponentSketch {
    std::string name;
    int instances = 1;
    std::vector<Statement> statements;
};

struct SendSketch {
    std::string input;
    /// Empty if it may be sent at any time.
    std::string after;
};

/// The body of a `.never`.
struct PropertySketch {
    std::string body;
    /// It says that an effect comes after its cause, which a step may not change even with a caution.
    bool causal = false;
};

struct Sketch {
    std::vector<Statement> statics;
    std::vector<ComponentSketch> components;
    std::vector<SendSketch> sends;
    std::vector<PropertySketch> properties;
    /// No tick without input changes a node's state, so settling makes no difference to it.
    bool settlesAtOnce = true;
};

std::string toString(const Sketch& sketch);

/// Each lacks one thing: a component, an instance, a statement, a literal, an input, a guard or a property. Many do not
/// load. A body keeps its first literal, so that no rule starts to count ticks.
std::vector<Sketch> smallerThan(const Sketch& sketch);

}  // namespace perdix::test
