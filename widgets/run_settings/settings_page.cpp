#include "widgets/run_settings/settings_page.h"

#include <QDoubleSpinBox>
#include <QFormLayout>
#include <QLabel>

#include "widgets/common/parts.h"
#include "widgets/common/text.h"

namespace perdix::widgets {
namespace {

/// Shows 1.5 and not 1.500, so that a field can take fine values without looking as if it needed them.
class NumberField : public QDoubleSpinBox {
public:
    QString textFromValue(double value) const override {
        return locale().toString(value, 'f', QLocale::FloatingPointShortest).remove(locale().groupSeparator());
    }
};

}  // namespace

SettingsPage::SettingsPage() : form_(new QFormLayout(this)) {}

void SettingsPage::addField(QWidget* field) {
    form_->addRow(field->accessibleName(), field);
}

void SettingsPage::addNote(const QString& text) {
    form_->addRow(makeLabel(TextRole::Quiet, markup(text)));
}

QDoubleSpinBox* makeNumberField(const QString& name, double value, const NumberForm& form) {
    auto* field = new NumberField;
    field->setAccessibleName(name);
    field->setDecimals(form.decimals);
    field->setSingleStep(0.5);
    field->setMaximum(form.most);
    field->setSuffix(form.unit);
    field->setValue(value);
    return field;
}

}  // namespace perdix::widgets
