#include <array>

#include "tests/random/hub_writer.h"
#include "tests/random/motifs.h"

namespace perdix::test {
namespace {

class FeedbackWriter : public HubWriter {
public:
    using HubWriter::HubWriter;

    /// Collects votes, counts them, and clears a full group.
    void collector() {
        pairs("vote", 3);
        rule("held(k, v) " + arrow(), {"vote(k, v)"});
        rule("held(k, v) :+",
             {"held(k, v)", slipping("!full(k)", {"!full(v)", "!full(_)", "!vote(k, _)", "!top(k, v)"})});
        if (dice_.percent(25)) {
            rule("heads(k, v, count<*>) :-", {"held(k, v)"});
            rule("full(k) :-", {"heads(k, v, _)", "v > 1"});
        } else {
            rule(dice_.oneOf({"heads(k, count<v>) :-", "heads(k, sum<v>) :-", "heads(k, max<v>) :-"}), {"held(k, v)"});
            rule("full(k) :-", {"heads(k, n)", dice_.oneOf({"n >= 2", "n == 2", "n == 1", "n < 3"})});
        }
        rule("top(k, max<v>) :-", {"held(k, v)", "full(k)"});
        dice_.percent(50) ? answer("done", "k", {"full(k)"}) : answer("done", "k, v", {"top(k, v)"});
        observe(dice_.oneOf({"full(k)", "held(k, _)", "top(_, k)"}));
    }

    /// Merges each value into a register.
    void merger() {
        pairs("put", 2);
        rule("offers(k, v) " + slipping(":-", {":+"}), {"put(k, v)"});
        rule("offers(k, " + slipping("v", {"v / 2", "1"}) + ") :-", {"cell(k, v)"});
        rule(fmt::format("cell(k, {}<v>) :+", dice_.oneOf({"max", "max", "min", "choose", "sum", "count"})),
             {"offers(k, v)"});
        input("get", "k");
        answer("got", "k, v", {"get(k)", dice_.oneOf({"cell(k, v)", "offers(k, v)"})});
        observe(dice_.oneOf({"put(k, _)", "cell(_, k)"}));
    }

    /// Executes all entries up to a mark.
    void cursor() {
        input("mark", "i");
        sketch_.sends.push_back({"mark@hub[0](3)"});
        if (dice_.percent(80)) line(dice_.oneOf({"marks(0)", "marks(0)", "marks(1)"}));
        store("marks", "i", dice_.oneOf({":-", ":+"}), {"mark(i)"});
        rule("commit(max<i>) :-", {"marks(i)"});
        line("applied(0)");
        rule("applied(" + slipping("k", {"k - 1", "k + 1"}) + ") :+", {"commit(k)"});
        if (dice_.percent(30)) line(".persist applied");
        rule("done(" + slipping("max", {"min"}) + "<k>) :-", {"applied(k)"});
        rule("execute(i) :-", {"commit(k)", "done(a)", "range(" + slipping("a + 1", {"a"}) + ", k + 1, i)"});
        answer("reply", "i", {"execute(i)"});
        if (dice_.percent(20)) answer("idle", "k", {"done(k)", "!commit(_)"});
        observe("execute(k)");
    }

    /// Tells of each fact when it is new.
    void detector() {
        input("put", "k");
        input("drop", "k");
        if (dice_.percent(40)) line("kept(0)");
        rule("kept(k) " + arrow(), {"put(k)"});
        rule("kept(k) :+", {"kept(k)", "!drop(k)"});
        rule("told(k) :+", {slipping("kept(k)", {"put(k)", "fresh(k)"})});
        if (dice_.percent(50)) line(".persist told");
        rule("fresh(k) :-", {"kept(k)", "!told(k)"});
        answer("news", "k", {"fresh(k)"});
        if (dice_.percent(30)) line(dice_.oneOf({".log told", ".log fresh", ".log kept"}));
        observe(dice_.oneOf({"fresh(k)", "told(k)"}));
    }

    /// Two phases write one log, and each answers in its own time.
    void phases() {
        line(".log journal");
        for (const std::string phase : {"open", "close"}) {
            input(phase, "k");
            rule(phase + "Late(k) :+", {phase + "(k)"});
            const auto source = [&] { return phase + (dice_.percent(40) ? "Late(k)" : "(k)"); };
            const std::string written = source();
            rule("journal(k) " + arrow(), {slipping(written, {"open(k)"})});
            answer(phase + "Done", "k", {source()});
        }
        if (dice_.percent(40)) line(".persist journal");
    }

private:
    std::string arrow() { return dice_.percent(80) ? ":-" : ":+"; }

    std::string slipping(const std::string& usual, std::initializer_list<const char*> slips) {
        return dice_.percent(80) ? usual : dice_.oneOf(slips);
    }

    void pairs(const char* name, int sends) {
        line(fmt::format(".input {}(k, v)", name));
        for (int value = 1; value <= sends; ++value)
            sketch_.sends.push_back({fmt::format("{}@hub[0]({}, {})", name, dice_.oneOf({1, 1, 2}), value)});
    }

    /// More rules, so that results flow back across a cut, or an input must go to every partition.
    void observe(const char* source) {
        if (dice_.percent(30)) return;
        store("seen", "k", dice_.oneOf({":-", ":+"}), {source});
        const bool asksForAll = dice_.percent(50);
        line(asksForAll ? ".input ask()" : ".input ask(k)");
        sketch_.sends.push_back({asksForAll ? "ask@hub[0]()" : "ask@hub[0](1)"});
        asksForAll ? answer("was", "k", {"ask()", "seen(k)"}) : answer("never", "k", {"ask(k)", "!seen(k)"});
    }
};

}  // namespace

Sketch draftFeedback(std::size_t number, Dice& dice) {
    constexpr std::array shapes{&FeedbackWriter::collector, &FeedbackWriter::merger, &FeedbackWriter::cursor,
                                &FeedbackWriter::detector, &FeedbackWriter::phases};
    FeedbackWriter writer(dice);
    (writer.*shapes[number % shapes.size()])();
    Sketch sketch = writer.take();
    sketch.settlesAtOnce = false;
    return sketch;
}

}  // namespace perdix::test
