#include "widgets/exchange/graph_drawer.h"

#include <QDir>

#include "widgets/common/text.h"

namespace perdix::widgets {

GraphDrawer::GraphDrawer(const QString& programFolder) : layout_(QDir(programFolder).filePath("perdix-layout")) {
    connect(&layout_, &LayoutProcess::finished, this, [this](const Layout& layout) {
        diagram_->place(layout);
        done_({pictureOf(*diagram_, format_).bytes, {}});
    });
    connect(&layout_, &LayoutProcess::failed, this, [this](const QString& reason) {
        done_({std::nullopt, failure(tr("The graph could not be laid out. %1").arg(reason))});
    });
}

void GraphDrawer::start(const Variant& variant, const Folding& folding, exchange::PictureFormat format, Done done) {
    diagram_.emplace(variant, DiagramOptions{folding});
    format_ = format;
    done_ = std::move(done);
    layout_.start(diagram_->layoutRequest(paperFor(*diagram_)));
}

}  // namespace perdix::widgets
