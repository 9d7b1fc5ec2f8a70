// Whatever can be painted, as a PNG, SVG or PDF file.
#pragma once

#include <QByteArray>
#include <QSizeF>
#include <QString>
#include <functional>

#include "core/exchange/export.h"

class QPainter;
class QWidget;

namespace perdix::widgets {

class Document;

struct Drawing {
    QString title;
    QSizeF size;
    /// It may be called on any thread, so it must own all that it paints.
    std::function<void(QPainter&)> paint;
};

/// On the background of the current theme. A PNG has two pixels for each dot, unless that makes it huge.
QByteArray bytesOf(const Drawing& drawing, exchange::PictureFormat format);

/// Asks for a path, whose suffix decides the format, writes the file in the background, and tells the user if that
/// fails. `ending` follows the program's name in the path that is suggested.
void exportDrawing(QWidget* parent, const Document& document, const QString& ending, const Drawing& drawing);

}  // namespace perdix::widgets
