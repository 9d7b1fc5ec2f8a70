#include "widgets/common/parts.h"

#include <QAction>
#include <QComboBox>
#include <QEvent>
#include <QLabel>
#include <QLineEdit>
#include <QPainter>
#include <QPushButton>
#include <QScrollArea>
#include <QSplitter>
#include <QToolButton>
#include <utility>

#include "widgets/common/text.h"
#include "widgets/common/wrapping_label.h"

namespace perdix::widgets {
namespace {

class FontFollower : public QObject {
public:
    FontFollower(QWidget* widget, std::function<void()> adapt) : QObject(widget), adapt_(std::move(adapt)) {}

    bool eventFilter(QObject* /*watched*/, QEvent* event) override {
        if (event->type() == QEvent::FontChange) adapt_();
        return false;
    }

private:
    std::function<void()> adapt_;
};

const char* styleNameOf(TextRole role) {
    switch (role) {
    case TextRole::Body: return "body";
    case TextRole::Quiet: return "quiet";
    case TextRole::Heading: return "heading";
    case TextRole::Figure: return "figure";
    case TextRole::Success: return "success";
    case TextRole::Caution: return "caution";
    case TextRole::Error: return "error";
    }
    return "";
}

void fill(QBoxLayout* layout, std::initializer_list<QWidget*> widgets) {
    for (QWidget* widget : widgets) {
        if (widget == nullptr) {
            layout->addStretch();
        } else {
            // A field that takes any width is there to fill its row.
            const bool fills = layout->direction() == QBoxLayout::LeftToRight &&
                               widget->sizePolicy().horizontalPolicy() == QSizePolicy::Ignored;
            layout->addWidget(widget, fills ? 1 : 0);
        }
    }
}

}  // namespace

QLabel* makeLabel(TextRole role, const QString& html) {
    auto* label = new WrappingLabel;
    label->setProperty("role", styleNameOf(role));
    label->setTextFormat(Qt::RichText);
    label->setWordWrap(true);
    label->setText(html);
    // A long name must not widen the pane.
    label->setMinimumWidth(1);
    return label;
}

void setMarkup(QLabel* label, const QString& text) {
    label->setText(text.isEmpty() ? text : markup(text));
    label->setVisible(!text.isEmpty());
}

QPushButton* makeButton(QAction* action, const QString& shortText) {
    auto* button = new QPushButton;
    const auto follow = [button, action, shortText] {
        const QString text = QString(action->text()).remove('&');
        button->setText(shortText.isEmpty() ? text : shortText);
        if (!shortText.isEmpty()) button->setAccessibleName(QString(text).remove(QChar(u'…')));
        button->setToolTip(action->toolTip());
        button->setEnabled(action->isEnabled());
    };
    follow();
    QObject::connect(action, &QAction::changed, button, follow);
    QObject::connect(button, &QPushButton::clicked, action, &QAction::trigger);
    return button;
}

QToolButton* makeToolButton(QAction* action) {
    auto* button = new QToolButton;
    button->setDefaultAction(action);
    button->setAutoRaise(true);
    if (action->icon().isNull()) button->setProperty("role", "framed");
    button->setFocusPolicy(Qt::TabFocus);
    return button;
}

PaneHeader::PaneHeader(const QString& title) : title_(new QLabel(title, this)) {
    setProperty("role", "paneHeader");
    setSizePolicy(QSizePolicy::Preferred, QSizePolicy::Fixed);
    title_->setProperty("role", styleNameOf(TextRole::Heading));
    title_->setContentsMargins(6, 0, 6, 0);
    title_->setVisible(!title.isEmpty());
    auto* row = new QHBoxLayout(this);
    row->setContentsMargins(4, 0, 6, 0);
    row->setSpacing(4);
    row->addWidget(title_);
}

PaneHeader* PaneHeader::atTopOf(const QWidget* pane) {
    const QLayoutItem* first = pane->layout() != nullptr ? pane->layout()->itemAt(0) : nullptr;
    return first != nullptr ? qobject_cast<PaneHeader*>(first->widget()) : nullptr;
}

void PaneHeader::becomeInset() {
    title_->hide();
    setProperty("role", "inset");
    setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Preferred);
    layout()->setContentsMargins({});
}

