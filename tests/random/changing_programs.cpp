// Relations come in layers. A same-tick rule may read its own layer, but negates and aggregates only lower ones.
// Next-tick and message rules read anything.
#include "tests/random/changing_programs.h"

#include <fmt/format.h>

#include <algorithm>
#include <set>
#include <utility>
#include <vector>

#include "tests/random/rule_text.h"

namespace perdix::test {
namespace {

using namespace writing;

Words columnsOf(const Predicate& predicate) {
    Words columns{"a", "b", "c", "d"};
    columns.resize(predicate.arity);
    return columns;
}

class ChangingWriter {
public:
    explicit ChangingWriter(Dice& dice) : dice_(dice) {}

    std::string write() {
        line(R"(word(0, ""); word(1, "a"); word(2, "aa"))");
        line("fixed(x, (x * x + 1) % 4) :- range(0, 3, x)\n.component node");
        lower_.push_back({"fixed", 2});
        for (const int arity : {1, 2, 2, 3}) addInput(arity);
        for (int layer = dice_.between(2, 4); layer > 0; --layer) {
            addLayer();
            if (dice_.percent(70)) addAggregate();
            if (dice_.percent(50)) addTestedAggregate();
            if (dice_.percent(25)) addCompounds();
        }
        for (int left = dice_.between(0, 3); left > 0; --left) addNextTickRule(dice_.pick(derived_));
        if (dice_.percent(40)) line(".log " + dice_.pick(derived_).name);
        addMessages();
        return text_;
    }

private:
    void line(const std::string& text) { text_ += text + "\n"; }
    std::string constant() { return std::to_string(dice_.below(changingDomain)); }
    Predicate fresh(int arity) { return {fmt::format("r{}", ++names_), arity}; }

    Predicate declareInput(int arity) {
        const Predicate input = fresh(arity);
        const std::string atom = atomOf(input.name, columnsOf(input));
        line(".input " + atom);
        return input;
    }

    /// Most inputs are kept until another input takes them away, by their first columns.
    void addInput(int arity) {
        const Predicate input = declareInput(arity);
        if (dice_.percent(15)) line(".persist " + input.name);
        if (dice_.percent(25)) return lower_.push_back(input);
        const Predicate kept = dice_.percent(50) ? input : fresh(arity);
        const Predicate gone = declareInput(dice_.between(std::max(1, arity - 1), arity));
        const std::string fact = atomOf(kept.name, columnsOf(kept));
        if (kept.name != input.name)
            line(fact + (dice_.percent(70) ? " :- " : " :+ ") + atomOf(input.name, columnsOf(input)));
        line(fmt::format("{0} :+ {0}, !{1}", fact, atomOf(gone.name, columnsOf(gone))));
        lower_.push_back(kept);
    }

    /// Stays within the domain, so that recursion ends.
    std::string expression(const Body& body) {
        if (body.variables.empty()) return constant();
        std::string left = dice_.pick(body.variables);
        if (dice_.percent(80)) return left;
        const std::string right = dice_.percent(50) ? dice_.pick(body.variables) : constant();
        if (dice_.percent(30))
            return fmt::format(
                fmt::runtime(dice_.oneOf({"min({}, {})", "max({}, {})", "size(union({{{}}}, {{0, {}}})) - 1"})), left,
                right);
        return fmt::format("({} {} {}) % {}", left, dice_.oneOf({'+', '*'}), right, changingDomain);
    }

    std::string knownTerm(const Body& body) {
        if (body.variables.empty() || dice_.percent(12)) return constant();
        const std::string variable = dice_.pick(body.variables);
        return dice_.percent(85) ? variable
                                 : fmt::format(fmt::runtime(dice_.oneOf({"{} + 1", "{} - 1", "3 - {}"})), variable);
    }

    void addAtom(Body& body, const Predicate& read) {
        const Body before = body;
        Words arguments(read.arity);
        for (std::string& argument : arguments) {
            if (dice_.percent(before.literals.empty() ? 80 : 35)) {
                argument = *body.variables.insert(fmt::format("x{}", body.variables.size())).first;
            } else if (dice_.percent(25)) {
                argument = "_";
            } else {
                argument =
                    dice_.percent(10) && !body.variables.empty() ? dice_.pick(body.variables) : knownTerm(before);
            }
        }
        body.literals.push_back(atomOf(read.name, arguments));
    }

    void addNegation(Body& body) {
        const Predicate negated = dice_.pick(lower_);
        const std::string wildcard = dice_.percent(80) ? "_" : fmt::format("w{}", body.literals.size());
        Words arguments(negated.arity);
        std::ranges::generate(arguments, [&] { return dice_.percent(75) ? knownTerm(body) : wildcard; });
        body.literals.push_back("!" + atomOf(negated.name, arguments));
    }

    void addComparison(Body& body) {
        if (body.variables.empty()) return;
        const std::string left = dice_.pick(body.variables);
        if (dice_.percent(15))
            return body.literals.push_back(fmt::format(R"(word({}, s), max(concat(s, "b"), s) >= "ab")", left));
        const std::string right = expression(body);
        body.literals.push_back(fmt::format("{} {} {}", left, dice_.oneOf({"<=", "!=", ">="}), right));
    }

    Body randomBody(const Predicates& first) {
        Body body;
        for (int left = dice_.percent(4) ? 0 : dice_.oneOf({1, 1, 2, 2, 3}); left > 0; --left)
            addAtom(body, dice_.pick(body.literals.empty() || dice_.percent(30) ? first : lower_));
        while (body.literals.empty() || dice_.percent(25)) addNegation(body);
        if (dice_.percent(3)) body.literals.emplace_back("tickNumber(now), now % 3 != 0");
        if (dice_.percent(20)) addComparison(body);
        return body;
    }

