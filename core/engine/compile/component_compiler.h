#pragma once

#include "core/analysis/analyses.h"
#include "core/engine/plan.h"

namespace perdix::engine {

ComponentPlan compileComponent(const Analyses& analyses, ComponentId id, const IdVector<ChannelId, Channel>& channels,
                               const CompileOptions& options);

/// The channel for a relation's single facts, or for its bundles.
ChannelId findChannel(const IdVector<ChannelId, Channel>& channels, RelationId relation, bool bundle);

}  // namespace perdix::engine
