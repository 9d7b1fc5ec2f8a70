#pragma once

#include <functional>

#include "widgets/exchange/graph_picture.h"
#include "widgets/layout/layout_process.h"

namespace perdix::widgets {

/// Lays a graph out, and then makes a picture of it.
class GraphDrawer : public QObject {
public:
    using Done = std::function<void(const Outcome<QByteArray>&)>;

    /// The folder holds `perdix-layout`.
    explicit GraphDrawer(const QString& programFolder);

    /// Drops any graph that is under way.
    void start(const Variant& variant, const Folding& folding, exchange::PictureFormat format, Done done);

private:
    LayoutProcess layout_;
    std::optional<Diagram> diagram_;
    exchange::PictureFormat format_ = exchange::PictureFormat::Svg;
    Done done_;
};

}  // namespace perdix::widgets
