#pragma once

#include <QWidget>

#include "core/deploy/service.h"

namespace perdix::widgets {

class ListModel;
class ListView;

/// The nodes of a server, with buttons that kill and restart the one that is selected.
class NodeList : public QWidget {
    Q_OBJECT

public:
    NodeList();

    void setStatus(const deploy::ServiceStatus& status);

signals:
    void ordered(const perdix::deploy::NodeOrder& order);

private:
    const deploy::ServedNode* selected() const;
    void enableActions();

    std::vector<deploy::ServedNode> nodes_;
    ListModel* model_;
    ListView* view_;
    QAction* kill_;
    QAction* restart_;
};

}  // namespace perdix::widgets
