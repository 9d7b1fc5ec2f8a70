#include "widgets/report/report_writer.h"

#include "core/language/files.h"
#include "widgets/common/guarded.h"
#include "widgets/common/text.h"
#include "widgets/exchange/graph_picture.h"
#include "widgets/plot/plot_file.h"

namespace perdix::widgets {

ReportWriter::ReportWriter(const QString& layoutProgram, QObject* parent) : QObject(parent), layout_(layoutProgram) {
    connect(&layout_, &LayoutProcess::finished, this, &ReportWriter::draw);
    connect(&layout_, &LayoutProcess::failed, this, [this](const QString& reason) {
        emit finished(path_, failure(tr("A graph could not be laid out. %1").arg(reason)));
    });
}

void ReportWriter::start(const QString& path, language::Paths inputs, const SnapshotPtr& snapshot,
                         const std::optional<workspace::StoredVerdict>& verdict, const RunRecord* run) {
    writing_.cancel();
    path_ = path;
    inputs_ = std::move(inputs);
    content_ = {snapshot, verdict};
    if (run != nullptr && run->hasPoints()) {
        content_.run = summarize(*run);
        content_.plot = ReportPicture{tr("Latency against throughput"), plotAsPng(seriesOf({run})), figureWidth};
    }
    waiting_.clear();
    addGraphs(snapshot->rewritten() ? tr("Before") : tr("Original"), snapshot->original);
    if (snapshot->rewritten()) addGraphs(tr("After"), snapshot->current);
    goOn();
}

void ReportWriter::addGraphs(const QString& name, const Variant& variant) {
    if (variant.folded().syntax.components.size() > 1)
        waiting_.push_back({tr("%1: components").arg(name), Diagram(variant, {Folding{.foldsMost = true}})});
    waiting_.push_back({tr("%1: relations").arg(name), Diagram(variant, {})});
}

void ReportWriter::goOn() {
    if (!waiting_.empty()) {
        const Diagram& next = waiting_.front().diagram;
        return layout_.start(next.layoutRequest(paperFor(next)));
    }
    if (const std::size_t stage = content_.steps.size(); stage < content_.snapshot->stages.size()) {
        return writing_.start([snapshot = content_.snapshot,
                               stage](const std::stop_token& stop) { return reportOnStep(snapshot, stage, stop); },
                              [this](const StepReport& step) {
                                  content_.steps.push_back(step);
                                  goOn();
                              });
    }
    writing_.start(
        [path = toPath(path_), inputs = inputs_, content = content_] {
            const Outcome<QString> html = guarded([&] { return Outcome<QString>{htmlOf(content)}; });
            return html.value ? language::writeFile(path, html.value->toStdString(), inputs) : html.diagnostics;
        },
        [this](const Diagnostics& errors) { emit finished(path_, errors); });
}

void ReportWriter::draw(const Layout& layout) {
    Graph& graph = waiting_.front();
    graph.diagram.place(layout);
    // Unlike SVG, it is the same in every browser, whatever fonts that has.
    const GraphPicture picture = pictureOf(graph.diagram, exchange::PictureFormat::Png);
    content_.graphs.push_back({graph.caption, picture.bytes, picture.width});
    waiting_.pop_front();
    goOn();
}

}  // namespace perdix::widgets
