#pragma once

#include <QDialog>

#include "core/language/syntax.h"
#include "core/measure/settings.h"

class QLabel;
class QTabWidget;

namespace perdix::widgets {

/// Edits the settings of a benchmark. It accepts only those that the core does.
class RunSettingsDialog : public QDialog {
    Q_OBJECT

public:
    /// The program, which may be null, supplies the names that are offered for faults.
    RunSettingsDialog(BenchmarkSettings settings, const Program* program, QWidget* parent);

    const BenchmarkSettings& settings() const { return settings_; }
    void accept() override;

private:
    /// Shows the page with the first error.
    Diagnostics readPages();

    BenchmarkSettings settings_;
    QTabWidget* pages_;
    QLabel* problem_;
};

}  // namespace perdix::widgets
