#pragma once

#include <QDialog>
#include <QTimer>
#include <filesystem>
#include <vector>

#include "core/exchange/import.h"
#include "widgets/common/latest_job.h"

class QComboBox;
class QFormLayout;
class QLabel;
class QLineEdit;
class QListWidget;
class QPushButton;

namespace perdix::widgets {

/// Translates foreign files as the user changes the options, and shows what does not carry over.
class ImportDialog : public QDialog {
    Q_OBJECT

public:
    /// A single Rust file is one component, so the others in its folder are offered with it.
    ImportDialog(const QStringList& paths, exchange::Dialect dialect, QWidget* parent);

    void accept() override;

signals:
    /// The path is a suggestion, at which there is no file yet.
    void imported(const QString& path, const QString& text);
    /// The user says that the one file is in our own language after all.
    void openedAsItIs();

private:
    struct Request {
        std::vector<std::filesystem::path> files;
        exchange::ImportOptions options;
    };

    void listFiles(const QStringList& paths, exchange::Dialect dialect);
    QLineEdit* addField(const QString& name, const QString& example);
    exchange::Dialect dialect() const;
    Outcome<Request> readFields() const;
    void translateSoon();
    void translate();
    void present(const Outcome<std::string>& outcome);
    QString suggestedPath() const;

    QFormLayout* form_;
    QListWidget* files_;
    QComboBox* dialect_;
    QLineEdit* instances_ = nullptr;
    QLineEdit* connections_ = nullptr;
    QLineEdit* nodes_ = nullptr;
    QLineEdit* outputs_ = nullptr;
    QLabel* summary_;
    QLabel* findings_;
    QPushButton* import_ = nullptr;
    /// Unset while the options have errors, or are newer than it.
    std::optional<std::string> text_;
    QTimer pause_;
    LatestJob translating_;
};

}  // namespace perdix::widgets
