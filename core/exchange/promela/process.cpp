// One process makes all moves, so that the rules of each node, and each property, are written only once. A move is one
// `atomic` block, which SPIN stores no state within. It has three phases:
//   1. A choice: a node takes some of its messages and timers, the client sends an input, or a fault happens.
//   2. The nodes that this has woken tick until they have settled. Each `.never` is judged after each tick.
//   3. Each `.never now` is judged.
#include "core/exchange/promela/process.h"

#include <fmt/format.h>

#include <algorithm>

#include "core/engine/node.h"
#include "core/exchange/promela/formula_writer.h"

namespace perdix::exchange::promela {
namespace {

constexpr std::string_view machinery = R"(#define NODES {nodes}
/* A turn is a tick with input, and the ticks in which the node may then settle. */
#define TURN {turn}
/* So many copies of a message stand for any number. Taking one leaves them as they are. */
#define MANY {many}
#define take(copies) repeatable = repeatable && copies == MANY; copies = (copies == MANY -> MANY : copies - 1)
/* What a settled node sends, it sends again in each idle tick. */
#define post(copies, sent, most) copies = (sent && tick_settled -> MANY : (sent && copies < most -> copies + 1 : copies))
#define ENDLESS (repeats -> {endless} : MANY)
#define find_mover do :: mover < NODES && ticks_left[mover] == 0 -> mover++ :: else -> break od; skip

bit started;     /* All nodes have settled for the first time. */
bit repeats;     /* A message to a node has stayed true. */
/* The others have the same values after every move. */
int mover;       /* The node that ticks next, or NODES for none. */
int offer;       /* A node takes its input in a fixed order, and has got as far as this. */
bit repeatable;  /* All that the node has taken, it could take again. */
bit once_more;   /* A recursion has added a fact. */
bit judging;     /* It is false while the nodes start, until each has had the same number of ticks. */
short ticks_left[NODES] = TURN;
hidden byte tick_is_first, tick_settled, tick_repeats, tick_before;
)";

class ProcessWriter {
public:
    ProcessWriter(const Model& model, const Bounds& bounds) : model_(model), bounds_(bounds), variables_(model.flags) {}

    Process write() {
        code_.open("active proctype scenario() {");
        code_.control("end:");
        code_.control("do");
        code_.open(":: atomic {");
        writeChoice();
        writeTicks();
        if (!model_.afterMove.empty()) formulas().write(model_.afterMove);
        code_.step("started = true; repeatable = false; judging = false");
        code_.close("}");
        code_.control("od");
        code_.close("}");
        const std::string head =
            fmt::format(machinery, fmt::arg("nodes", model_.nodes.size()), fmt::arg("turn", engine::settlingLimit + 1),
                        fmt::arg("many", manyCopies), fmt::arg("endless", mostEndlessCopies));
        constexpr std::size_t ownBytes = 64;
        return {fmt::format("{}\n{}\n{}", head, variables_.declarations(), code_.text()),
                variables_.stateBytes() + (2 * model_.nodes.size()) + ownBytes};
    }

private:
    FormulaWriter formulas() { return {model_, variables_, code_}; }

    const std::string& flying(ParcelId id) {
        const Parcel& parcel = model_.parcels[id];
        return variables_.named("flying", id.index, parcel.label, Storage::Copies,
                                std::min(parcel.copiesAtStart, manyCopies));
    }
    const std::string& took(ParcelId id) {
        return variables_.named("took", id.index, model_.parcels[id].label, Storage::Bit);
    }
    const std::string& fired(const GroundTimer& timer) { return variables_.of("fired", timer.fact, Storage::Bit); }
    const std::string& kept(const Carried& carried) { return variables_.of("kept", carried.fact, Storage::Bit); }
    const std::string& bitOf(std::string_view prefix, std::size_t node) {
        return variables_.named(prefix, node, model_.nodes[node].name, Storage::Bit);
    }

    /// The start of the guard of a move that needs the domain to be up.
    std::string isUp(std::size_t domain) {
        const std::optional<FlagId> crashed = model_.domains[domain].crashed;
        return crashed ? "started && !" + variables_.of(*crashed) : "started";
    }

    void writeChoice() {
        code_.control("if");
        code_.comment("All nodes start together.");
        code_.control(":: !started");
        for (std::size_t node = 0; node < model_.nodes.size(); ++node) writeIntake(node);
        for (std::size_t input = 0; input < model_.inputs.size(); ++input) writeSending(input);
        for (std::size_t domain = 0; domain < model_.domains.size(); ++domain) {
            if (model_.domains[domain].crashed) writeCrash(domain);
            if (bounds_.restarts > 0) writeRestart(domain);
        }
        code_.control("fi;");
        code_.control("skip;");
        code_.step("offer = 0; mover = 0; find_mover");
    }

