#include "core/exchange/hydroflow/importer.h"

#include <fmt/format.h>

#include <algorithm>

#include "core/exchange/foreign_rules.h"
#include "core/exchange/hydroflow/bridge.h"
#include "core/exchange/hydroflow/own_export.h"
#include "core/exchange/hydroflow/rust_text.h"
#include "core/exchange/hydroflow/tables.h"
#include "core/language/limits.h"
#include "core/language/parse/lexer.h"
#include "core/language/parse/lookalikes.h"

namespace perdix::exchange::hydroflow {
namespace {

constexpr std::chrono::seconds assumedPeriod(1);

std::string componentNameFor(const std::filesystem::path& path) {
    const std::filesystem::path folder = language::identityOf(path).parent_path().filename();
    std::string name = language::plainSpelling((path.stem() == "mod" ? folder : path.stem()).string());
    std::ranges::replace_if(name, [](char letter) { return letter == ' ' || letter == '-' || letter == '.'; }, '_');
    if (!language::isName(name)) name = asciiName(name);
    return isReservedComponentName(name) ? name + "Node" : name;
}

std::vector<Block> readBlocks(const std::vector<SourcePtr>& sources, const Limits& limits, Diagnostics& diagnostics) {
    std::vector<Block> blocks;
    language::Reading reading(limits);
    Names taken;
    for (const SourcePtr& source : sources) {
        std::vector<SourceRange> texts = findBlocks(source);
        if (texts.empty() && isBareProgram(source->text)) texts.push_back({source, 0, source->text.size()});
        if (texts.empty())
            diagnostics.push_back({Severity::Note, {source, 0, 0}, "this file has no program, and is skipped"});
        for (const SourceRange& text : texts) {
            if (blocks.size() == limits.sizeOf(Limit::Nodes)) {
                addError(diagnostics, {source, text.begin, text.begin}, limits.tooManyNodes());
                return {};
            }
            blocks.push_back(parseBlock(text, reading, diagnostics));
            blocks.back().name = takeFreshName(componentNameFor(source->path), taken);
        }
    }
    if (blocks.empty()) addError(diagnostics, {}, "there is no `datalog!` block to import, and no rule");
    return blocks;
}

class ComponentImporter {
public:
    ComponentImporter(const Block& block, const Wiring& wiring, const Tables& tables, Draft& draft)
        : block_(block), wiring_(wiring), tables_(tables), draft_(draft) {}

    void write(std::optional<int> instances) {
        draft_.startComponent(block_.name, instances.value_or(1));
        if (!instances) {
            draft_.warn(block_.range, fmt::format("the deployment says how many of `{}` there are; until you write a "
                                                  "number after its name, there is one",
                                                  block_.name));
        }
        for (const auto& [end, name] : wiring_.newNames) {
            if (end.block != &block_) continue;
            const auto& uses = block_.derived.contains(end.name) ? block_.derived : block_.read;
            draft_.warn(uses.contains(end.name) ? uses.at(end.name).front().range : block_.range,
                        fmt::format("`{}` is called `{}` here, since a channel has its name", end.name, name));
        }
        for (const Statement& statement : block_.statements)
            std::visit([this](const auto& one) { add(one); }, statement);
        for (const auto& [sender, route] : wiring_.routes) {
            if (route.needsBridge && route.receiver->block == &block_) addBridge(sender, route);
        }
        draft_.addLines(block_.closingComments);
    }

private:
    void declare(DeclarationKind kind, const Port& port, const std::string& warning) {
        draft_.addLines(port.comments.before);
        draft_.warn(port.range, warning);
        Declaration declaration{kind, wiring_.nameOf({&block_, port.name})};
        if (kind == DeclarationKind::Input) declaration.attributes = block_.attributesOf(port.name);
        declaration.period = assumedPeriod;
        declaration.comments.after = port.comments.after;
        declaration.range = port.range;
        draft_.add(std::move(declaration));
    }

