#include "widgets/performance/node_bars.h"

#include <QKeyEvent>
#include <QPainter>
#include <QToolTip>
#include <algorithm>
#include <array>
#include <cmath>
#include <span>
#include <utility>

#include "core/measure/figure_text.h"
#include "widgets/common/text.h"
#include "widgets/document/document.h"
#include "widgets/document/selection.h"

namespace perdix::widgets {
namespace {

constexpr double margin = 8;
constexpr double rowPadding = 2;
/// From one bar to the next.
constexpr int leastPitch = 2;
constexpr int mostPitch = 18;
constexpr double widestLabel = 150;
constexpr double swatch = 10;

struct CpuPart {
    QString name;
    Seconds CpuSplit::* time;
    QColor color;
    /// Hatched, so that no two neighbours differ in hue alone.
    bool hatched = false;
};

/// In the order in which they stand in every bar.
std::array<CpuPart, 4> cpuParts() {
    return {{{NodeBars::tr("rules"), &CpuSplit::rules, colors().bad},
             {NodeBars::tr("receiving"), &CpuSplit::receiving, blend(colors().base, colors().notice, 0.45)},
             {NodeBars::tr("system calls"), &CpuSplit::system, colors().quiet, true},
             {NodeBars::tr("other work"), &CpuSplit::other, blend(colors().base, colors().quiet, 0.35)}}};
}

void paintPart(QPainter& painter, const QRectF& bounds, const CpuPart& part) {
    painter.fillRect(bounds, part.color);
    if (part.hatched) painter.fillRect(bounds, QBrush(colors().base, Qt::BDiagPattern));
}

QFont boldOf(QFont font) {
    font.setBold(true);
    return font;
}

double gapAt(double pitch) {
    constexpr double roomy = 7;
    return pitch >= roomy ? 2 : pitch > leastPitch ? 1 : 0;
}

double heightOfRow(std::size_t bars, int pitch, double line) {
    return std::max(line, static_cast<double>(bars) * pitch) + 2 * rowPadding;
}

}  // namespace

NodeBars::NodeBars(const Document& document, Selection& selection) : document_(document), selection_(selection) {
    setAccessibleName(tr("Load of each node"));
    setFocusPolicy(Qt::StrongFocus);
    connect(&selection, &Selection::emphasisChanged, this, qOverload<>(&QWidget::update));
    connect(&document, &Document::evaluated, this, qOverload<>(&QWidget::update));
}

void NodeBars::setLoad(std::optional<MeasuredLoad> load) {
    load_ = std::move(load);
    groups_.clear();
    current_.reset();
    QStringList lines;
    for (std::size_t index = 0; load_ && index < load_->point.nodes.size(); ++index) {
        const NodeLoad& node = load_->point.nodes[index];
        const QString name = toQString(node.component);
        if (groups_.empty() || groups_.back().name != name) groups_.push_back({name, index});
        ++groups_.back().count;
        lines << tr("%1: %2 busy").arg(toQString(node.node), toQString(measure::formatPercent(load_->busyness(node))));
    }
    setAccessibleDescription(lines.join('\n'));
    updateGeometry();
    update();
}

QString NodeBars::summary() const {
    const NodeLoad* busiest = load_ ? load_->point.busiestNode() : nullptr;
    if (busiest == nullptr) return {};
    QString text = tr("%1: `%2` is busiest, at %3 of its share.")
                       .arg(load_->title(), toQString(busiest->node),
                            toQString(measure::formatPercent(load_->busyness(*busiest))));
    if (const NodeProfile* profile = load_->profileOf(*busiest);
        profile != nullptr && profile->cpu.total() > Seconds()) {
        const CpuPart most =
            std::ranges::max(cpuParts(), {}, [&](const CpuPart& part) { return profile->cpu.*part.time; });
        text += tr(" %1 of its time goes to %2.")
                    .arg(toQString(measure::formatPercent(profile->cpu.*most.time / profile->cpu.total())), most.name);
    }
    return text;
}

QSize NodeBars::minimumSizeHint() const {
    const double line = fontMetrics().height();
    double height = 2 * (line + rowPadding) + margin;
    for (const Group& group : groups_) height += heightOfRow(group.count, leastPitch, line);
    return {qCeil(2 * widestLabel), qCeil(height)};
}

std::vector<QRectF> NodeBars::rows() const {
    const double line = fontMetrics().height();
    for (int pitch = mostPitch;; --pitch) {
        std::vector<QRectF> rows;
        double top = line + margin;
        for (const Group& group : groups_) {
            top += rows.emplace_back(0, top, width(), heightOfRow(group.count, pitch, line)).height();
        }
        if (pitch == leastPitch || top + line + 2 * rowPadding <= height()) return rows;
    }
}

double NodeBars::labelWidth() const {
    // The axis has its title in this column, beside its first mark.
    double widest = QFontMetricsF(font()).horizontalAdvance(tr("Share used") + toQString(measure::formatPercent(0)));
    for (const Group& group : groups_)
        widest = std::max(widest, QFontMetricsF(boldOf(font())).horizontalAdvance(group.name));
    return std::ceil(std::min(widest + 1, widestLabel));
}

QRectF NodeBars::trackIn(const QRectF& row, const Group& group, std::size_t node) const {
    const auto count = static_cast<double>(group.count);
    const double pitch = std::floor((row.height() - 2 * rowPadding) / count);
    const double top =
        std::round(row.center().y() - pitch * count / 2) + pitch * static_cast<double>(node - group.first);
    const double left = labelWidth() + 2 * margin;
    const double figure = QFontMetrics(boldOf(font())).horizontalAdvance("◂ 100%") + 2 * margin;
    return {left, top, row.width() - left - figure, pitch - gapAt(pitch)};
}

QRectF NodeBars::trackOf(std::size_t node) const {
    const auto group = std::ranges::find_if(groups_, [&](const Group& one) { return node < one.first + one.count; });
    return trackIn(rows()[group - groups_.begin()], *group, node);
}

std::optional<std::size_t> NodeBars::nodeAt(QPointF point) const {
    for (std::size_t index = 0; const QRectF& row : rows()) {
        const Group& group = groups_[index++];
        if (!row.contains(point)) continue;
        std::size_t node = group.first;
        while (node + 1 < group.first + group.count && trackIn(row, group, node + 1).top() <= point.y()) ++node;
        return node;
    }
    return std::nullopt;
}

const Variant* NodeBars::measuredVariant() const {
    const SnapshotPtr& snapshot = document_.snapshot();
    const bool same = load_ && document_.current() && snapshot->printed == load_->program->printed;
    return same ? &snapshot->current : nullptr;
}

std::optional<ComponentId> NodeBars::componentOf(std::size_t node) const {
    const Variant* variant = measuredVariant();
    if (variant == nullptr) return std::nullopt;
    return variant->foldedComponent(*variant->expanded()->syntax.findComponent(load_->point.nodes[node].component));
}

bool NodeBars::isSelected(const Group& group) const {
    return selection_.component() && componentOf(group.first) == selection_.component();
}

Seconds NodeBars::selectedTimeOf(const NodeProfile& profile) const {
    const Variant* variant = measuredVariant();
    return variant != nullptr ? optimize::timeInRules(*variant, profile, selection_.rules()) : Seconds();
}

QString NodeBars::describe(std::size_t index) const {
    const NodeLoad& node = load_->point.nodes[index];
    QStringList lines{tr("`%1` used %2 of its CPU share.")
                          .arg(toQString(node.node), toQString(measure::formatPercent(load_->busyness(node))))};
    if (const NodeProfile* profile = load_->profileOf(node)) {
        const auto time = [&](Seconds total) { return formatTime(Seconds(load_->perCommand(total.count()))); };
        const auto amount = [&](std::uint64_t total) {
            return formatAmount(load_->perCommand(static_cast<double>(total)));
        };
        lines << QString() << tr("For each command that any node answered, %1:").arg(time(profile->cpu.total()));
        for (const CpuPart& part : cpuParts()) lines << tr("• %1: %2").arg(part.name, time(profile->cpu.*part.time));
        if (const Seconds selected = selectedTimeOf(*profile); selected > Seconds()) {
            lines << tr("The selected rules take %1.").arg(time(selected));
        }
        lines << tr("%1 ticks, %2 reads, %3 writes and %4 flushes of the log.")
                     .arg(amount(profile->ticks), amount(profile->reads), amount(profile->writes),
                          amount(profile->logFlushes));
    }
    lines << QString() << load_->caption();
    return markup(lines.join('\n'));
}

void NodeBars::select(std::size_t node) {
    const auto group = std::ranges::find_if(groups_, [&](const Group& one) { return node < one.first + one.count; });
    current_ = group - groups_.begin();
    if (const std::optional<ComponentId> component = componentOf(node)) selection_.selectComponent(*component);
}

bool NodeBars::event(QEvent* event) {
    if (event->type() != QEvent::ToolTip) return QWidget::event(event);
    const auto* help = static_cast<QHelpEvent*>(event);
    const std::optional<std::size_t> node = nodeAt(help->pos());
    QToolTip::showText(help->globalPos(), node ? describe(*node) : QString(), this);
    return true;
}

void NodeBars::mousePressEvent(QMouseEvent* event) {
    if (const std::optional<std::size_t> node = nodeAt(event->position())) select(*node);
}

void NodeBars::keyPressEvent(QKeyEvent* event) {
    if (groups_.empty() || (event->key() != Qt::Key_Down && event->key() != Qt::Key_Up)) {
        QWidget::keyPressEvent(event);
        return;
    }
    const std::size_t step = event->key() == Qt::Key_Down ? 1 : groups_.size() - 1;
    select(groups_[current_ ? (*current_ + step) % groups_.size() : 0].first);
}

void NodeBars::paintEvent(QPaintEvent* /*event*/) {
    QPainter painter(this);
    painter.fillRect(rect(), colors().base);
    if (groups_.empty()) return;
    const std::vector<QRectF> places = rows();
    for (std::size_t index = 0; const Group& group : groups_) {
        const QRectF& row = places[index];
        if (index++ % 2 == 1) painter.fillRect(row, colors().surface);
        if (isSelected(group)) {
            painter.fillRect(row, colors().accentFill);
            painter.fillRect(QRectF(row.topLeft(), QSizeF(3, row.height())), colors().accent);
        }
    }
    paintKey(painter);
    paintAxis(painter, places);
    for (std::size_t index = 0; const Group& group : groups_) {
        const QRectF& row = places[index++];
        paintLabels(painter, row, group);
        for (std::size_t node = group.first; node < group.first + group.count; ++node) {
            paintBar(painter, trackIn(row, group, node), load_->point.nodes[node]);
        }
    }
}

void NodeBars::paintKey(QPainter& painter) const {
    QRectF room(margin, margin / 2, width(), fontMetrics().height());
    const auto add = [&](const CpuPart& part) {
        paintPart(painter, {room.left(), std::round(room.center().y() - swatch / 2), swatch, swatch}, part);
        room.setLeft(room.left() + swatch + 3);
        painter.drawText(room, Qt::AlignVCenter, part.name);
        room.setLeft(room.left() + fontMetrics().horizontalAdvance(part.name) + margin);
    };
    painter.setPen(colors().quiet);
    if (measuredVariant() != nullptr && !selection_.rules().empty()) add({tr("selected"), nullptr, colors().accent});
    for (const CpuPart& part : cpuParts()) add(part);
}

void NodeBars::paintAxis(QPainter& painter, const std::vector<QRectF>& rows) const {
    const QRectF track = trackOf(0);
    const double foot = rows.back().bottom();
    for (const double mark : {0.0, 0.5, 1.0}) {
        const double x = std::round(track.left() + track.width() * mark);
        painter.setPen(mark < 1 ? QPen(colors().border) : QPen(colors().quiet, 1, Qt::DashLine));
        painter.drawLine(QLineF(x, rows.front().top(), x, foot));
        painter.setPen(colors().quiet);
        painter.drawText(QRectF(x, foot + 1, 0, 0), Qt::AlignHCenter | Qt::AlignTop | Qt::TextDontClip,
                         toQString(measure::formatPercent(mark)));
    }
    painter.drawText(QRectF(margin, foot + 1, 0, 0), Qt::AlignTop | Qt::TextDontClip, tr("Share used"));
}

/// The name, and the figure of the group's busiest node. The busiest of all is bold, and pointed at.
void NodeBars::paintLabels(QPainter& painter, const QRectF& row, const Group& group) const {
    const auto nodes = std::span(load_->point.nodes).subspan(group.first, group.count);
    const NodeLoad& busiest = *std::ranges::max_element(nodes, {}, &NodeLoad::cpu);
    const bool bottleneck = &busiest == load_->point.busiestNode();
    painter.setFont(bottleneck ? boldOf(font()) : font());
    painter.setPen(bottleneck ? colors().bad : colors().text);
    const QRectF text = row.adjusted(margin, 0, -margin, 0);
    painter.drawText(text, Qt::AlignVCenter,
                     painter.fontMetrics().elidedText(group.name, Qt::ElideMiddle, qCeil(labelWidth())));
    painter.drawText(text, Qt::AlignVCenter | Qt::AlignRight,
                     (bottleneck ? "◂ " : "") + toQString(measure::formatPercent(load_->busyness(busiest))));
}

void NodeBars::paintBar(QPainter& painter, const QRectF& track, const NodeLoad& node) const {
    // An idle node has no bar, but must not seem to be missing.
    painter.fillRect(QRectF(track.left() - 3, track.top(), 2, track.height()), colors().quiet);
    const double length = track.width() * load_->busyness(node);
    const NodeProfile* profile = load_->profileOf(node);
    if (profile == nullptr || profile->cpu.total() <= Seconds()) {
        painter.setPen(colors().quiet);
        painter.drawRect(QRectF(track.topLeft(), QSizeF(length, track.height() - 1)));
        return;
    }
    const auto piece = [&](Seconds from, Seconds to) {
        const auto at = [&](Seconds time) { return std::round(track.left() + length * (time / profile->cpu.total())); };
        return QRectF(at(from), track.top(), at(to) - at(from), track.height());
    };
    Seconds before{};
    for (const CpuPart& part : cpuParts()) {
        paintPart(painter, piece(before, before + profile->cpu.*part.time), part);
        before += profile->cpu.*part.time;
    }
    if (const Seconds selected = selectedTimeOf(*profile); selected > Seconds()) {
        const QRectF own = piece({}, selected);
        painter.fillRect(own.adjusted(0, 0, 1, 0), colors().base);
        painter.fillRect(own, colors().accent);
    }
}

}  // namespace perdix::widgets
