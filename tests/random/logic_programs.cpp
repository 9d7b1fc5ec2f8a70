// Relations come in layers. A rule may read its own layer, but negates and aggregates only lower ones.
#include "tests/random/logic_programs.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <set>
#include <vector>

#include "tests/random/rule_text.h"

namespace perdix::test {
namespace {

using namespace writing;

/// Variables have capitals, so the languages differ only in how they spell a remainder and a negation.
std::string inAsp(std::string text) {
    std::ranges::replace(text, '%', '\\');
    return text.starts_with('!') ? "not " + text.substr(1) : text;
}

class LogicWriter {
public:
    explicit LogicWriter(Dice& dice) : dice_(dice) {}

    LogicProgram write() {
        program_.dedalus = ".component node\n";
        for (const Predicate& input : Predicates{{"edge", 2}, {"mark", 1}, {"row", 3}}) addInput(input);
        for (int layer = dice_.between(2, 4); layer > 0; --layer) {
            addLayer();
            if (dice_.percent(70)) addAggregate();
        }
        addRule({"later", 2}, "later", ":+", lower_);
        program_.dedalus += ".output told(x, y)\n";
        addRule({"told", 2}, "told@client[0]", ":~", lower_);
        program_.dedalus += scenario_;
        return program_;
    }

private:
    std::string constant() { return std::to_string(dice_.between(-1, 2)); }
    std::string freshName() { return fmt::format("r{}", ++names_); }

    void show(const Predicate& predicate) {
        program_.asp += fmt::format("#show {}/{}.\n", predicate.name, predicate.arity);
    }

    void addInput(const Predicate& input) {
        Words attributes{"a", "b", "c"};
        attributes.resize(input.arity);
        program_.dedalus += fmt::format(".input {}\n", atomOf(input.name, attributes));
        if (dice_.percent(60)) program_.dedalus += fmt::format(".persist {}\n", input.name);
        for (int left = dice_.between(2 * input.arity, 4 * input.arity); left > 0; --left) {
            Words values(input.arity);
            std::ranges::generate(values, [this] { return constant(); });
            scenario_ += fmt::format(".send {}\n", atomOf(input.name + "@node[0]", values));
            program_.asp += atomOf(input.name, values) + ".\n";
        }
        show(input);
        lower_.push_back(input);
    }

    /// Stays within a few values, so that recursion ends.
    std::string expression(const Body& body) {
        const std::string left = dice_.pick(body.variables);
        const std::string right = dice_.percent(50) ? dice_.pick(body.variables) : constant();
        if (dice_.percent(25)) return fmt::format("{} / {}", left, dice_.oneOf({2, -2, 3}));
        return fmt::format("({} {} {}) % 4", left, dice_.oneOf({'+', '-', '*'}), right);
    }

    /// The first atom is from `first`. With `named`, no argument is a wildcard, so the variables tell matches apart.
    Body randomBody(const Predicates& first, const Predicates& others, bool named) {
        Body body;
        for (int left = dice_.oneOf({1, 2, 2, 3}); left > 0; --left) {
            const Predicate read = dice_.pick(body.literals.empty() ? first : others);
            Words arguments(read.arity);
            for (std::string& argument : arguments) {
                if (body.variables.empty() || dice_.percent(body.literals.empty() ? 80 : 45)) {
                    argument = *body.variables.insert(fmt::format("{:c}", 'A' + body.variables.size())).first;
                } else if (dice_.percent(65)) {
                    argument = dice_.pick(body.variables);
                } else {
                    argument = named || dice_.percent(40) ? constant() : "_";
                }
            }
            body.literals.push_back(atomOf(read.name, arguments));
        }
        addTests(body);
        return body;
    }

    void addTests(Body& body) {
        if (dice_.percent(20)) {
            body.literals.push_back("V = " + expression(body));
            body.variables.insert("V");
        }
        if (dice_.percent(35)) {
            const Predicate negated = dice_.pick(lower_);
            Words arguments(negated.arity);
            std::ranges::generate(arguments, [&] { return dice_.percent(90) ? dice_.pick(body.variables) : "_"; });
            body.literals.push_back("!" + atomOf(negated.name, arguments));
        }
        if (!dice_.percent(25)) return;
        const std::string left = dice_.pick(body.variables);
        const std::string right = expression(body);
        body.literals.push_back(
            fmt::format("{} {} {}", left, dice_.oneOf({"<", "<=", "!=", "!=", "==", ">", ">="}), right));
    }

