// The two lists beside the space-time diagram, which show one moment of the run and let the user change it.
#pragma once

#include <QWidget>
#include <optional>
#include <vector>

#include "core/simulate/proof/proof.h"

class QComboBox;
class QMenu;
class QSpinBox;

namespace perdix::widgets {

class ListModel;
class ListView;
class Playback;

/// The messages in flight at the playback's step, to deliver, hold or drop; and a field to send a new input.
class FlightList : public QWidget {
    Q_OBJECT

public:
    explicit FlightList(Playback& playback);

    void choose(MessageId message);

signals:
    void chosenChanged(std::optional<perdix::MessageId> message);

private:
    std::optional<MessageId> chosen() const;
    void refresh();
    void refreshActions();
    void offerInputs();

    Playback& playback_;
    ListModel* model_;
    ListView* list_;
    QAction* deliver_;
    QAction* hold_;
    QAction* drop_;
    QAction* send_;
    QComboBox* input_;
    std::vector<MessageId> messages_;
    /// The program whose scenario `input_` offers.
    ExecutablePtr offered_;
};

/// The facts of one node at one tick, and what can be done to that node.
class FactList : public QWidget {
    Q_OBJECT

public:
    explicit FactList(Playback& playback);

signals:
    void factChosen(const perdix::Fact& fact, perdix::simulate::Place place);

private:
    void refresh();
    void listNodes();
    void offerTicks();

    Playback& playback_;
    ListModel* model_;
    ListView* list_;
    QComboBox* node_;
    QSpinBox* tick_;
    QAction* why_;
    QAction* crash_;
    QMenu* ticks_;
    std::vector<Fact> facts_;
};

}  // namespace perdix::widgets
