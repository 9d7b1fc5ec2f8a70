#include "widgets/report/report_writer.h"

#include <QBuffer>
#include <QPainter>
#include <cmath>

#include "core/language/files.h"
#include "widgets/common/guarded.h"
#include "widgets/common/text.h"
#include "widgets/graph/diagram_painter.h"
#include "widgets/graph/legend.h"
#include "widgets/plot/plot_file.h"
#include "widgets/theme/theme.h"

namespace perdix {
namespace {

constexpr QSizeF overviewRoom(900, 450);
constexpr QSizeF detailRoom(960, 1200);
constexpr int margin = 12;
constexpr int narrowestLegend = 520;
constexpr double pixelsPerDot = 2;
constexpr double mostPixels = 24e6;

/// With its legend below. A picture is the same in every browser, whatever fonts that has.
ReportPicture pictureOf(const QString& caption, const Diagram& diagram) {
    const QSize graph = diagram.size.toSize().grownBy({margin, margin, margin, margin});
    Legend legend(Legend::Use::OnPaper);
    legend.explain(diagram);
    const int width = std::max(graph.width(), narrowestLegend);
    legend.resize(width, legend.heightForWidth(width));
    const QSizeF size(width, graph.height() + legend.height());
    const double scale = std::min(pixelsPerDot, std::sqrt(mostPixels / (size.width() * size.height())));

    QImage image((size * scale).toSize(), QImage::Format_RGB32);
    image.fill(colors().base);
    QPainter painter(&image);
    painter.setRenderHints(QPainter::Antialiasing | QPainter::TextAntialiasing);
    painter.scale(scale, scale);
    legend.render(&painter, {0, graph.height()});
    painter.translate(margin, margin);
    paintDiagram(painter, diagram, {QRectF({-margin, -margin}, QSizeF(graph))});
    painter.end();

    QBuffer png;
    image.save(&png, "PNG");
    return {caption, png.data(), width};
}

}  // namespace

ReportWriter::ReportWriter(const QString& layoutProgram, QObject* parent) : QObject(parent), layout_(layoutProgram) {
    connect(&layout_, &LayoutProcess::finished, this, &ReportWriter::draw);
    connect(&layout_, &LayoutProcess::failed, this, [this](const QString& reason) {
        emit finished(path_, failure(tr("A graph could not be laid out. %1").arg(reason)));
    });
}

void ReportWriter::start(const QString& path, const SnapshotPtr& snapshot, const std::optional<StoredVerdict>& verdict,
                         const RunRecord* run) {
    writing_.cancel();
    path_ = path;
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
        return layout_.start(next.layoutRequest(next.folding.foldsMost ? overviewRoom : detailRoom));
    }
    writing_.start(
        [path = toPath(path_), content = content_] {
            const Outcome<QString> html = guarded([&] { return Outcome<QString>{htmlOf(content)}; });
            return html.value ? writeFile(path, html.value->toStdString()) : html.diagnostics;
        },
        [this](const Diagnostics& errors) { emit finished(path_, errors); });
}

void ReportWriter::draw(const Layout& layout) {
    Graph& graph = waiting_.front();
    graph.diagram.place(layout);
    content_.graphs.push_back(pictureOf(graph.caption, graph.diagram));
    waiting_.pop_front();
    goOn();
}

}  // namespace perdix
