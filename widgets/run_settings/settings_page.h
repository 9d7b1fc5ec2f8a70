#pragma once

#include <QWidget>

#include "core/language/syntax.h"
#include "core/measure/settings.h"

class QDoubleSpinBox;
class QFormLayout;

namespace perdix::widgets {

/// One tab of the run settings.
class SettingsPage : public QWidget {
    Q_OBJECT

public:
    SettingsPage();

    /// Writes its own part of the settings. The errors are for text that is no value at all.
    virtual Diagnostics readInto(BenchmarkSettings& settings) const = 0;

protected:
    QFormLayout& form() const { return *form_; }
    /// Its accessible name is its label.
    void addField(QWidget* field);
    void addNote(const QString& text);

private:
    QFormLayout* form_;
};

struct NumberForm {
    double most = 0;
    QString unit;
    int decimals = 1;
};

QDoubleSpinBox* makeNumberField(const QString& name, double value, const NumberForm& form);

SettingsPage* makeLoadPage(const BenchmarkSettings& settings);
/// The program, which may be null, supplies the names that are offered.
SettingsPage* makeFaultPage(const BenchmarkSettings& settings, const Program* program);
SettingsPage* makeHostPage(const HostSettings& hosts);

}  // namespace perdix::widgets
