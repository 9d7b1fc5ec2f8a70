#include "core/simulate/lockstep/faults.h"

#include <fmt/format.h>

#include <algorithm>
#include <random>

#include "core/language/parse/rule_parser.h"

namespace perdix::simulate::lockstep {
namespace {

class FaultReader {
public:
    FaultReader(const SourcePtr& text, const language::LockstepProgram& program, Time end)
        : tokens_(text, program.lowered->limits), nodes_(program.syntax.nodes), end_(end) {}

    /// Throws SyntaxError.
    Faults read() {
        while (tokens_.beginStatement()) {
            const SourceRange first = tokens_.peekRange();
            if (tokens_.acceptWord("lose")) {
                readLoss(first);
            } else if (tokens_.acceptWord("crash")) {
                readCrash(first);
            } else {
                tokens_.fail("`lose` or `crash`, as in a schedule for rounds");
            }
            tokens_.endStatement();
        }
        return std::move(faults_);
    }

private:
    void readLoss(const SourceRange& first) {
        Link link{.from = readNode()};
        if (!tokens_.acceptWord("to")) tokens_.fail("`to`");
        link.to = readNode();
        link.time = readTime();
        if (link.from == link.to)
            throw language::SyntaxError(tokens_.since(first), "a node's messages to itself always arrive");
        faults_.losses.insert(std::move(link));
    }

    void readCrash(const SourceRange& first) {
        const std::string node = readNode();
        if (!faults_.crashes.try_emplace(node, readTime()).second)
            throw language::SyntaxError(tokens_.since(first), "a node can crash only once");
    }

    std::string readNode() {
        const SourceRange place = tokens_.peekRange();
        if (tokens_.peek() != language::TokenKind::String) tokens_.fail("the name of a node, in quotes");
        std::string node = language::parseString(tokens_);
        if (std::ranges::count(nodes_, node) == 0)
            throw language::SyntaxError(place, fmt::format("{} is not among the program's nodes", spellNode(node)));
        return node;
    }

    Time readTime() {
        if (!tokens_.acceptWord("at")) tokens_.fail("`at`");
        return static_cast<Time>(tokens_.expectInteger("a time of this run", 1, end_));
    }

    language::TokenStream tokens_;
    const std::vector<std::string>& nodes_;
    Time end_;
    Faults faults_;
};

}  // namespace

bool Faults::silences(const Link& link) const {
    const auto crash = crashes.find(link.from);
    return link.from != link.to && crash != crashes.end() && crash->second <= link.time;
}

std::string spellNode(const std::string& node) {
    return toString(Value{node});
}

Faults randomFaults(const std::vector<std::string>& nodes, const Bounds& bounds, std::uint64_t seed) {
    // The standard distributions differ between libraries, and a seed must give the same run everywhere.
    std::mt19937_64 random(seed);
    constexpr int linksForEachLoss = 4;
    Faults faults;
    for (Time time = 1; bounds.mayLoseAt(time); ++time) {
        for (const std::string& from : nodes) {
            for (const std::string& to : nodes) {
                if (from != to && random() % linksForEachLoss == 0) faults.losses.insert({time, from, to});
            }
        }
    }
    const std::size_t most = std::min(nodes.size(), static_cast<std::size_t>(bounds.crashes));
    for (const std::size_t wanted = random() % (most + 1); faults.crashes.size() < wanted;) {
        const std::string& node = nodes[random() % nodes.size()];
        faults.crashes[node] = 1 + static_cast<Time>(random() % static_cast<std::uint64_t>(bounds.end));
    }
    return faults;
}

std::string printFaults(const Faults& faults, Time end) {
    std::multimap<Time, std::string> lines;
    for (const auto& [node, time] : faults.crashes) lines.emplace(time, "crash " + spellNode(node));
    for (const Link& link : faults.losses)
        lines.emplace(link.time, fmt::format("lose {} to {}", spellNode(link.from), spellNode(link.to)));
    std::string text = fmt::format("# Replay this with --lockstep {}.\n", end);
    for (const auto& [time, line] : lines) text += fmt::format("{} at {}\n", line, time);
    return text;
}

Outcome<Faults> parseFaults(const SourcePtr& text, const language::LockstepProgram& program, Time end) {
    return outcomeOf<language::SyntaxError>([&] { return FaultReader(text, program, end).read(); });
}

}  // namespace perdix::simulate::lockstep
