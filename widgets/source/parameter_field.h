#pragma once

#include <QLineEdit>
#include <QPointer>
#include <string>

#include "widgets/common/latest_job.h"

class QLabel;

namespace perdix {
struct Parameter;
}  // namespace perdix

namespace perdix::widgets {

class Document;

/// Edits the value in one `.param` line. A value that would give the program an error stays in the field, and the
/// source is left as it was.
class ParameterField : public QLineEdit {
    Q_OBJECT

public:
    ParameterField(Document& document, std::string name, QWidget* parent);
    ~ParameterField() override;

    const std::string& name() const { return name_; }
    /// It has the field's parent, and goes when the field does.
    QLabel* label() const { return label_; }
    /// Why the value in the field was not taken; empty if it was.
    const QString& error() const { return error_; }
    /// Shows the parameter of the document's snapshot, unless the user has typed another value.
    void follow(const Parameter& parameter);

signals:
    void errorChanged();

protected:
    bool event(QEvent* event) override;
    void keyPressEvent(QKeyEvent* event) override;

private:
    void apply();
    void setError(const QString& error);

    Document& document_;
    std::string name_;
    QPointer<QLabel> label_;
    /// What the source says.
    QString written_;
    QString error_;
    LatestJob checking_;
};

}  // namespace perdix::widgets
