#include "widgets/source/parameter_bar.h"

#include <QGridLayout>
#include <QLabel>
#include <QResizeEvent>
#include <QScrollArea>
#include <algorithm>
#include <utility>

#include "widgets/common/parts.h"
#include "widgets/document/document.h"
#include "widgets/source/parameter_field.h"

namespace perdix::widgets {
namespace {

constexpr int margin = 6;
constexpr int gap = 4;
/// In characters. Between these, each field has room for the longest value.
constexpr qsizetype narrowestField = 7;
constexpr qsizetype widestField = 18;
/// More would take the room of the source, so the rest scroll.
constexpr int mostRows = 4;

}  // namespace

ParameterBar::ParameterBar(Document& document)
    : document_(document),
      grid_(new QGridLayout(new QWidget)),
      scroller_(makeScrollArea(grid_->parentWidget())),
      errors_(makeLabel(TextRole::Error)) {
    setAccessibleName(tr("Parameters"));
    setProperty("role", "parameters");
    setSizePolicy(QSizePolicy::Preferred, QSizePolicy::Maximum);
    grid_->setContentsMargins(margin, margin, margin, margin);
    grid_->setSpacing(gap);
    errors_->setContentsMargins(margin, 0, margin, margin);
    stack(this, {scroller_, errors_});
    connect(&document, &Document::wasReset, this, &ParameterBar::clear);
    connect(&document, &Document::evaluated, this, &ParameterBar::followDocument);
    followFont(this, [this] { arrange(); });
    clear();
}

void ParameterBar::resizeEvent(QResizeEvent* event) {
    QFrame::resizeEvent(event);
    if (event->size().width() != event->oldSize().width()) arrange();
}

// The fields stay while their names do, so that one keeps the focus and what was typed into it.
void ParameterBar::followDocument() {
    if (!document_.snapshot()) return;
    const std::vector<Parameter>& parameters = document_.snapshot()->original.folded().syntax.parameters;
    if (!std::ranges::equal(parameters, fields_, {}, &Parameter::name, &ParameterField::name)) {
        clear();
        for (const Parameter& parameter : parameters) {
            auto* field = fields_.emplace_back(new ParameterField(document_, parameter.name, grid_->parentWidget()));
            connect(field, &ParameterField::errorChanged, this, &ParameterBar::showErrors);
        }
    }
    for (std::size_t index = 0; index < fields_.size(); ++index) fields_[index]->follow(parameters[index]);
    arrange();
    setVisible(!fields_.empty());
}

void ParameterBar::clear() {
    qDeleteAll(std::exchange(fields_, {}));
    showErrors();
    hide();
}

void ParameterBar::arrange() {
    if (fields_.empty()) return;
    int nameWidth = 0;
    qsizetype characters = narrowestField;
    for (const ParameterField* field : fields_) {
        nameWidth = std::max(nameWidth, fontMetrics().horizontalAdvance(field->label()->text()));
        characters = std::max(characters, std::min(field->text().size() + 2, widestField));
    }
    const int wanted = nameWidth + (static_cast<int>(characters) * fontMetrics().horizontalAdvance('0')) + (4 * gap);
    const int columns = std::max(1, (width() - (2 * margin)) / wanted);
    while (const QLayoutItem* item = grid_->takeAt(0)) delete item;
    for (int column = 0; column < std::max(grid_->columnCount(), 2 * columns); ++column)
        grid_->setColumnStretch(column, column < 2 * columns ? column % 2 : 0);
    for (int index = 0; ParameterField * field : fields_) {
        field->label()->setIndent(index % columns == 0 ? 0 : 2 * gap);
        grid_->addWidget(field->label(), index / columns, 2 * (index % columns));
        grid_->addWidget(field, index / columns, (2 * (index % columns)) + 1);
        ++index;
    }
    const int rows = std::min(mostRows, (static_cast<int>(fields_.size()) + columns - 1) / columns);
    scroller_->setFixedHeight((rows * (fields_.front()->sizeHint().height() + gap)) - gap + (2 * margin));
}

void ParameterBar::showErrors() {
    QStringList errors;
    for (const ParameterField* field : fields_) {
        if (!field->error().isEmpty()) errors << field->error();
    }
    setMarkup(errors_, errors.join('\n'));
}

}  // namespace perdix::widgets