    void add(const Port& port) {
        const End end{&block_, port.name};
        const bool isFirst = declared_.emplace(port.kind, port.name).second;
        if (tables_.has(port)) return tables_.writeInPlace(port, draft_);
        if (port.kind == PortKind::Output) return addSink(port, isFirst);
        if (isFirst && wiring_.clientInputs.contains(end)) {
            return declare(DeclarationKind::Input, port,
                           fmt::format("no component sends `{0}`, so it comes from clients; if one does, connect "
                                       "`SENT={0}`",
                                       port.name));
        }
        if (isFirst && isTimer(port, block_)) {
            return declare(DeclarationKind::Timer, port,
                           fmt::format("Rust sets the period of `{}`; it is {} s until you change it", port.name,
                                       assumedPeriod.count()));
        }
        const auto arrives = [&](const auto& entry) { return entry.second.receiver == end; };
        if (port.kind != PortKind::Async ||
            !(block_.sent.contains(port.name) || std::ranges::any_of(wiring_.routes, arrives)))
            return draft_.leaveOut(port.range, port.comments, fmt::format("no rule uses this `{}`", port.name));
        draft_.addComments(port.comments);
    }

    void addSink(const Port& port, bool isFirst) {
        const std::string code = squeezed(port.snippets.front());
        const auto mentions = [&](const char* word) { return code.find(word) != std::string::npos; };
        const bool writes = std::ranges::any_of(std::array{"write", "flush", "file", "File", "sync", "sink"}, mentions);
        if (!block_.holds(port.name))
            return draft_.leaveOut(port.range, port.comments, fmt::format("no rule derives `{}`", port.name));
        if (!writes || (!isFirst && logged_.contains(port.name))) {
            return draft_.leaveOut(port.range, port.comments,
                                   fmt::format("Rust takes the facts of `{}`, which here go nowhere", port.name));
        }
        logged_.insert(port.name);
        declare(DeclarationKind::Log, port,
                fmt::format("Rust seems to write `{}` to a file, so it is taken for a log", port.name));
    }

    void add(Rule rule) {
        draft_.addLines(std::exchange(rule.comments.before, {}));
        for (const auto& [end, name] : wiring_.newNames) {
            if (end.block == &block_) renameRelation(rule, end.name, name);
        }
        for (const Term& argument : rule.head.arguments) {
            const auto* aggregate = argument.as<Aggregate>();
            if (!aggregate || (aggregate->kind != AggregateKind::Choose && aggregate->kind != AggregateKind::Index))
                continue;
            draft_.warn(argument.range,
                        fmt::format("in Hydroflow `{}` goes by arrival, and here by the order of values",
                                    language::spell(aggregateNames, aggregate->kind)));
        }
        tables_.readOwnRows(rule);
        if (rule.destination) address(rule);
        draft_.add(std::move(rule));
    }

    /// Looks up the node that has the destination's number.
    void address(Rule& rule) {
        const End sender{&block_, rule.head.name};
        const Route& route = wiring_.routes.at(sender);
        if (explained_.insert(sender.name).second) explain(sender, route, rule);
        Names taken = variablesOf(rule);
        const Term node = makeVariable(takeFreshName("to", taken));
        rule.body.emplace_back(makeList(route.receiver ? route.receiver->block->name : std::string(clientName), node));
        rule.body.emplace_back(makeBuiltIn(BuiltIn::Instance, {node, *rule.destination}));
        rule.destination = node;
        rule.head.name = route.relation;
    }

