#include "tests/random/keyed_programs.h"

#include <fmt/format.h>

namespace perdix::test {
namespace {

constexpr const char* keyedFrame = R"(need(2)
tier(1, "tea")
tier(2, "tea")
tier(2, "coffee")
.component node
.input offer(client, id, who, amount, text)
.input close(id)
.output won(id, value)
.output seen(text)
.output note(id, text)
)";

class KeyedWriter {
public:
    explicit KeyedWriter(Dice& dice) : dice_(dice) {}

    std::string write() {
        addCollecting();
        addDecision();
        for (int left = dice_.between(0, 3); left > 0; --left) addExtra(left);
        return text_ + R"(.component peer 2 partitions 2
.output echo(id)
echo@client[0](id) :~ told(id, _)
.workload offer@node[0]($client, $id, 1, 1, "tea") until won($id, _)
.workload close@node[0]($id) until won($id, _)
.send offer@node[0](client[1], 1, 1, 1, "tea")
)";
    }

private:
    void add(const std::string& line) { text_ += line + "\n"; }

    void addCollecting() {
        const char* test = dice_.oneOf(
            {"", "", ", amount > 0", ", tier(who, text)", ", !tier(who, _)", ", !close(id)", ", text != \"no\""});
        add(fmt::format("held(c, id, who, amount, text) {} offer(c, id, who, amount, text){}",
                        dice_.percent(92) ? ":-" : ":+", test));
        const char* clearing = dice_.oneOf({"!full(c, id)", "!full(c, id)", "!full(_, id)", "!full(c, id), !close(id)",
                                            "!full(_, id), !close(id)", "!full(c, id), !close(who)", "!close(id)"});
        add(fmt::format("held(c, id, who, amount, text) :+ held(c, id, who, amount, text), {}", clearing));
    }

    void addDecision() {
        const char* count = dice_.oneOf({"count<who>", "count<who>", "count<*>", "count<who, text>", "max<amount>"});
        const char* group = dice_.oneOf({"", "", "text, "});
        add(fmt::format("tally(c, id, {0}{1}) :- held(c, id, who, amount, text)", group, count));
        const char* enough =
            dice_.oneOf({"need(n)", "n >= 2", "need(m), n >= m", "n * 2 > 3", "n > 1, 6 / (n - 3) != 0"});
        add(fmt::format("full(c, id) :- tally(c, id, {}n), {}", *group == 0 ? "" : "_, ", enough));
        const char* value = dice_.oneOf(
            {"max<amount>", "min<amount>", "count<text>", "amount", "amount + who", "choose<amount>", "sum<amount>"});
        add(fmt::format("won@c(id, {}) :~ full(c, id), held(c, id, who, amount, text)", value));
        add(fmt::format("told@p(id, {}) :~ full(c, id), peer(q), partition(q, {}, p)",
                        dice_.percent(50) ? "(c, id)" : "(c, 0)", dice_.percent(50) ? "id" : "c"));
        if (dice_.percent(30)) add(".log full");
    }

    void addExtra(int number) {
        const std::string name = fmt::format("extra{}", number);
        switch (dice_.between(0, 8)) {
        case 0: return add("seen@c(text) :~ offer(c, _, _, _, text)");
        case 1: return add("note@c(id, min<text>) :~ close(id), held(c, id, _, _, text)");
        case 2:
            return add("note@c(id, concat(text, \"!\")) :~ offer(c, id, who, _, text), !held(_, id, who + 1, _, _)");
        case 3:
            add(fmt::format("{}(c, id, choose<text>, choose<who>) :- full(c, id), held(c, id, who, _, text)", name));
            return add(fmt::format("note@c(id, text) :~ {}(c, id, text, who), who != 1", name));
        case 4:
            add(fmt::format("{0}(id, text) :+ offer(_, id, _, _, text)\n.persist {0}", name));
            return add(fmt::format("note@c(id, text) :~ offer(c, id, _, _, text), !{}(id, text)", name));
        case 5: return add("seen@c(text) :~ offer(c, id, who, _, text), held(_, id, other, other, _), other < who");
        case 6:
        case 7: return addOutlet(name);
        default:
            return add(dice_.percent(50) ? "note@c(id, text) :~ held(c, id, 3, _, text)"
                                         : "seen@c(\"full\") :~ full(c, _)");
        }
    }

    /// A relation that lasts and has no key, with a reader that shows each new fact in the tick that brings it.
    void addOutlet(const std::string& name) {
        const char* body = dice_.oneOf({"offer(_, _, _, n, text)", "full(c, n), held(c, n, _, _, text)",
                                        "held(_, _, n, _, text)", "held(_, n, _, _, text), !close(n)"});
        add(fmt::format("{0}(n, text) {1} {2}\n.persist {0}", name, dice_.percent(85) ? ":-" : ":+", body));
        add(fmt::format("{0}Size(count<*>) :- {0}(_, _)\n{0}Before(n) :+ {0}Size(n)", name));
        add(fmt::format(".output {0}Grew(size)\n{0}Grew@client[0](n) :~ {0}Size(n), !{0}Before(n)", name));
        if (dice_.percent(30)) add(".log " + name);
    }

    Dice& dice_;
    std::string text_ = keyedFrame;
};

}  // namespace

std::string randomKeyedProgram(Dice& dice) {
    return KeyedWriter(dice).write();
}

}  // namespace perdix::test
