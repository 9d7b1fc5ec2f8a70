#include "tests/random/motifs.h"

#include <fmt/format.h>

#include <array>

#include "tests/random/hub_writer.h"

namespace perdix::test {
namespace {

class MotifWriter : public HubWriter {
public:
    using HubWriter::HubWriter;

    /// A local relation hides the marker of a bundle.
    void hiddenMarker() {
        receiveBundles();
        input("get", "k");
        rule(dice_.oneOf({"copySealed(k) :-", "copySealed(k + 1) :-"}), {"get(k)"});
        answer("real", "k", {"$copySealed(k)"});
        answer("local", "k", {"copySealed(k)"});
        if (dice_.percent(50)) answer("row", "v, k", {"copy(v, k)"});
    }

    /// Every partition needs the marker, while the bundle's facts have a key.
    void replicatedBundle() {
        receiveBundles();
        input("drop", "k");
        rule("copy(v, k) :+", {"copy(v, k)", "!drop(k)"});
        answer("has", "k, v", {"copySealed(k)", "copy(v, k)"});
        store("ids", "k", ":-", {"copySealed(k)"});
        line(".output newest(k)");
        rule(dice_.oneOf({"newest@c(max<k>) :~", "newest@c(count<k>) :~"}), {"copySealed(_)", "ids(k)", "client(c)"});
    }

    /// A log has facts from a replicated input and from a keyed one.
    void sharedLog() {
        keyedAndReplicated();
        line(".log mark");
        rule(dice_.oneOf({"mark(e) :-", "mark(e) :-", "mark(e + 1) :-"}), {"raise(e)"});
        store("mark", "k", ":+", {"write(k)"});
        answer("written", "k, e", {"write(k)", "epochs(e)", "!mark(k)"});
        for (const int key : {2, 3})
            sketch_.sends.push_back({fmt::format("write@hub[0]({})", key + dice_.between(0, 2))});
    }

    /// A property reads a relation that is both received and derived.
    void watchedInput() {
        keyedAndReplicated();
        input("twice", "k");
        rule(dice_.oneOf({"write(k) :-", "write(k * 2) :-"}), {"twice(k)"});
        answer("written", "k, e", {"write(k)", "epochs(e)"});
        if (dice_.percent(30)) line(".log write");
        sketch_.properties.push_back({"written(k, _), !write(k)", true});
    }

    /// A log and an answer each come in the tick of their input, or in the one after.
    void lateLog() {
        input("put", "k");
        input("get", "k");
        store("kept", "k", dice_.oneOf({":-", ":+"}), {"put(k)"});
        line(".log journal");
        rule("journal(k) :-", {"kept(k)", dice_.oneOf({"!put(_)", "!put(_)", "!get(_)", "put(k)"})});
        rule("late(k) :+", {"put(k)"});
        answer("saved", "k", {"late(k)"});
        if (dice_.percent(50)) answer("got", "k", {"get(k)", "kept(k)"});
        sketch_.settlesAtOnce = false;
    }

    /// A cut can leave a source and a store of `both` on either side.
    void fork() {
        for (const std::string side : {"left", "right"}) {
            input(side, "k");
            rule("both(k) :-", {side + "(k)"});
            store(side + "Kept", "k", ":-", {"both(k)"});
            answer(side + "Out", "k", {side + "Kept(k)"});
        }
    }

    /// A property reads a relation of another component, whose name a `split` could take.
    void namesake() {
        input("put", "k");
        store("kept", "k", ":-", {"put(k)"});
        rule("note@d(k) :~", {"put(k)", "kept(k)", "peer(d)"});
        answer("ok", "k", {"put(k)", "kept(k)"});
        sketch_.components.push_back({"peer", dice_.between(1, 2), {{"alarm(k) :-", {"note(k)", "k > 10"}}}});
        sketch_.properties.push_back({"alarm(_)", true});
    }

private:
    void receiveBundles() {
        sketch_.components.push_back(
            {"peer", 1, {{".input go(k)"}, {"item(7)"}, {"copy@d(seal<item>, k) :~", {"go(k)", "item(_)", "hub(d)"}}}});
        sketch_.sends.push_back({fmt::format("go@peer[0]({})", dice_.between(1, 3))});
    }

    void keyedAndReplicated() {
        input("raise", "e");
        input("write", "k");
        store("epochs", "e", dice_.oneOf({":-", ":-", ":+"}), {"raise(e)"});
    }
};

}  // namespace

Sketch draftMotif(std::size_t number, Dice& dice) {
    constexpr std::array motifs{&MotifWriter::hiddenMarker, &MotifWriter::replicatedBundle, &MotifWriter::sharedLog,
                                &MotifWriter::watchedInput, &MotifWriter::lateLog,          &MotifWriter::fork,
                                &MotifWriter::namesake};
    MotifWriter writer(dice);
    (writer.*motifs[number % motifs.size()])();
    return writer.take();
}

}  // namespace perdix::test
