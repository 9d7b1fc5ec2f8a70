#include "widgets/report/step_report.h"

#include <QObject>

#include "widgets/common/guarded.h"
#include "widgets/common/text.h"
#include "widgets/dependencies/dependency_painter.h"
#include "widgets/document/wording.h"
#include "widgets/proof/tree_painter.h"

namespace perdix::widgets {
namespace {

ReportPicture pictureFrom(const QString& caption, const Drawing& drawing) {
    return {caption, bytesOf(drawing, exchange::PictureFormat::Png), qRound(drawing.size.width())};
}

}  // namespace

StepReport reportOnStep(const SnapshotPtr& snapshot, std::size_t stage, const std::stop_token& stop) {
    StepReport report{reasonAboutStage(snapshot, stage)};
    const Reasoning& reasoning = report.reasoning;
    if (!reasoning.judgement) return report;
    report.dependencies =
        guarded([&] {
            return Outcome<DependencyReport>{
                reportOn(reasoning.before(), reasoning.judgement->component, reasoning.judgement), {}};
        }).value;
    if (!reasoning.holds()) return report;
    const Outcome<teaching::StepFigures> figures = figuresOf(reasoning, stop);
    report.figures = figures.value.value_or(teaching::StepFigures());
    report.problem = reasonOf(figures.diagnostics);
    return report;
}

std::vector<ReportPicture> picturesOf(const StepReport& step) {
    std::vector<ReportPicture> pictures;
    for (const teaching::Figure& figure : step.figures.figures)
        pictures.push_back(pictureFrom(titleOf(figure) + ". " + toQString(figure.caption), drawingOf({figure})));
    if (step.dependencies) {
        const DependencyReport& report = *step.dependencies;
        const QString name = toQString(report.variant.folded().component(report.component).name);
        const QString caption = report.refusal        ? QObject::tr("What stands in the way in `%1`")
                                : report.keys.empty() ? QObject::tr("The dependencies of `%1` before the step")
                                                      : QObject::tr("The keys and dependencies of `%1`");
        if (const DependencyMap map(report); !map.boxes.empty())
            pictures.push_back(pictureFrom(caption.arg(name), drawingOf(map)));
    }
    return pictures;
}

}  // namespace perdix::widgets