    void writeIntake(std::size_t position) {
        const GroundNode& node = model_.nodes[position];
        // Only a node that has failed to settle can do anything new without input.
        const std::string& restless = bitOf("restless", position);
        std::vector<std::string> waiting;
        std::vector<std::string> taking;
        for (const ParcelId id : node.inbox) {
            waiting.push_back(flying(id) + " > 0");
            taking.push_back(fmt::format("take({});\n{} = true;\n{}", flying(id), took(id),
                                         printing("deliver " + model_.parcels[id].label)));
        }
        for (const GroundTimer& timer : node.timers) {
            const std::string& firings = variables_.of("firings", timer.fact, Storage::Number, timer.firings);
            waiting.push_back(firings + " > 0");
            taking.push_back(fmt::format("{}--; {} = true; repeatable = false;\n{}", firings, fired(timer),
                                         printing("fire " + model_.flags[timer.fact].label)));
        }
        waiting.push_back(restless);
        code_.comment(node.name + " takes any subset of what waits for it.");
        code_.open(fmt::format(":: {} && ({}) ->", isUp(node.domain), anyOf(waiting)));
        code_.step(fmt::format("ticks_left[{}] = TURN; repeatable = !{}", position, restless));
        code_.step(printing(node.name + " ticks"));
        code_.control("do");
        for (std::size_t at = 0; at < taking.size(); ++at) {
            code_.control(fmt::format(":: d_step {{ offer <= {} && {} ->\noffer = {}; {} }}", at, waiting[at], at + 1,
                                      taking[at]));
        }
        code_.control(fmt::format(":: offer > 0 || {} -> break", restless));
        code_.control("od");
        code_.close();
    }

    void writeSending(std::size_t position) {
        const GroundInput& input = model_.inputs[position];
        const std::string& sent = variables_.named("sent input", position, std::to_string(position + 1), Storage::Bit);
        code_.comment(input.directive);
        for (const Way& way : input.ways) {
            code_.open(fmt::format(":: started && !{} && ({}) ->", sent, anyOf(formulas().expressionsOf(way.cases))));
            code_.step(sent + " = true");
            if (way.parcel) {
                code_.step(fmt::format("{0} = ({0} < MANY -> {0} + 1 : MANY)", flying(*way.parcel)));
                code_.step(printing("the client sends " + model_.parcels[*way.parcel].label));
            } else {
                formulas().raise(model_.cutOff, {"true"});
            }
            for (const FlagId record : way.records) code_.step(variables_.of(record) + " = true");
            code_.close();
        }
    }

    void openFault(std::size_t domain, std::string_view verb, int bound) {
        const std::string& left = variables_.named(verb, 0, "left", Storage::Number, bound);
        code_.open(fmt::format(":: {} && {} > 0 ->", isUp(domain), left));
        code_.step(left + "--");
        code_.step(printing(fmt::format("{} {}", model_.domains[domain].name, verb)));
    }

    void writeCrash(std::size_t domain) {
        openFault(domain, "crashes", bounds_.crashes);
        code_.step(variables_.of(*model_.domains[domain].crashed) + " = true");
        for (const GroundNode& node : model_.nodes) {
            if (node.domain != domain) continue;
            for (const Carried& carried : node.carried) code_.step(kept(carried) + " = false");
            for (const auto& [record, cases] : node.records) {
                if (model_.flags[record].kind == FlagKind::Present) code_.step(variables_.of(record) + " = false");
            }
        }
        code_.close();
    }

    void writeRestart(std::size_t domain) {
        openFault(domain, "restarts", bounds_.restarts);
        for (std::size_t position = 0; position < model_.nodes.size(); ++position) {
            const GroundNode& node = model_.nodes[position];
            if (node.domain != domain) continue;
            code_.step(fmt::format("ticks_left[{}] = TURN; {} = true", position, bitOf("recovering", position)));
            for (const Carried& carried : node.carried) {
                if (!carried.survivesRestart) code_.step(kept(carried) + " = false");
            }
            for (const ParcelId id : node.inbox) {
                if (model_.parcels[id].isInternal) code_.step(flying(id) + " = 0");
            }
        }
        code_.close();
    }

    void writeTicks() {
        code_.control("do");
        code_.open(":: if");
        for (std::size_t position = 0; position < model_.nodes.size(); ++position) {
            code_.comment(fmt::format("One tick of {}.", model_.nodes[position].name));
            code_.open(fmt::format(":: mover == {} ->", position));
            writeTick(position);
            code_.close();
        }
        code_.control(":: else");
        code_.control("fi;");
        code_.control("skip;");
        code_.comment("At the start the nodes take turns. Later, each settles before the next one ticks.");
        code_.step("mover = (started -> NODES : mover + 1); find_mover");
        code_.step("judging = mover == NODES; mover = (judging -> 0 : mover); find_mover");
        if (!model_.afterTick.empty()) {
            code_.control("if");
            code_.open(":: judging ->");
            formulas().write(model_.afterTick);
            code_.control("skip");
            code_.close(":: else");
            code_.control("fi;");
        }
        code_.control("if :: mover < NODES :: else -> break fi");
        code_.close("od;");
        code_.control("skip;");
    }

