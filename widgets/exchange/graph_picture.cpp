#include "widgets/exchange/graph_picture.h"

#include <QBuffer>
#include <QPainter>
#include <QPdfWriter>
#include <QSvgGenerator>
#include <cmath>

#include "widgets/graph/diagram_painter.h"
#include "widgets/graph/legend.h"
#include "widgets/theme/theme.h"

namespace perdix::widgets {
namespace {

constexpr QSizeF overviewRoom(900, 450);
constexpr QSizeF detailRoom(960, 1200);
constexpr int margin = 12;
constexpr int narrowestLegend = 520;
constexpr double pixelsPerDot = 2;
constexpr double mostPixels = 24e6;
/// QPainter draws nothing beyond it.
constexpr double longestSide = 32000;

class Sheet {
public:
    explicit Sheet(const Diagram& diagram)
        : diagram_(diagram), graph_(diagram.size.toSize().grownBy({margin, margin, margin, margin})) {
        legend_.explain(diagram);
        const int width = std::max(graph_.width(), narrowestLegend);
        legend_.resize(width, legend_.heightForWidth(width));
    }

    QSize size() const { return {legend_.width(), graph_.height() + legend_.height()}; }

    void writePng(QIODevice& file) const {
        const QSizeF dots = size();
        const double scale = std::min({pixelsPerDot, std::sqrt(mostPixels / (dots.width() * dots.height())),
                                       longestSide / std::max(dots.width(), dots.height())});
        QImage image((dots * scale).toSize(), QImage::Format_RGB32);
        image.fill(colors().base);
        paint(image, scale);
        image.save(&file, "PNG");
    }

    void writeSvg(QIODevice& file) const {
        QSvgGenerator generator;
        generator.setOutputDevice(&file);
        generator.setTitle(QObject::tr("Dataflow"));
        generator.setDescription(QObject::tr("Drawn by Perdix"));
        generator.setResolution(legend_.logicalDpiX());
        generator.setSize(size());
        generator.setViewBox(QRect({}, size()));
        paint(generator, 1);
    }

    void writePdf(QIODevice& file) const {
        QPdfWriter writer(&file);
        writer.setResolution(legend_.logicalDpiX());
        writer.setPageSize(
            QPageSize(QSizeF(size()) / legend_.logicalDpiX(), QPageSize::Inch, {}, QPageSize::ExactMatch));
        writer.setPageMargins({});
        paint(writer, 1);
    }

private:
    void paint(QPaintDevice& device, double scale) const {
        QPainter painter(&device);
        painter.setRenderHints(QPainter::Antialiasing | QPainter::TextAntialiasing);
        painter.scale(scale, scale);
        painter.fillRect(QRect({}, size()), colors().base);
        painter.save();
        painter.translate(0, graph_.height());
        legend_.paint(painter);
        painter.restore();
        painter.translate(margin, margin);
        paintDiagram(painter, diagram_, {QRectF({-margin, -margin}, QSizeF(graph_))});
    }

    const Diagram& diagram_;
    QSize graph_;
    Legend legend_{Legend::Use::OnPaper};
};

}  // namespace

QSizeF paperFor(const Diagram& diagram) {
    return diagram.folding.foldsMost ? overviewRoom : detailRoom;
}

GraphPicture pictureOf(const Diagram& diagram, exchange::PictureFormat format) {
    const Sheet sheet(diagram);
    QBuffer file;
    file.open(QIODevice::WriteOnly);
    switch (format) {
    case exchange::PictureFormat::Svg: sheet.writeSvg(file); break;
    case exchange::PictureFormat::Pdf: sheet.writePdf(file); break;
    case exchange::PictureFormat::Png: sheet.writePng(file); break;
    }
    return {file.data(), sheet.size().width()};
}

}  // namespace perdix::widgets
