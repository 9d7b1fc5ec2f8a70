#include "widgets/report/picture.h"

#include <QBuffer>
#include <QFileInfo>
#include <QImage>
#include <QPainter>
#include <QPdfWriter>
#include <QSvgGenerator>
#include <QWidget>
#include <algorithm>
#include <cmath>

#include "core/language/files.h"
#include "widgets/common/dialogs.h"
#include "widgets/common/latest_job.h"
#include "widgets/common/text.h"
#include "widgets/document/document.h"
#include "widgets/theme/theme.h"

namespace perdix::widgets {
namespace {

void paintOn(QPaintDevice& device, const Drawing& drawing, double scale) {
    QPainter painter(&device);
    painter.setRenderHints(QPainter::Antialiasing | QPainter::TextAntialiasing);
    painter.scale(scale, scale);
    painter.fillRect(QRectF({}, drawing.size), colors().base);
    drawing.paint(painter);
}

/// Texts were measured for the screen, so a file must have its resolution.
int dotsPerInch() {
    return QImage(1, 1, QImage::Format_RGB32).logicalDpiX();
}

void writeAsPng(QIODevice& file, const Drawing& drawing) {
    constexpr double sharp = 2;
    constexpr double largestImage = 24e6;
    // QPainter draws nothing beyond it.
    constexpr double longestEdge = 32000;
    const QSizeF dots = drawing.size;
    const double scale = std::min({sharp, std::sqrt(largestImage / (dots.width() * dots.height())),
                                   longestEdge / std::max(dots.width(), dots.height())});
    QImage image((dots * scale).toSize(), QImage::Format_RGB32);
    image.fill(colors().base);
    paintOn(image, drawing, scale);
    image.save(&file, "PNG");
}

void writeAsSvg(QIODevice& file, const Drawing& drawing) {
    QSvgGenerator generator;
    generator.setOutputDevice(&file);
    generator.setTitle(drawing.title);
    generator.setDescription(QObject::tr("Drawn by Perdix"));
    generator.setResolution(dotsPerInch());
    generator.setSize(drawing.size.toSize());
    generator.setViewBox(QRectF({}, drawing.size));
    paintOn(generator, drawing, 1);
}

void writeAsPdf(QIODevice& file, const Drawing& drawing) {
    QPdfWriter writer(&file);
    writer.setTitle(drawing.title);
    writer.setResolution(dotsPerInch());
    writer.setPageSize(QPageSize(drawing.size / dotsPerInch(), QPageSize::Inch, {}, QPageSize::ExactMatch));
    writer.setPageMargins({});
    paintOn(writer, drawing, 1);
}

Diagnostics writeDrawing(const QString& path, const Drawing& drawing, const language::Paths& inputs) {
    for (const auto& [format, suffix] : exchange::pictureSpellings) {
        if (language::hasSuffix(toPath(path), '.' + std::string(suffix)))
            return language::writeFile(toPath(path), bytesOf(drawing, format).toStdString(), inputs);
    }
    return failure(QObject::tr("The name must end in .png, .svg or .pdf."));
}

}  // namespace

QByteArray bytesOf(const Drawing& drawing, exchange::PictureFormat format) {
    QBuffer file;
    file.open(QIODevice::WriteOnly);
    switch (format) {
    case exchange::PictureFormat::Svg: writeAsSvg(file, drawing); break;
    case exchange::PictureFormat::Pdf: writeAsPdf(file, drawing); break;
    case exchange::PictureFormat::Png: writeAsPng(file, drawing); break;
    }
    return file.data();
}

void exportDrawing(QWidget* parent, const Document& document, const QString& ending, const Drawing& drawing) {
    const FileQuestion question{QObject::tr("Export as PNG, SVG or PDF"), QObject::tr("Pictures (*.png *.svg *.pdf)"),
                                document.pathWith(ending + ".png")};
    askToSave(parent, question, [parent, &document, drawing](const QString& path) {
        auto* writing = new LatestJob;
        writing->setParent(parent);
        writing->start([path, drawing, inputs = document.inputFiles()] { return writeDrawing(path, drawing, inputs); },
                       [parent, writing, name = QFileInfo(path).fileName()](const Diagnostics& errors) {
                           writing->deleteLater();
                           succeeded(parent, QObject::tr("%1 could not be exported.").arg(name), errors);
                       });
    });
}

}  // namespace perdix::widgets
