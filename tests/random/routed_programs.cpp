#include "tests/random/routed_programs.h"

#include <fmt/format.h>

namespace perdix::test {
namespace {

constexpr const char* routedFrame = R"(price(1, "tea")
price(2, "tea")
price(2, "coffee")
barred(front[1], "no")
pair((1, 2))
.component back 2 partitions 3
.output echo(where, n, text)
echo@c(me, n, text) :~ out(c, n, text), physicalAddress(me)
.send put@front[0](client[1], 1, 1, "tea")
.component front 2
.input put(client, n, m, text)
.output got(n, text)
got@c(n, text) :~ staged(c, n, _, text), text == "never"
out@b(c, n, text) :~ put(c, n, _, text), back(b), price(0, text)
staged(c, n, m, text) :- put(c, n, m, text), price(0, _)
.workload put@front[0]($client, $id, 1, "tea") until got($id, _)
)";

/// Each binds `c`, `n`, `m` and `text`.
std::string routedBody(Dice& dice, const char* source) {
    std::string body = fmt::format("{}(c, n, m, text)", source);
    for (int left = dice.oneOf({0, 1, 1, 2}); left > 0; --left) {
        body += ", ";
        body += dice.oneOf({"price(n, text)",
                            "!price(n, text)",
                            "price(_, text)",
                            "!price(m, _)",
                            "price(m, _)",
                            "self(me), !barred(me, text)",
                            "self(me), barred(me, text)",
                            "n == 1",
                            "n != 1",
                            "m = 2",
                            "text != \"no\"",
                            "pair((n, _))",
                            "pair(p), p = (1, m)",
                            "n == m",
                            "n < 2",
                            "client(c)",
                            "c != client[0]",
                            "price(k, _), 2 / (k - 1) > 0",
                            "range(0, 2, j), m == j",
                            "!price(7, _)"});
    }
    return body;
}

std::string routedRule(Dice& dice) {
    const char* number = dice.oneOf({"n", "n", "m", "1", "2"});
    const char* text = dice.oneOf({"text", "text", "\"tea\"", "\"yes\""});
    if (dice.percent(30))
        return fmt::format("staged(c, {}, m, {}) {} {}", number, text, dice.percent(95) ? ":-" : ":+",
                           routedBody(dice, "put"));
    const std::string body = routedBody(dice, dice.percent(60) ? "put" : "staged");
    if (dice.percent(40)) return fmt::format("got@c({}, {}) :~ {}", number, text, body);
    const char* destination =
        dice.oneOf({"back(to)", "to = back[1]", "back(b), partition(b, n, to)", "partition(back[0], text, to)",
                    "back(b), partition(b, c, to)", "back(b), partitionsOf(b, to)", "back(b), partition(b, 1, to)",
                    "partitionsOf(back[0], b), partition(b, m, to)"});
    return fmt::format("out@to(c, {}, {}) :~ {}, {}", number, text, body, destination);
}

}  // namespace

std::string randomRoutedProgram(Dice& dice) {
    std::string text = routedFrame;
    for (int left = dice.between(1, 3); left > 0; --left) text += routedRule(dice) + "\n";
    if (dice.percent(20)) text += dice.oneOf({".log staged\n", ".persist staged\n", "idle() :- !put(_, _, _, _)\n"});
    return text;
}

}  // namespace perdix::test
