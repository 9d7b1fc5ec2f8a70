#pragma once

#include <QObject>
#include <optional>
#include <set>
#include <string>
#include <variant>
#include <vector>

#include "core/rewrite/step_tree.h"
#include "widgets/theme/emphasis.h"

namespace perdix::widgets {

class Document;

struct ComponentRelation {
    ComponentId component;
    RelationId relation;

    bool operator==(const ComponentRelation&) const = default;
};

/// A step to explain: one on offer for the current variant, or one of those that lead to it.
struct Topic {
    std::variant<Step, rewrite::StepId> step;

    bool operator==(const Topic& other) const;
};

enum class Interest : std::uint8_t { PointedAt, Chosen, AskedWhy };

/// What the user is looking at, shared by all panes. It refers to the current variant of the document's snapshot.
/// A new snapshot empties it without a signal, so make it before any pane, which will then hear of the snapshot later.
class Selection : public QObject {
    Q_OBJECT

public:
    explicit Selection(const Document& document);

    const std::set<RuleRef>& rules() const { return rules_; }
    /// That of the rules last picked, or one picked for itself. It outlives snapshots, as long as its name does.
    std::optional<ComponentId> component() const;
    /// That one, or else the first that has a rewrite.
    std::optional<ComponentId> componentInView() const;
    /// Set if the rules were selected by picking a relation.
    const std::optional<ComponentRelation>& relation() const { return relation_; }
    /// The rewrite under the pointer.
    const std::optional<Judgement>& hint() const { return hint_; }
    /// The relations that stand in the way of the refused step which is being explained.
    const std::vector<ComponentRelation>& blockers() const { return blockers_; }
    /// That of the step which is being explained, if it was made on the current variant.
    const std::optional<Judgement>& explained() const { return explained_; }
    /// The strongest reason why any of these rules stands out.
    Emphasis emphasisOf(const std::vector<RuleRef>& rules) const;
    bool onPath(const std::vector<RuleRef>& rules) const;

    void select(const std::vector<RuleRef>& rules, std::optional<ComponentRelation> relation = {});
    /// Adds the rules, or removes them if all are selected.
    void toggle(const std::vector<RuleRef>& rules);
    void selectComponent(ComponentId component);
    /// Marks rules without selecting them, until the selection changes.
    void pointOut(const std::vector<RuleRef>& rules, Emphasis emphasis);
    void setPath(const std::vector<RuleRef>& rules);
    void reveal(RuleRef rule) { emit revealed(rule); }
    void setBlockers(std::vector<ComponentRelation> blockers);
    void setHint(std::optional<Judgement> hint);
    void setExplained(std::optional<Judgement> judgement);
    void raiseTopic(const Topic& topic, Interest interest) { emit topicRaised(topic, interest); }
    /// The pointer has left the step that it pointed at.
    void leaveTopic() { emit topicLeft(); }

signals:
    /// The selected rules or component changed.
    void changed();
    void hintChanged();
    void explainedChanged();
    void topicRaised(const perdix::widgets::Topic& topic, perdix::widgets::Interest interest);
    void topicLeft();
    /// Follows every change, also of what is only marked.
    void emphasisChanged();
    /// Panes should scroll to this rule.
    void revealed(perdix::RuleRef rule);

private:
    void forget();
    void change(std::set<RuleRef> rules, std::optional<ComponentId> component,
                std::optional<ComponentRelation> relation = {});

    const Document& document_;
    std::set<RuleRef> rules_;
    std::optional<ComponentRelation> relation_;
    std::set<RuleRef> pointedOut_;
    Emphasis pointedOutAs_ = Emphasis::Cited;
    std::set<RuleRef> path_;
    std::vector<ComponentRelation> blockers_;
    std::string componentName_;
    std::optional<Judgement> hint_;
    std::optional<Judgement> explained_;
};

}  // namespace perdix::widgets