    void explain(const End& sender, const Route& route, const Rule& rule) {
        if (!route.receiver) {
            draft_.warn(rule.head.range, fmt::format("no component receives `{0}`, so it goes to clients; if one does, "
                                                     "connect `{0}=RECEIVED`",
                                                     sender.name));
            draft_.add(
                Declaration{DeclarationKind::Output, route.relation, attributesFor({&rule.head}), {}, {}, rule.range});
        } else if (!route.alternatives.empty()) {
            const End& other = route.alternatives.front();
            draft_.warn(rule.head.range, fmt::format("`{}` is taken to go to {}; for {}, connect `{}.{}={}.{}`",
                                                     sender.name, describe(*route.receiver), describe(other),
                                                     block_.name, sender.name, other.block->name, other.name));
        }
        if (route.relation != sender.name)
            draft_.remark(fmt::format("`{}` is sent as `{}`.", sender.name, route.relation));
    }

    void addBridge(const End& sender, const Route& route) {
        Bridge bridge = bridgeFor(sender, route, wiring_.nameOf(*route.receiver));
        const Atom& head = sender.block->sent.at(sender.name).front();
        const bool adds = head.arguments.size() < bridge.rule.head.arguments.size();
        draft_.addBlankLine();
        draft_.warn(
            head.range,
            fmt::format("{} has {} and {} has {}, so a placeholder rule {} {}{}, and matches the others {}",
                        describe(sender), counted(head.arguments.size(), "attribute"), describe(*route.receiver),
                        bridge.rule.head.arguments.size(), adds ? "puts 0 for" : "drops", quotedList(bridge.unmatched),
                        adds ? ", which Rust adds" : "",
                        bridge.isPlain ? "by name" : "by their order, which may be wrong"));
        bridge.rule.range = head.range;
        bridge.rule.comments.after = "# placeholder";
        draft_.add(std::move(bridge.rule));
    }

    const Block& block_;
    const Wiring& wiring_;
    const Tables& tables_;
    Draft& draft_;
    std::set<std::pair<PortKind, std::string>> declared_;
    Names logged_;
    Names explained_;
};

std::map<std::string, int> instancesOf(const std::vector<Block>& blocks, const ImportOptions& options,
                                       Diagnostics& diagnostics) {
    std::vector<std::string> names(blocks.size());
    std::ranges::transform(blocks, names.begin(), &Block::name);
    std::map<std::string, int> instances;
    for (const auto& [component, count] : options.instances) {
        instances[component] = count;
        if (std::ranges::count(names, component) == 0)
            addError(diagnostics, {}, fmt::format("there is no component `{}`, only {}", component, quotedList(names)));
    }
    return instances;
}

}  // namespace

Outcome<std::string> importSources(const std::vector<SourcePtr>& sources, const ImportOptions& options) {
    Diagnostics diagnostics;
    const std::vector<Block> blocks = readBlocks(sources, options.limits, diagnostics);
    if (hasErrors(diagnostics)) return {std::nullopt, std::move(diagnostics)};
    if (std::ranges::all_of(blocks, isOwnExport) && options.connections.empty() && options.instances.empty())
        return draftOfOwnExport(blocks).finish(std::move(diagnostics), options.limits);
    if (const auto own = std::ranges::find_if(blocks, isOwnExport); own != blocks.end()) {
        addError(diagnostics, own->range,
                 "Perdix exported this block, whose comments give its instances and channels; import its file alone, "
                 "with no options");
    }

    const Wiring wiring = wire(blocks, options.connections, diagnostics);
    const std::map<std::string, int> instances = instancesOf(blocks, options, diagnostics);
    if (hasErrors(diagnostics)) return {std::nullopt, std::move(diagnostics)};

    Draft draft;
    draft.remark(
        "Imported from Hydroflow's dialect. Each comment that starts with IMPORT wants a look. To simulate or "
        "run the program, add `.send` lines or a `.workload`.");
    draft.addBlankLine();
    const Tables tables(blocks, wiring, options.limits);
    tables.writeStatic(draft);
    for (const Block& block : blocks) {
        const auto count = instances.find(block.name);
        ComponentImporter(block, wiring, tables, draft)
            .write(count == instances.end() ? std::nullopt : std::optional(count->second));
    }
    return draft.finish(std::move(diagnostics), options.limits);
}

}  // namespace perdix::exchange::hydroflow