    void addAspRule(const std::string& head, Words literals) {
        std::ranges::transform(literals, literals.begin(), inAsp);
        program_.asp += fmt::format("{} :- {}.\n", inAsp(head), fmt::join(literals, ", "));
    }

    void addRule(const Predicate& predicate, const std::string& head, const char* arrow, const Predicates& first) {
        Predicates others = lower_;
        others.insert(others.end(), first.begin(), first.end());
        const Body body = randomBody(first, others, false);
        Words arguments(predicate.arity);
        std::ranges::generate(arguments,
                              [&] { return dice_.percent(80) ? dice_.pick(body.variables) : expression(body); });
        program_.dedalus += fmt::format("{} {} {}\n", atomOf(head, arguments), arrow, fmt::join(body.literals, ", "));
        addAspRule(atomOf(predicate.name, arguments), body.literals);
        show(predicate);
    }

    void addLayer() {
        Predicates layer(dice_.between(1, 2));
        for (Predicate& predicate : layer) predicate = {freshName(), dice_.oneOf({1, 2, 2, 3})};
        for (const Predicate& predicate : layer) {
            addRule(predicate, predicate.name, ":-", lower_);
            for (int left = dice_.between(0, 2); left > 0; --left) addRule(predicate, predicate.name, ":-", layer);
            if (dice_.percent(30)) program_.dedalus += fmt::format(".persist {}\n", predicate.name);
        }
        lower_.insert(lower_.end(), layer.begin(), layer.end());
    }

    /// For clingo, a helper relation holds the matches. Its atom occurs once to find the groups, and once, with
    /// the other variables renamed, inside the aggregate.
    void addAggregate() {
        const Body body = randomBody(lower_, lower_, true);
        const std::string operand = dice_.pick(body.variables);
        const std::string kind = dice_.oneOf({"count", "count*", "sum", "min", "max", "choose", "index"});
        Words group;
        Words inner;
        Words innerGroup;
        for (const std::string& variable : body.variables) {
            const bool groups = group.size() < 2 && variable != operand && dice_.percent(60);
            if (groups) group.push_back(variable);
            if (groups) innerGroup.push_back(variable + "2");
            inner.push_back(groups && kind != "index" ? variable : variable + "2");
        }
        const Predicate result{freshName(), static_cast<int>(group.size()) + 1};
        const std::string helper = "matches" + result.name;
        const std::string outer = atomOf(helper, Words(body.variables.begin(), body.variables.end()));
        const std::string all = fmt::format("{}", fmt::join(inner, ", "));
        std::string ours = fmt::format("{}<{}>", kind, operand);
        std::string theirs = fmt::format("#{} {{ {}2", kind == "choose" ? "min" : kind, operand);
        std::string filter;
        if (kind == "sum") theirs += ", " + all;
        if (kind == "count*") std::tie(ours, theirs) = std::pair("count<*>", "#count { " + all);
        if (kind == "index") {
            ours = "index<>";
            theirs = "#count { " + atomOf("g", innerGroup);
            filter = fmt::format(", {} < {}", atomOf("g", innerGroup), atomOf("g", group));
        }
        group.push_back(ours);
        program_.dedalus += fmt::format("{} :- {}\n", atomOf(result.name, group), fmt::join(body.literals, ", "));
        group.back() = "N";
        addAspRule(outer, body.literals);
        addAspRule(atomOf(result.name, group),
                   {outer, fmt::format("N = {} : {}({}){} }}", theirs, helper, all, filter)});
        show(result);
        lower_.push_back(result);
    }

    Dice& dice_;
    LogicProgram program_;
    std::string scenario_;
    Predicates lower_;
    int names_ = 0;
};

}  // namespace

LogicProgram randomLogicProgram(Dice& dice) {
    return LogicWriter(dice).write();
}

}  // namespace perdix::test
