#pragma once

#include <QWidget>

#include "widgets/document/document_files.h"

namespace perdix::widgets {

/// Stands in for the graph while the source is empty, and offers lessons, templates and samples.
class StartPage : public QWidget {
    Q_OBJECT

public:
    StartPage();

signals:
    void chosen(const QString& path);

private:
    QWidget* makeList(const QString& title, const QIcon& icon, const std::vector<BuiltInSample>& entries);
};

}  // namespace perdix::widgets
