#include "widgets/theme/icons.h"

#include <QFile>
#include <QIconEngine>
#include <QPainter>
#include <QPixmapCache>
#include <QSvgRenderer>

namespace perdix::widgets {
namespace {

constexpr double disabledOpacity = 0.35;

const char* fileOf(Icon icon) {
    switch (icon) {
    case Icon::Open: return "open";
    case Icon::Samples: return "samples";
    case Icon::Save: return "save";
    case Icon::Undo: return "undo";
    case Icon::Redo: return "redo";
    case Icon::Run: return "run";
    case Icon::Stop: return "stop";
    case Icon::Export: return "export";
    case Icon::Contrast: return "contrast";
    case Icon::Maximise: return "maximise";
    case Icon::Restore: return "restore";
    case Icon::Close: return "close";
    case Icon::Question: return "question";
    case Icon::ZoomIn: return "zoom-in";
    case Icon::ZoomOut: return "zoom-out";
    case Icon::Fit: return "fit";
    case Icon::Fold: return "fold";
    case Icon::Machinery: return "machinery";
    case Icon::Remove: return "remove";
    case Icon::Holds: return "holds";
    case Icon::Fails: return "fails";
    case Icon::Warning: return "warning";
    case Icon::Info: return "info";
    case Icon::Program: return "program";
    case Icon::Pending: return "pending";
    case Icon::Up: return "up";
    case Icon::Expanded: return "expanded";
    case Icon::Collapsed: return "collapsed";
    case Icon::Simulate: return "simulate";
    case Icon::Verify: return "verify";
    case Icon::First: return "first";
    case Icon::Last: return "last";
    case Icon::Back: return "back";
    case Icon::Hold: return "hold";
    case Icon::Message: return "message";
    case Icon::Kept: return "kept";
    case Icon::Absent: return "absent";
    case Icon::Dot: return "dot";
    case Icon::Search: return "search";
    case Icon::Present: return "present";
    case Icon::Optimize: return "optimize";
    case Icon::Serve: return "serve";
    }
    return "";
}

class ThemedIcon : public QIconEngine {
public:
    ThemedIcon(Icon icon, QColor Colors::* color) : icon_(icon), color_(color) {}

    void paint(QPainter* painter, const QRect& rect, QIcon::Mode mode, QIcon::State state) override {
        painter->drawPixmap(rect, pixmap(rect.size() * painter->device()->devicePixelRatio(), mode, state));
    }

    QPixmap pixmap(const QSize& size, QIcon::Mode mode, QIcon::State /*state*/) override {
        const QString path = QString(":/icons/%1.svg").arg(fileOf(icon_));
        const QString colour = (colors().*color_).name();
        const QString key = QString("%1 %2 %3 %4 %5").arg(path, colour).arg(size.width()).arg(size.height()).arg(mode);
        QPixmap result;
        QFile file(path);
        if (size.isEmpty() || QPixmapCache::find(key, &result) || !file.open(QFile::ReadOnly)) return result;
        result = QPixmap(size);
        result.fill(Qt::transparent);
        QPainter painter(&result);
        if (mode == QIcon::Disabled) painter.setOpacity(disabledOpacity);
        QSvgRenderer(file.readAll().replace("currentColor", colour.toLatin1())).render(&painter, result.rect());
        painter.end();
        QPixmapCache::insert(key, result);
        return result;
    }

    QIconEngine* clone() const override { return new ThemedIcon(icon_, color_); }

private:
    Icon icon_;
    QColor Colors::* color_;
};

}  // namespace

QIcon iconOf(Icon icon, QColor Colors::* color) {
    return QIcon(new ThemedIcon(icon, color));
}

}  // namespace perdix::widgets
