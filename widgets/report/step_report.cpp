#include "widgets/report/step_report.h"

#include <QObject>

#include "core/teaching/scenario_runs.h"
#include "widgets/common/guarded.h"
#include "widgets/common/text.h"
#include "widgets/dependencies/dependency_painter.h"
#include "widgets/document/wording.h"
#include "widgets/proof/tree_painter.h"
#include "widgets/trace/trace_picture.h"

namespace perdix::widgets {
namespace {

ReportPicture pictureFrom(const QString& caption, const Drawing& drawing) {
    return {caption, bytesOf(drawing, exchange::PictureFormat::Png), qRound(drawing.size.width())};
}

void addDependencies(std::vector<ReportPicture>& pictures, const Reasoning& reasoning) {
    const DependencyReport report = reportOn(reasoning.before(), reasoning.judgement->component, reasoning.judgement);
    const QString name = toQString(report.variant.folded().component(report.component).name);
    const QString caption = report.refusal        ? QObject::tr("What stands in the way in `%1`")
                            : report.keys.empty() ? QObject::tr("The dependencies of `%1` around the rules of the step")
                                                  : QObject::tr("The keys and dependencies of `%1`");
    if (const DependencyMap map(report); !map.boxes.empty())
        pictures.push_back(pictureFrom(caption.arg(name), drawingOf(map)));
}

Outcome<std::vector<ReportPicture>> picturesOf(const Reasoning& reasoning, const std::stop_token& stop) {
    const Outcome<std::vector<teaching::Figure>> found =
        reasoning.holds() ? figuresOf(reasoning, stop) : Outcome<std::vector<teaching::Figure>>();
    const std::vector<teaching::Figure> figures = found.value.value_or(std::vector<teaching::Figure>());
    std::vector<ReportPicture> pictures;
    pictures.reserve(figures.size() + 2);
    for (const teaching::Figure& figure : figures)
        pictures.push_back(pictureFrom(titleOf(figure) + ". " + toQString(figure.caption), drawingOf({figure})));
    addDependencies(pictures, reasoning);
    const std::optional<Variant>& after = reasoning.snapshot->stages[*reasoning.stage].variant;
    if (after && !after->folded().syntax.scenario.empty()) {
        const TracePtr run = teaching::shortRunOf(after->expanded(), stop);
        pictures.push_back(
            pictureFrom(QObject::tr("A run of the scenario after the step, up to its last new output"),
                        {{}, sizeOfTracePicture(run), [run](QPainter& painter) { paintTrace(painter, run); }}));
    }
    return {pictures, found.diagnostics};
}

}  // namespace

StepReport reportOnStep(const SnapshotPtr& snapshot, std::size_t stage, const std::stop_token& stop) {
    const Reasoning reasoning = reasonAboutStage(snapshot, stage);
    if (!reasoning.errors.empty()) return {reasoning};
    const Outcome<std::vector<ReportPicture>> pictures = guarded([&] { return picturesOf(reasoning, stop); });
    return {reasoning, pictures.value.value_or(std::vector<ReportPicture>()), reasonOf(pictures.diagnostics)};
}

}  // namespace perdix::widgets
