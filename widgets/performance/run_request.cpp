#include "widgets/performance/run_request.h"

#include <QObject>
#include <algorithm>
#include <exception>
#include <iterator>

#include "core/language/load.h"
#include "widgets/common/guarded.h"
#include "widgets/common/text.h"
#include "widgets/document/wording.h"

namespace perdix::widgets {
namespace {

struct NamedPlace {
    QString name;
    rewrite::StepId place;
};

/// The baseline comes first, and the current variant last.
std::vector<NamedPlace> placesOf(const RunRequest& request) {
    const DocumentSnapshot& snapshot = *request.snapshot;
    const rewrite::StepTree& tree = snapshot.tree;
    std::vector<NamedPlace> places;
    places.push_back({snapshot.compares() ? baselineName(snapshot) : currentName(snapshot), tree.baseline});
    for (const rewrite::StepId id :
         request.scope == RunScope::AllVariants ? tree.ids() : std::vector<rewrite::StepId>()) {
        if (id == tree.current || id == tree.baseline) continue;
        if (id == rewrite::StepTree::root) {
            places.push_back({QObject::tr("Original"), id});
        } else if (!tree[id].name.empty()) {
            places.push_back({toQString(tree[id].name), id});
        } else if (tree.childrenOf(id).empty()) {
            places.push_back({withoutBackticks(titleOf(tree[id].chosen.step)), id});
        }
    }
    if (snapshot.compares()) {
        places.push_back({currentName(snapshot), tree.current});
    } else {
        places.front().place = tree.current;
    }
    return places;
}

QString unusedName(const QString& wanted, QStringList& used) {
    QString name = wanted;
    for (int number = 2; used.contains(name); ++number) name = QString("%1 (%2)").arg(wanted, QString::number(number));
    used << name;
    return name;
}

std::vector<ProgramPtr> enterVariants(const RunRequest& request, workspace::Run& run) {
    std::vector<ProgramPtr> programs;
    QStringList names;
    for (const auto& [wanted, place] : placesOf(request)) {
        const QString name = unusedName(wanted, names);
        const Variant variant = request.snapshot->variantAt(place);
        run.enter(name.toStdString(), variant);
        programs.push_back(variant.expanded());
        const std::size_t skipped = request.snapshot->tree.pathTo(place).size() - variant.steps().size();
        if (skipped > 0)
            run.notes.push_back(
                QObject::tr("%1 leaves out %2.").arg(name, countOf(skipped, "skipped step")).toStdString());
    }
    return programs;
}

/// With the nodes of each component together, in the order of the source.
LoadPoint inOrderOf(const Program& program, const LoadPoint& point) {
    LoadPoint ordered = point;
    ordered.nodes.clear();
    for (const Component& component : program.components) {
        std::ranges::copy_if(point.nodes, std::back_inserter(ordered.nodes),
                             [&](const NodeLoad& node) { return node.component == component.name; });
    }
    return ordered;
}

}  // namespace

QString RunRequest::title() const {
    QStringList names;
    for (const NamedPlace& place : placesOf(*this)) names << place.name;
    return joinedWithAnd(names);
}

workspace::Run measure(const RunRequest& request, const RunListener& listener, const std::stop_token& stop) {
    workspace::Run run{.source = request.snapshot->source->text, .included = request.snapshot->included};
    const auto notePoint = [&](Contender contender, const Measurement& measurement) {
        run.of(contender).measurement = measurement;
        listener.onMeasured(run);
    };
    const auto noteTimeline = [&](Contender contender, const Measurement& measurement) {
        if (listener.wantsTimeline()) listener.onTimeline({toQString(run.of(contender).name), measurement});
    };
    try {
        const std::vector<ProgramPtr> programs = enterVariants(request, run);
        listener.onMeasured(run);
        const auto result =
            compareAll(programs, request.settings, {listener.onProgress, notePoint, noteTimeline}, stop);
        run.end(result.status, result.diagnostics);
    } catch (const std::exception& error) {
        run.end(RunStatus::Failed, failure(toQString(error.what())));
    }
    return run;
}

// From the text that ran, which is all that a stored run has.
std::vector<MeasuredLoad> loadsOf(const workspace::Run& run) {
    std::vector<MeasuredLoad> loads;
    for (const workspace::Entrant& entrant : run.entrants) {
        const Measurement& measurement = entrant.measurement;
        const Outcome<ProgramPtr> ran = guarded([&] { return loadProgram(makeSource("run", entrant.program)); });
        if (!ran.value) continue;
        const auto program =
            std::make_shared<const MeasuredProgram>(toQString(entrant.name), toQString(entrant.program), *ran.value);
        for (const LoadPoint& point : measurement.points) {
            const bool peak = run.status == RunStatus::Finished && &point == measurement.peak();
            loads.push_back({.program = program,
                             .point = inOrderOf((*ran.value)->syntax, point),
                             .cpuShare = measurement.cpuShare,
                             .peak = peak,
                             .simulated = measurement.simulated.has_value(),
                             .compiled = measurement.compiled});
        }
    }
    return loads;
}

}  // namespace perdix::widgets
