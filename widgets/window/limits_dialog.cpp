#include "widgets/window/limits_dialog.h"

#include <QDialog>
#include <QDialogButtonBox>
#include <QGridLayout>
#include <QLabel>
#include <QPushButton>
#include <QScrollArea>
#include <QSpinBox>

#include "core/language/limits.h"
#include "widgets/common/parts.h"
#include "widgets/common/text.h"
#include "widgets/help/help_window.h"

namespace perdix::widgets {
namespace {

constexpr QSize limitsSizeInLines(52, 39);

QSpinBox* addRow(QGridLayout* grid, const LimitInfo& info) {
    auto* field = new QSpinBox;
    field->setAccessibleName(toQString(info.name));
    field->setAccessibleDescription(toQString(info.meaning));
    field->setRange(1, info.highest);
    field->setGroupSeparatorShown(true);
    field->setAlignment(Qt::AlignRight);
    field->setValue(limitOf(info.limit));
    const int row = grid->rowCount();
    QLabel* name = makeLabel(TextRole::Body, codeMarkup(field->accessibleName()));
    name->setWordWrap(false);
    grid->addWidget(name, row, 0);
    grid->addWidget(field, row, 1);
    grid->addWidget(makeLabel(TextRole::Quiet, markup(field->accessibleDescription())), row, 2);
    return field;
}

}  // namespace

void askForLimits(QWidget* parent, std::function<void()> changed) {
    auto* dialog = new QDialog(parent);
    setHelpPage(dialog, "reference/limits.md");
    dialog->setAttribute(Qt::WA_DeleteOnClose);
    dialog->setWindowTitle(QObject::tr("Limits"));
    auto* grid = new QGridLayout;
    grid->setColumnStretch(2, 1);
    grid->setHorizontalSpacing(dialog->fontMetrics().height());
    auto* buttons =
        new QDialogButtonBox(QDialogButtonBox::Ok | QDialogButtonBox::Cancel | QDialogButtonBox::RestoreDefaults);
    for (const LimitInfo& info : allLimits()) {
        QSpinBox* field = addRow(grid, info);
        QObject::connect(buttons->button(QDialogButtonBox::RestoreDefaults), &QPushButton::clicked, field,
                         [field, &info] { field->setValue(info.usual); });
        QObject::connect(dialog, &QDialog::accepted, field, [field, &info] { setLimit(info.limit, field->value()); });
    }
    QBoxLayout* sheet = makeSheet();
    sheet->addLayout(grid);
    sheet->addStretch();
    auto* column = new QVBoxLayout(dialog);
    column->addWidget(makeLabel(
        TextRole::Body,
        markup(QObject::tr(
            "Past a limit, Perdix stops and names the place. Higher limits may take all the memory there is."))));
    column->addWidget(makeScrollArea(sheet->parentWidget()), 1);
    column->addWidget(buttons);
    QObject::connect(buttons, &QDialogButtonBox::accepted, dialog, &QDialog::accept);
    QObject::connect(buttons, &QDialogButtonBox::rejected, dialog, &QDialog::reject);
    QObject::connect(dialog, &QDialog::accepted, parent, std::move(changed));
    dialog->resize(limitsSizeInLines * dialog->fontMetrics().height());
    dialog->open();
}

}  // namespace perdix::widgets
