#include "widgets/plot/plot_file.h"

#include <QFileInfo>
#include <QPdfWriter>
#include <QSaveFile>
#include <QSvgGenerator>

#include "widgets/plot/captions.h"
#include "widgets/plot/chart.h"

namespace perdix {
namespace {

constexpr QSize figureSize(960, 600);

bool paintVectors(Chart& chart, QPaintDevice& device) {
    QCPPainter painter;
    if (!painter.begin(&device)) return false;
    painter.setModes(QCPPainter::pmVectorized | QCPPainter::pmNonCosmetic);
    chart.toPainter(&painter, figureSize.width(), figureSize.height());
    return painter.end();
}

bool writePng(Chart& chart, QIODevice& file) {
    constexpr double pixelsPerDot = 2;
    return chart.toPixmap(figureSize.width(), figureSize.height(), pixelsPerDot).save(&file, "PNG");
}

bool writePdf(Chart& chart, QIODevice& file) {
    QPdfWriter writer(&file);
    writer.setResolution(chart.logicalDpiX());
    writer.setPageSize(QPageSize(QSizeF(figureSize) / chart.logicalDpiX(), QPageSize::Inch));
    writer.setPageMargins({});
    return paintVectors(chart, writer);
}

bool writeSvg(Chart& chart, QIODevice& file) {
    QSvgGenerator generator;
    generator.setOutputDevice(&file);
    generator.setTitle(QObject::tr("Latency against throughput"));
    generator.setDescription(QObject::tr("Measured with Perdix"));
    generator.setResolution(chart.logicalDpiX());
    generator.setSize(figureSize);
    generator.setViewBox(QRect(QPoint(), figureSize));
    return paintVectors(chart, generator);
}

}  // namespace

QString savePlot(const QString& path, const QString& title, const std::vector<PlotSeries>& series) {
    const QString suffix = QFileInfo(path).suffix().toLower();
    const auto write = suffix == "png" ? writePng : suffix == "pdf" ? writePdf : suffix == "svg" ? writeSvg : nullptr;
    if (!write) return QObject::tr("cannot write %1: a plot's name must end in .png, .pdf or .svg").arg(path);

    Chart chart;
    QPalette paper;
    paper.setColor(QPalette::Base, Qt::white);
    paper.setColor(QPalette::Text, Qt::black);
    chart.setPalette(paper);
    chart.setFont(QFont(chart.font().family(), 10));
    chart.resize(figureSize);
    chart.present({title, series, caveatNotes(series)});

    QSaveFile file(path);
    if (file.open(QIODevice::WriteOnly) && write(chart, file) && file.commit()) return {};
    return QObject::tr("cannot write %1: %2").arg(path, file.errorString());
}

}  // namespace perdix
