// What may still happen on a node, from one of its local states on, whatever messages come. It is an abstract
// interpretation of the node's rules, on facts in which some values are unknown. It may say that something can happen
// which cannot, but never the reverse. It assumes that the node does not restart.
//
// It knows three things that are true from now on:
//   - A persisted fact stays. So `!voted()` is false for good once `voted()` holds.
//   - The greatest value of a persisted relation never falls. So `term(1)` is false for good once `terms(2)` holds.
//   - The client sends only the inputs that are pending. So what only another input could derive never holds.
#pragma once

#include "core/engine/store/snapshot.h"
#include "core/language/evaluation.h"
#include "core/verify/reduce/rulebook.h"

namespace perdix::verification {

/// A rule that may match otherwise because of some fact.
struct Use {
    const Rulebook::Reading* reading = nullptr;
    const Rulebook::Entry* entry = nullptr;
    /// What it may then derive otherwise.
    Shape conclusion;
    /// That is a persisted fact which holds already.
    bool isHidden = false;
};

class Forecast {
public:
    /// The rules must outlive it.
    Forecast(const Rulebook& rules, engine::CarriedRows carried, std::vector<Shape> pendingInputs);

    const Rulebook& rules() const { return *rules_; }
    const engine::CarriedRows& carried() const { return carried_; }
    std::vector<Use> usesOf(const Shape& fact);
    /// Shows the uses of these facts, then those of their conclusions, and so on. Stops, and returns false, once
    /// `visit` does.
    bool follow(const std::vector<Shape>& causes, const std::function<bool(const Use&)>& visit);
    /// Those of the carried facts for which `matters` holds. It is asked about one after the other, with a forecast
    /// that no longer counts on those that were left out.
    engine::CarriedRows carriedThat(const std::function<bool(Forecast&, const Shape&)>& matters) const;

private:
    bool isSure(const Shape& shape) const;
    bool isBeaten(const Rulebook::Entry& entry, const language::Bindings& bindings) const;
    bool mayMatch(const Rulebook::Entry& entry, const language::Bindings& bindings, const Atom* given);
    bool tryToMatch(const Rulebook::Entry& entry, const language::Bindings& bindings, const Atom* given);
    bool tryToSatisfy(const Atom& atom, const language::Bindings& bindings);
    bool tryToDerive(const Shape& shape);

    const Rulebook* rules_;
    engine::CarriedRows carried_;
    /// Those of the persisted relations that are counted on.
    engine::CarriedRows sure_;
    std::vector<Shape> pendingInputs_;
    std::map<Shape, bool> mayHold_;
    /// In the present pass of a fixpoint: the shapes that were asked about, and whether one was found to hold.
    std::set<Shape> tried_;
    bool hasGrown_ = false;
};

}  // namespace perdix::verification
