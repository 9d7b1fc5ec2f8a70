#include "widgets/plot/plot_file.h"

#include <QBuffer>
#include <QPdfWriter>
#include <QSvgGenerator>
#include <memory>

#include "widgets/plot/captions.h"
#include "widgets/plot/gain_chart.h"
#include "widgets/plot/series_chart.h"

namespace perdix::widgets {
namespace {

bool paintVectors(PlotSheet& chart, QPaintDevice& device) {
    QCPPainter painter;
    if (!painter.begin(&device)) return false;
    painter.setModes(QCPPainter::pmVectorized | QCPPainter::pmNonCosmetic);
    chart.toPainter(&painter, chart.width(), chart.height());
    return painter.end();
}

bool writePng(PlotSheet& chart, QIODevice& file) {
    constexpr double pixelsPerDot = 2;
    return chart.toPixmap(chart.width(), chart.height(), pixelsPerDot).save(&file, "PNG");
}

bool writePdf(PlotSheet& chart, QIODevice& file) {
    QPdfWriter writer(&file);
    writer.setResolution(chart.logicalDpiX());
    writer.setPageSize(QPageSize(QSizeF(chart.size()) / chart.logicalDpiX(), QPageSize::Inch));
    writer.setPageMargins({});
    return paintVectors(chart, writer);
}

bool writeSvg(PlotSheet& chart, QIODevice& file) {
    QSvgGenerator generator;
    generator.setOutputDevice(&file);
    generator.setTitle(chart.accessibleName());
    generator.setDescription(QObject::tr("Measured with Perdix"));
    generator.setResolution(chart.logicalDpiX());
    generator.setSize(chart.size());
    generator.setViewBox(QRect(QPoint(), chart.size()));
    return paintVectors(chart, generator);
}

template <class Sheet>
std::unique_ptr<Sheet> onPaper(std::unique_ptr<Sheet> sheet) {
    QPalette paper;
    paper.setColor(QPalette::Base, Qt::white);
    paper.setColor(QPalette::Text, Qt::black);
    sheet->setPalette(paper);
    sheet->setFont(QFont(sheet->font().family(), 10));
    sheet->resize(figureWidth, figureWidth);
    return sheet;
}

// The page grows with its words, so that no number of caveats squeezes the plot.
std::unique_ptr<PlotSheet> draw(const Figure& figure) {
    const QStringList notes = figure.notes + caveatNotes(figure.series);
    if (figure.kind == FigureKind::Gains) {
        auto chart = onPaper(std::make_unique<GainChart>());
        chart->setAccessibleName(QObject::tr("Gains in peak throughput"));
        chart->present(figure, notes);
        chart->resize(figureWidth, chart->textHeight() + chart->plotHeight());
        return chart;
    }
    constexpr int plotHeight = 480;
    auto chart = onPaper(SeriesChart::create(figure.kind));
    chart->present({figure.title, figure.series, notes});
    chart->resize(figureWidth, chart->textHeight() + plotHeight);
    return chart;
}

}  // namespace

Diagnostics saveFigure(const std::filesystem::path& path, const Figure& figure, const language::Paths& inputs) {
    const auto cannotWrite = [&](const std::string& cause) {
        return Diagnostics{{.message = "cannot write " + path.string() + ": " + cause}};
    };
    const auto write = language::hasSuffix(path, ".png")   ? writePng
                       : language::hasSuffix(path, ".pdf") ? writePdf
                       : language::hasSuffix(path, ".svg") ? writeSvg
                                                           : nullptr;
    if (!write) return cannotWrite("a plot's name must end in .png, .pdf or .svg");

    QBuffer picture;
    if (!picture.open(QIODevice::WriteOnly) || !write(*draw(figure), picture))
        return cannotWrite("it could not be drawn");
    return language::writeFile(path, picture.data().toStdString(), inputs);
}

QByteArray plotAsPng(const std::vector<PlotSeries>& series) {
    QBuffer png;
    writePng(*draw({.series = series}), png);
    return png.data();
}

}  // namespace perdix::widgets