    void writeTick(std::size_t position) {
        const GroundNode& node = model_.nodes[position];
        FormulaWriter tick = formulas();
        code_.step(fmt::format("tick_is_first = ticks_left[{}] == TURN", position));
        writeStartOfTick(position, tick);
        tick.write(node.strata);
        if (!node.records.empty()) code_.comment("What the log, the client and the properties keep of this tick.");
        for (const auto& [record, cases] : node.records) tick.raise(record, tick.expressionsOf(cases));

        code_.comment("The node has settled if a tick without input changes nothing.");
        code_.step("tick_settled = !tick_is_first");
        for (const Carried& carried : node.carried) {
            const std::string& next = variables_.of(carried.next);
            code_.step(fmt::format("tick_settled = tick_settled && {0} == {1}; {0} = {1}", kept(carried), next));
        }
        code_.step(fmt::format("ticks_left[{0}] = (tick_settled -> 0 : ticks_left[{0}] - 1)", position));
        code_.step(bitOf("restless", position) + " = !tick_settled");
        if (!model_.afterMove.empty()) {
            code_.comment("The present facts of a node that does not settle are unknown.");
            tick.raise(model_.cutOff, {fmt::format("!tick_settled && ticks_left[{}] == 0", position)});
        }
        writePosts(node);
        if (std::ranges::any_of(node.posts, [this](const Post& post) { return followsRepeats(post); }))
            writeEchoes(node);
    }

    void writeStartOfTick(std::size_t position, FormulaWriter& tick) {
        const GroundNode& node = model_.nodes[position];
        std::map<FlagId, std::vector<std::string>> sources;
        std::vector<std::string> inputs;
        for (const Carried& carried : node.carried) sources[carried.fact].push_back(kept(carried));
        for (const ParcelId id : node.inbox) {
            for (const FlagId fact : model_.parcels[id].facts) sources[fact].push_back(took(id));
            inputs.push_back(took(id));
        }
        for (const GroundTimer& timer : node.timers) sources[timer.fact].push_back(inputs.emplace_back(fired(timer)));
        if (bounds_.restarts > 0) inputs.push_back(bitOf("recovering", position));
        for (const auto& [fact, logged] : node.recovered)
            sources[fact].push_back(inputs.back() + (logged ? " && " + variables_.of(*logged) : ""));
        code_.comment("The tick starts with what was carried forward, and with its input.");
        for (const auto& [fact, expressions] : sources) tick.raise(fact, expressions);
        for (const std::string& input : inputs) code_.step(input + " = false");
        if (std::ranges::none_of(node.posts, [this](const Post& post) { return followsRepeats(post); })) return;
        for (const Carried& carried : node.carried)
            code_.step(fmt::format("{0} = (tick_is_first -> {1} : {0})", was(carried), kept(carried)));
    }

    void writePosts(const GroundNode& node) {
        for (const Post& post : node.posts) {
            const std::string& sends = variables_.of(post.sends);
            if (!post.parcel) {
                code_.step(fmt::format("if :: {} -> {} :: else fi", sends, printing(model_.flags[post.sends].label)));
                continue;
            }
            code_.step(fmt::format("post({}, {}, {})", flying(*post.parcel), sends,
                                   followsRepeats(post) ? "ENDLESS" : "MANY"));
            const auto isEndless = [](const Parcel& parcel) { return parcel.followsRepeats; };
            if (post.mayStayTrue && std::ranges::any_of(model_.parcels, isEndless))
                code_.step(fmt::format("repeats = repeats || tick_settled && {}", sends));
        }
        code_.step("skip");
    }

    bool followsRepeats(const Post& post) const { return post.parcel && model_.parcels[*post.parcel].followsRepeats; }
    const std::string& was(const Carried& carried) { return variables_.of("was", carried.fact, Storage::ScratchBit); }

    void writeEchoes(const GroundNode& node) {
        code_.comment("A turn that uses nothing up and changes nothing can send its messages any number of times.");
        code_.step("tick_repeats = repeatable && tick_settled");
        for (const Carried& carried : node.carried)
            code_.step(fmt::format("tick_repeats = tick_repeats && {} == {}", was(carried), kept(carried)));
        for (const Post& post : node.posts) {
            if (!followsRepeats(post)) continue;
            const std::string& did = variables_.of("did", post.sends, Storage::ScratchBit);
            code_.step(fmt::format("{0} = {1} || !tick_is_first && {0}", did, variables_.of(post.sends)));
            code_.step(fmt::format("{0} = (tick_repeats && {1} -> MANY : {0})", flying(*post.parcel), did));
        }
    }

    const Model& model_;
    const Bounds& bounds_;
    Variables variables_;
    Code code_;
};

}  // namespace

Process writeProcess(const Model& model, const Bounds& bounds) {
    return ProcessWriter(model, bounds).write();
}

}  // namespace perdix::exchange::promela