    Words terms(int count, const Body& body) {
        Words arguments(count);
        std::ranges::generate(arguments, [&] { return expression(body); });
        return arguments;
    }

    void addRule(const Predicate& head, const char* arrow, const Predicates& first) {
        const Body body = randomBody(first);
        line(fmt::format("{} {} {}", atomOf(head.name, terms(head.arity, body)), arrow, body.text()));
    }

    void addLayer() {
        Predicates layer(dice_.between(1, 2));
        for (Predicate& predicate : layer) predicate = fresh(dice_.oneOf({0, 1, 1, 2, 2, 2, 3}));
        for (const Predicate& predicate : layer) {
            addRule(predicate, ":-", lower_);
            for (int left = dice_.between(0, 2); left > 0; --left)
                addRule(predicate, ":-", dice_.percent(70) ? layer : lower_);
            if (dice_.percent(12)) line(".persist " + predicate.name);
        }
        lower_.insert(lower_.end(), layer.begin(), layer.end());
        derived_.insert(derived_.end(), layer.begin(), layer.end());
    }

    std::string aggregateRule(const std::string& head, int arity, const char* arrow) {
        const Body body = randomBody(lower_);
        const int aggregates = arity > 1 && dice_.percent(25) ? 2 : 1;
        Words arguments = terms(arity - aggregates, body);
        for (int left = aggregates; left > 0; --left) {
            const std::string operand = expression(body);
            const char* form =
                dice_.oneOf({"count<{}>", "count<*>", "sum<{}>", "min<{}>", "max<{}>", "choose<{}>", "index<>"});
            arguments.push_back(fmt::format(fmt::runtime(form), operand));
        }
        return fmt::format("{} {} {}", atomOf(head, arguments), arrow, body.text());
    }

    void addAggregate() {
        const Predicate result = fresh(dice_.between(1, 3));
        line(aggregateRule(result.name, result.arity, dice_.percent(85) ? ":-" : ":+"));
        if (dice_.percent(15)) addRule(result, ":-", lower_);
        if (dice_.percent(10)) line(".persist " + result.name);
        lower_.push_back(result);
    }

    /// An aggregate that one rule reads, and mostly only tests, as a quorum is counted.
    void addTestedAggregate() {
        const Predicate result = fresh(dice_.between(1, 3));
        line(aggregateRule(result.name, result.arity, ":-"));
        if (dice_.percent(5)) line(".persist " + result.name);
        Body body;
        addAtom(body, result);
        const Predicates readable = std::exchange(lower_, {lower_.front()});
        if (dice_.percent(50)) addAtom(body, dice_.percent(90) ? lower_.front() : dice_.pick(readable));
        if (dice_.percent(30)) addNegation(body);
        lower_ = readable;
        if (dice_.percent(30)) addComparison(body);

        const Predicate tested = fresh(dice_.between(0, 2));
        line(fmt::format("{} :- {}", atomOf(tested.name, terms(tested.arity, body)), body.text()));
        if (dice_.percent(30)) addRule(tested, ":-", dice_.percent(50) ? Predicates{tested} : lower_);
        if (dice_.percent(10)) line(".persist " + tested.name);
        lower_.push_back(tested);
        derived_.push_back(tested);
    }

    /// Packs matches into a set or takes the greatest as a tuple, and unpacks that again.
    void addCompounds() {
        const Body body = randomBody(lower_);
        const Words parts = terms(3, body);
        const std::string packed = fresh(2).name;
        const Predicate unpacked = fresh(2);
        const bool isSet = dice_.percent(60);
        line(fmt::format("{}({}, {}<({}, \"t\", {})>) :- {}", packed, parts[0], isSet ? "cert" : "max", parts[1],
                         parts[2], body.text()));
        line(fmt::format(
            fmt::runtime(isSet ? "{}(k, y) :- {}(k, s), element(s, (_, _, y))" : "{}(k, y) :- {}(k, (y, _, _))"),
            unpacked.name, packed));
        lower_.push_back(unpacked);
    }

    void addNextTickRule(const Predicate& head) {
        if (dice_.percent(50)) return addRule(head, ":+", lower_);
        const Words columns = columnsOf(head);
        Body body{{atomOf(head.name, columns)}, {columns.begin(), columns.end()}};
        dice_.percent(60) ? addNegation(body) : addAtom(body, dice_.pick(lower_));
        line(fmt::format("{} :+ {}", body.literals.front(), body.text()));
    }

    void addMessages() {
        line(".output told(a, b)");
        for (int left = dice_.between(1, 2); left > 0; --left) addRule({"told@client[0]", 2}, ":~", lower_);
        addRule({"poke@peer[0]", 1}, ":~", lower_);
        if (dice_.percent(30)) line(aggregateRule("poke@peer[0]", 1, ":~"));
        if (dice_.percent(40)) {
            const Predicate sealed = dice_.pick(derived_);
            Predicates others = lower_;
            std::erase_if(others, [&](const Predicate& one) { return one.name == sealed.name; });
            Body body;
            addAtom(body, dice_.pick(others));
            line(fmt::format("dump@peer[0](seal<{}>, {}) :~ {}, {}", sealed.name, expression(body),
                             atomOf(sealed.name, columnsOf(sealed)), body.text()));
        }
        line(".component peer\n.input ask()\n.output heard(a)\nheard@client[0](a) :~ ask(), poke(a)");
    }

    Dice& dice_;
    std::string text_;
    Predicates lower_;
    Predicates derived_;
    int names_ = 0;
};

}  // namespace

std::string randomChangingProgram(Dice& dice) {
    return ChangingWriter(dice).write();
}

}  // namespace perdix::test
