#pragma once

#include <QDialog>

#include "core/cluster/settings.h"

class QCheckBox;
class QDoubleSpinBox;
class QLabel;
class QLineEdit;
class QSpinBox;

namespace perdix {

/// Edits the settings of a benchmark. It accepts only those that the core does.
class RunSettingsDialog : public QDialog {
    Q_OBJECT

public:
    RunSettingsDialog(BenchmarkSettings settings, QWidget* parent);

    const BenchmarkSettings& settings() const { return settings_; }
    void accept() override;

private:
    Diagnostics readFields();

    BenchmarkSettings settings_;
    QLineEdit* clients_;
    QDoubleSpinBox* duration_;
    QDoubleSpinBox* warmup_;
    QSpinBox* repeats_;
    QDoubleSpinBox* cpuPercent_;
    QCheckBox* writeLogs_;
    QLabel* problem_;
};

}  // namespace perdix