QWidget* makePaneHeader(const QString& title, std::initializer_list<QWidget*> widgets) {
    auto* header = new PaneHeader(title);
    fill(static_cast<QBoxLayout*>(header->layout()), widgets);
    return header;
}

void stack(QWidget* pane, std::initializer_list<QWidget*> widgets) {
    fill(makeColumn(pane, 0), widgets);
}

QWidget* sideBySide(std::initializer_list<QWidget*> widgets, int gap) {
    auto* row = new QWidget;
    QBoxLayout* layout = makeColumn(row, gap);
    layout->setDirection(QBoxLayout::LeftToRight);
    fill(layout, widgets);
    return row;
}

QBoxLayout* makeColumn(QWidget* widget, int gap) {
    auto* column = new QVBoxLayout(widget);
    column->setContentsMargins({});
    column->setSpacing(gap);
    return column;
}

QWidget* makeStrip(std::initializer_list<QWidget*> widgets) {
    QBoxLayout* row = makeSheet(QBoxLayout::LeftToRight);
    fill(row, widgets);
    return row->parentWidget();
}

QComboBox* makeEditableCombo(const QString& name, const QString& placeholder) {
    auto* combo = new QComboBox;
    combo->setAccessibleName(name);
    combo->setEditable(true);
    combo->setInsertPolicy(QComboBox::NoInsert);
    combo->setCompleter(nullptr);
    combo->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Fixed);
    combo->lineEdit()->setPlaceholderText(placeholder);
    return combo;
}

QLineEdit* makeFilterField(const QString& name, const QString& placeholder) {
    auto* field = new QLineEdit;
    field->setAccessibleName(name);
    field->setPlaceholderText(placeholder);
    field->setClearButtonEnabled(true);
    field->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Fixed);
    return field;
}

QBoxLayout* makeSheet(QBoxLayout::Direction direction) {
    auto* sheet = new QFrame;
    sheet->setProperty("role", "sheet");
    auto* layout = new QBoxLayout(direction, sheet);
    layout->setContentsMargins(9, 7, 9, 7);
    layout->setSpacing(6);
    return layout;
}

QScrollArea* makeScrollArea(QWidget* content) {
    auto* area = new QScrollArea;
    area->setFrameShape(QFrame::NoFrame);
    area->setWidgetResizable(true);
    area->setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
    area->setWidget(content);
    return area;
}

QSplitter* makeSplitter(Qt::Orientation orientation, std::initializer_list<std::pair<QWidget*, int>> parts) {
    auto* splitter = new QSplitter(orientation);
    splitter->setHandleWidth(1);
    splitter->setSizePolicy(QSizePolicy::Expanding, QSizePolicy::Expanding);
    splitter->setChildrenCollapsible(false);
    QList<int> sizes;
    for (const auto& [widget, size] : parts) {
        splitter->addWidget(widget);
        sizes << size;
    }
    splitter->setSizes(sizes);
    return splitter;
}

void followFont(QWidget* widget, std::function<void()> adapt) {
    adapt();
    widget->installEventFilter(new FontFollower(widget, std::move(adapt)));
}

void keepCharactersWide(QWidget* widget, int characters) {
    followFont(widget,
               [widget, characters] { widget->setFixedWidth(widget->fontMetrics().averageCharWidth() * characters); });
}

IconLabel::IconLabel(QIcon icon) : icon_(std::move(icon)) {
    followFont(this, [this] { setFixedSize(fontMetrics().height(), fontMetrics().height()); });
}

void IconLabel::paintEvent(QPaintEvent* /*event*/) {
    QPainter painter(this);
    icon_.paint(&painter, rect(), Qt::AlignCenter, isEnabled() ? QIcon::Normal : QIcon::Disabled);
}

Banner::Banner(Tone tone) : label_(makeLabel(TextRole::Body)) {
    setProperty("role", tone == Tone::Info ? "info" : tone == Tone::Warning ? "warning" : "danger");
    setSizePolicy(QSizePolicy::Preferred, QSizePolicy::Maximum);
    auto* row = new QHBoxLayout(this);
    row->setContentsMargins(10, 4, 6, 4);
    row->addWidget(label_, 1);
    hide();
}

void Banner::addButton(QWidget* button) {
    layout()->addWidget(button);
}

void Banner::setMessage(const QString& text) {
    label_->setText(markup(text));
    setAccessibleName(text);
    setVisible(!text.isEmpty());
}

}  // namespace perdix::widgets
