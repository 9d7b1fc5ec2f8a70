#include "widgets/run_settings/run_settings_dialog.h"

#include <QDialogButtonBox>
#include <QLabel>
#include <QTabWidget>
#include <utility>

#include "widgets/common/parts.h"
#include "widgets/common/text.h"
#include "widgets/document/wording.h"
#include "widgets/help/help_window.h"
#include "widgets/run_settings/settings_page.h"

namespace perdix::widgets {

RunSettingsDialog::RunSettingsDialog(BenchmarkSettings settings, const Program* program, QWidget* parent)
    : QDialog(parent), settings_(std::move(settings)), pages_(new QTabWidget), problem_(makeLabel(TextRole::Error)) {
    setHelpPage(this, "guide/window.md#performance");
    setWindowTitle(tr("Run settings"));
    pages_->addTab(makeLoadPage(settings_), tr("Load"));
    pages_->addTab(makeFaultPage(settings_, program), tr("Faults"));
    pages_->addTab(makeHostPage(settings_.launch.hosts), tr("Machines"));
    constexpr int widthInCharacters = 76;
    keepCharactersWide(pages_, widthInCharacters);
    problem_->hide();

    auto* buttons = new QDialogButtonBox(QDialogButtonBox::Ok | QDialogButtonBox::Cancel);
    auto* column = new QVBoxLayout(this);
    for (QWidget* part : std::initializer_list<QWidget*>{pages_, problem_, buttons}) column->addWidget(part);
    column->setSizeConstraint(QLayout::SetFixedSize);
    connect(buttons, &QDialogButtonBox::accepted, this, &RunSettingsDialog::accept);
    connect(buttons, &QDialogButtonBox::rejected, this, &QDialog::reject);
}

void RunSettingsDialog::accept() {
    const Diagnostics errors = readPages();
    if (errors.empty()) {
        QDialog::accept();
        return;
    }
    problem_->setText(markup(reasonOf(errors)));
    problem_->show();
}

// Pages are read onto the usual settings, so that the first check to fail points at its page.
Diagnostics RunSettingsDialog::readPages() {
    BenchmarkSettings read{.launch = {settings_.launch.perdixBinary}};
    for (int index = 0; index < pages_->count(); ++index) {
        Diagnostics errors = static_cast<const SettingsPage*>(pages_->widget(index))->readInto(read);
        if (errors.empty()) errors = checkSettings(read);
        if (errors.empty()) continue;
        pages_->setCurrentIndex(index);
        return errors;
    }
    settings_ = std::move(read);
    return {};
}

}  // namespace perdix::widgets
