// A client of the released library. It names what the seven public headers have promised, so it stops compiling when
// a promise is broken. Add to it at each release, and never change or remove a line.
#include <concepts>
#include <iostream>
#include <type_traits>

#include "core/cluster/benchmark.h"
#include "core/language/load.h"
#include "core/language/printer.h"
#include "core/rewrite/apply.h"
#include "core/rewrite/candidates.h"
#include "core/rewrite/recipe.h"
#include "core/simulate/verify/verify.h"
#include "pins.h"

// What is deprecated must still work.
#pragma GCC diagnostic ignored "-Wdeprecated-declarations"

// A client may have declared these itself, so they cannot become aliases.
namespace perdix {
class Variant;
struct CheckedProgram;
struct Measurement;
struct Verification;
}  // namespace perdix

using namespace perdix;
using namespace pins;

namespace {

void pinLanguage() {
    fields<Outcome<int>, std::optional<int>, Diagnostics>(&Outcome<int>::value, &Outcome<int>::diagnostics);
    fields<ComponentId, std::uint32_t>(&ComponentId::index);
    method<std::vector<RelationId>() const>(&IdVector<RelationId, Relation>::ids);
    method<const Variable*() const>(&Term::as<Variable>);
    static_assert(std::is_base_of_v<Section, Component> && std::totally_ordered<Value> && std::totally_ordered<Fact> &&
                  std::totally_ordered<RuleRef>);
    static_assert(countFromZero({BuiltIn::Self, BuiltIn::Client, BuiltIn::Range, BuiltIn::Element, BuiltIn::Instance,
                                 BuiltIn::Hash, BuiltIn::Sign, BuiltIn::Verify, BuiltIn::VerifyBy, BuiltIn::Encrypt,
                                 BuiltIn::Decrypt, BuiltIn::Partition, BuiltIn::PartitionsOf, BuiltIn::PhysicalAddress,
                                 BuiltIn::TickNumber}));
    static_assert(countFromZero({ParameterType::Integer, ParameterType::String, ParameterType::Address,
                                 ParameterType::Any, ParameterType::SetOfAny}));
    fields<BuiltInSignature, BuiltIn, std::string_view, std::vector<ParameterType>, std::size_t, bool, bool>(
        &BuiltInSignature::id, &BuiltInSignature::name, &BuiltInSignature::parameters, &BuiltInSignature::inputs,
        &BuiltInSignature::functional, &BuiltInSignature::sameEverywhere);
    function<std::span<const BuiltInSignature>()>(builtIns);
    function<const BuiltInSignature&(BuiltIn)>(signatureOf);
    function<bool(std::string_view)>(isBuiltInName);
    function<bool(std::string_view)>(isReservedComponentName);
    static_assert(std::is_same_v<ComponentId, Id<struct ComponentTag>>);
    static_assert(std::is_same_v<RelationId, Id<struct RelationTag>>);
    constant(clientName);
    fields<Address, std::string, int, int>(&Address::component, &Address::instance, &Address::partition);
    method<bool() const>(&Address::isClient);
    fields<Tuple, std::vector<Value>>(&Tuple::items);
    fields<Set, std::vector<Value>>(&Set::items);
    fields<Value, std::variant<std::int64_t, std::string, Address, Tuple, Set>>(&Value::data);
    function<Value(std::vector<Value>)>(makeSet);
    fields<Fact, std::string, std::vector<Value>>(&Fact::relation, &Fact::values);
    function<std::string(const Address&)>(toString);
    function<std::string(const Value&)>(toString);
    function<std::string(const Fact&)>(toString);
    static_assert(countFromZero({Operator::Add, Operator::Subtract, Operator::Multiply, Operator::Divide,
                                 Operator::Remainder, Operator::Negate, Operator::MakeTuple, Operator::MakeSet}));
    fields<Symbol, Symbol::Kind, std::size_t, std::size_t, Value, Operator, BuiltIn, std::string,
           std::vector<std::size_t>>(&Symbol::kind, &Symbol::position, &Symbol::width, &Symbol::constant, &Symbol::op,
                                     &Symbol::builtIn, &Symbol::relation, &Symbol::inputs);
    static_assert(countFromZero({Symbol::Kind::Column, Symbol::Kind::Constant, Symbol::Kind::Operation,
                                 Symbol::Kind::Item, Symbol::Kind::Call, Symbol::Kind::Lookup}));
    fields<KeyFunction, Symbol, std::vector<KeyFunction>>(&KeyFunction::symbol, &KeyFunction::operands);
    function<KeyFunction(std::size_t)>(KeyFunction::ofColumn);
    method<bool() const>(&KeyFunction::isColumn);
    method<std::set<std::size_t>() const>(&KeyFunction::columns);
    method<std::size_t() const>(&KeyFunction::size);
    function<std::string(const KeyFunction&, const std::vector<std::string>&)>(toString);
    fields<SourceFile, std::filesystem::path, std::string>(&SourceFile::path, &SourceFile::text);
    static_assert(std::is_same_v<SourcePtr, std::shared_ptr<const SourceFile>>);
    function<SourcePtr(std::filesystem::path, std::string)>(makeSource);
    function<bool(char)>(continuesCharacter);
    fields<Position, int, int>(&Position::line, &Position::column);
    fields<SourceRange, SourcePtr, std::size_t, std::size_t>(&SourceRange::file, &SourceRange::begin,
                                                             &SourceRange::end);
    method<bool() const>(&SourceRange::known);
    method<Position() const>(&SourceRange::start);
    method<Position() const>(&SourceRange::finish);
    method<std::string_view() const>(&SourceRange::text);
    method<std::string_view() const>(&SourceRange::firstLine);
    method<SourceRange(const SourceRange&) const>(&SourceRange::through);
    static_assert(
        countFromZero({TypeKind::Integer, TypeKind::String, TypeKind::Address, TypeKind::Tuple, TypeKind::Set}));
    fields<Type, TypeKind, std::vector<Type>>(&Type::kind, &Type::parts);
    function<TypeKind(const Value&)>(kindOf);
    function<bool(const Value&, const Type&)>(hasType);
    function<std::string(const Type&)>(toString);
    static_assert(countFromZero({Notation::Compact, Notation::Explicit}));
    fields<Variable, std::string>(&Variable::name);
    fields<Operation, Operator, std::vector<Term>>(&Operation::op, &Operation::operands);
    static_assert(countFromZero({AggregateKind::Count, AggregateKind::CountMatches, AggregateKind::Sum,
                                 AggregateKind::Min, AggregateKind::Max, AggregateKind::Choose, AggregateKind::Cert,
                                 AggregateKind::Index, AggregateKind::Seal}));
    fields<Aggregate, AggregateKind, std::vector<Term>, std::string>(&Aggregate::kind, &Aggregate::operands,
                                                                     &Aggregate::sealedRelation);
    static_assert(
        countFromZero({PlaceholderKind::Id, PlaceholderKind::Payload, PlaceholderKind::Key, PlaceholderKind::Client}));
    fields<Placeholder, PlaceholderKind, std::int64_t, std::optional<double>>(
        &Placeholder::kind, &Placeholder::keyCount, &Placeholder::zipfSkew);
    fields<Term, std::variant<Wildcard, Variable, Value, Operation, Aggregate, Placeholder>, SourceRange>(&Term::node,
                                                                                                          &Term::range);
    fields<Atom, std::string, std::vector<Term>, bool, bool, SourceRange,
           std::variant<std::monostate, RelationId, BuiltIn>>(&Atom::name, &Atom::arguments, &Atom::negated,
                                                              &Atom::predefined, &Atom::range, &Atom::meaning);
    method<const RelationId*() const>(&Atom::relation);
    method<const BuiltIn*() const>(&Atom::builtIn);
    static_assert(countFromZero({Comparator::Bind, Comparator::Equal, Comparator::NotEqual, Comparator::Less,
                                 Comparator::LessOrEqual, Comparator::Greater, Comparator::GreaterOrEqual}));
    fields<Comparison, Comparator, Term, Term, SourceRange>(&Comparison::comparator, &Comparison::left,
                                                            &Comparison::right, &Comparison::range);
    static_assert(std::is_same_v<Literal, std::variant<Atom, Comparison>>);
    fields<Comments, std::vector<std::string>, std::string>(&Comments::before, &Comments::after);
    static_assert(countFromZero({RuleKind::SameTick, RuleKind::NextTick, RuleKind::Message}));
    static_assert(countFromZero({RuleOrigin::User, RuleOrigin::PersistDirective, RuleOrigin::Forwarder,
                                 RuleOrigin::Alias, RuleOrigin::Routing, RuleOrigin::Mirror, RuleOrigin::Batch,
                                 RuleOrigin::AcknowledgedBatch, RuleOrigin::CoordinatedBatch, RuleOrigin::Mechanism}));
    fields<Rule, RuleKind, Atom, std::optional<Term>, std::vector<Literal>, RuleOrigin, Comments, SourceRange,
           std::map<std::string, std::string>, std::map<std::string, Type>, bool>(
        &Rule::kind, &Rule::head, &Rule::destination, &Rule::body, &Rule::origin, &Rule::comments, &Rule::range,
        &Rule::redirects, &Rule::variableTypes, &Rule::sealsShare);
    method<bool() const>(&Rule::batches);
    method<bool() const>(&Rule::generated);
    static_assert(countFromZero({DeclarationKind::Input, DeclarationKind::Output, DeclarationKind::Relation,
                                 DeclarationKind::Timer, DeclarationKind::Log, DeclarationKind::AssumeForgettable}));
    fields<Declaration, DeclarationKind, std::string, std::vector<std::string>, std::chrono::microseconds, Comments,
           SourceRange>(&Declaration::kind, &Declaration::name, &Declaration::attributes, &Declaration::period,
                        &Declaration::comments, &Declaration::range);
    fields<Section, std::vector<Declaration>, std::vector<Rule>>(&Section::declarations, &Section::rules);
    fields<Component, std::string, int, int, std::optional<std::string>,
           std::optional<std::map<std::string, KeyFunction>>, std::optional<std::set<std::string>>, Comments,
           SourceRange>(&Component::name, &Component::instances, &Component::partitions, &Component::standsFor,
                        &Component::keys, &Component::replicated, &Component::comments, &Component::range);
    method<const std::string&() const>(&Component::identity);
    fields<ClientInput, Atom, std::string, std::optional<int>, std::optional<Atom>, Comments, SourceRange>(
        &ClientInput::message, &ClientInput::component, &ClientInput::instance, &ClientInput::output,
        &ClientInput::comments, &ClientInput::range);
    fields<SafetyProperty, std::vector<Literal>, Comments, SourceRange, std::map<std::string, Type>>(
        &SafetyProperty::body, &SafetyProperty::comments, &SafetyProperty::range, &SafetyProperty::variableTypes);
    fields<ForcedStep, std::string, Comments>(&ForcedStep::step, &ForcedStep::comments);
    fields<Program, Notation, std::vector<std::string>, std::vector<ForcedStep>, Section,
           IdVector<ComponentId, Component>, std::optional<ClientInput>, std::vector<ClientInput>,
           std::vector<SafetyProperty>, std::vector<std::string>>(
        &Program::notation, &Program::openingComments, &Program::forcedSteps, &Program::statics, &Program::components,
        &Program::workload, &Program::scenario, &Program::properties, &Program::closingComments);
    method<std::optional<ComponentId>(std::string_view) const>(&Program::findComponent);
    function<std::string(const Program&, const std::string&)>(noSuchComponent);
    fields<RuleRef, ComponentId, std::size_t>(&RuleRef::component, &RuleRef::index);
    static_assert(countFromZero({Scope::Static, Scope::Sent, Scope::Local}));
    fields<Attribute, std::string, Type>(&Attribute::name, &Attribute::type);
    fields<Sealing, RelationId, std::size_t, std::size_t>(&Sealing::marker, &Sealing::first, &Sealing::width);
    fields<Relation, std::string, Scope, std::optional<ComponentId>, std::vector<Attribute>, bool,
           std::optional<ComponentId>, std::optional<Sealing>, std::optional<RelationId>, SourceRange>(
        &Relation::name, &Relation::scope, &Relation::owner, &Relation::attributes, &Relation::output, &Relation::lists,
        &Relation::sealing, &Relation::marks, &Relation::range);
    method<std::size_t() const>(&Relation::arity);
    method<bool(const Fact&) const>(&Relation::admits);
    fields<CheckedProgram, Program, IdVector<RelationId, Relation>>(&CheckedProgram::syntax,
                                                                    &CheckedProgram::relations);
    method<const Component&(ComponentId) const>(&CheckedProgram::component);
    method<const Rule&(RuleRef) const>(&CheckedProgram::rule);
    method<std::vector<RuleRef>(ComponentId) const>(&CheckedProgram::rulesOf);
    method<std::optional<RelationId>(ComponentId, std::string_view) const>(&CheckedProgram::findRelation);
    method<std::optional<RelationId>(const Atom&) const>(&CheckedProgram::dynamicRelation);
    method<std::vector<const Atom*>(const Rule&) const>(&CheckedProgram::dynamicAtoms);
    method<std::set<RelationId>(ComponentId) const>(&CheckedProgram::clientInputs);
    method<int() const>(&CheckedProgram::nodeCount);
    static_assert(std::is_same_v<ProgramPtr, std::shared_ptr<const CheckedProgram>>);
    static_assert(countFromZero({Severity::Error, Severity::Warning, Severity::Note}));
    fields<Diagnostic, Severity, SourceRange, std::string>(&Diagnostic::severity, &Diagnostic::range,
                                                           &Diagnostic::message);
    static_assert(std::is_same_v<Diagnostics, std::vector<Diagnostic>>);
    function<void(Diagnostics&, SourceRange, std::string)>(addError);
    function<bool(const Diagnostics&)>(hasErrors);
    function<void(Diagnostics&)>(sortByPlace);
    function<std::string(const Diagnostic&)>(render);
    function<std::string(const Diagnostics&)>(render);
    function<std::string(std::string_view, const std::vector<std::string>&)>(didYouMean);
    function<std::string(const std::vector<std::string>&)>(quotedList);
    function<std::string(std::size_t, std::string_view)>(counted);
    function<Outcome<ProgramPtr>(const SourcePtr&)>(loadProgram);
    function<Outcome<ProgramPtr>(const std::filesystem::path&)>(loadProgramFile);
    function<std::string(const CheckedProgram&, Notation)>(printProgram);
    function<std::string(const Term&)>(toString);
    function<std::string(const Atom&)>(toString);
    function<std::string(const Literal&)>(toString);
    function<std::string(const Rule&)>(toString);
    function<std::string(const Declaration&)>(directiveOf);
    function<std::string(const Component&)>(directiveOf);
    function<std::string(const ForcedStep&)>(directiveOf);
    function<std::string(const SafetyProperty&)>(directiveOf);
    function<std::string(const ClientInput&)>(workloadDirective);
    function<std::string(const ClientInput&)>(sendDirective);
    static_assert(
        countFromZero({Limit::FileSize, Limit::Includes, Limit::IncludeDepth, Limit::Nesting, Limit::Attributes,
                       Limit::BodyLiterals, Limit::TypeSize, Limit::Rules, Limit::Errors, Limit::Nodes, Limit::Facts,
                       Limit::Steps, Limit::TracedValues, Limit::Memory, Limit::Ticks, Limit::States}));
    fields<LimitInfo, Limit, std::string_view, int, int, std::string_view>(
        &LimitInfo::limit, &LimitInfo::name, &LimitInfo::usual, &LimitInfo::highest, &LimitInfo::meaning);
    function<std::span<const LimitInfo>()>(allLimits);
    function<int(Limit)>(limitOf);
    function<std::size_t(Limit)>(sizeLimitOf);
    function<void(Limit, int)>(setLimit);
    constant(limitsVariable);
    function<Diagnostics(std::string_view)>(setLimits);
    function<Diagnostics()>(setLimitsFromEnvironment);
    function<std::string()>(changedLimits);
    function<std::string(Limit)>(limitHint);
}

void pinRewrites() {
    static_assert(countFromZero({RewriteKind::Split, RewriteKind::Mutual, RewriteKind::Functional,
                                 RewriteKind::Monotonic, RewriteKind::StateMachine, RewriteKind::Asymmetric,
                                 RewriteKind::Cohash, RewriteKind::Dependencies, RewriteKind::Partial}));
    constant(decouplingKinds);
    constant(partitioningKinds);
    function<std::string_view(RewriteKind)>(nameOf);
    function<std::string_view(RewriteKind)>(describe);
    fields<StepWord, std::string, SourceRange>(&StepWord::text, &StepWord::range);
    fields<RuleName, StepWord, std::optional<int>>(&RuleName::relation, &RuleName::ordinal);
    fields<SplitStep, StepWord, RuleName, StepWord>(&SplitStep::component, &SplitStep::rule, &SplitStep::name);
    fields<DecoupleStep, StepWord, StepWord, std::optional<RewriteKind>, std::vector<RuleName>>(
        &DecoupleStep::component, &DecoupleStep::into, &DecoupleStep::kind, &DecoupleStep::rules);
    fields<KeyName, StepWord, StepWord>(&KeyName::relation, &KeyName::attribute);
    fields<PartitionStep, StepWord, int, std::optional<RewriteKind>, std::optional<KeyName>>(
        &PartitionStep::component, &PartitionStep::count, &PartitionStep::kind, &PartitionStep::key);
    static_assert(std::is_same_v<Step, std::variant<SplitStep, DecoupleStep, PartitionStep>>);
    function<const StepWord&(const Step&)>(componentOf);
    function<std::string(const RuleName&)>(toString);
    function<std::string(const KeyName&)>(toString);
    function<std::string(const Step&)>(toString);
    static_assert(countFromZero({Condition::NoTickClock,
                                 Condition::OwnLayout,
                                 Condition::NoCommonRelation,
                                 Condition::StayingReadsNothingMoved,
                                 Condition::MovingReadsNothingStaying,
                                 Condition::NoAggregateOrNegation,
                                 Condition::OneAtom,
                                 Condition::BundlesStayWhole,
                                 Condition::MessagesStillCollapse,
                                 Condition::LogBeforeMessages,
                                 Condition::NoNegation,
                                 Condition::OnlyThresholds,
                                 Condition::OnlyGrows,
                                 Condition::StateMachine,
                                 Condition::StartsAlike,
                                 Condition::ResultsFlowBack,
                                 Condition::BatchesStayInOrder,
                                 Condition::KeysAgree,
                                 Condition::MessagesKeepKey,
                                 Condition::SomeInputKeyed,
                                 Condition::PartitionsKeepKeys,
                                 Condition::PlainMessageRule}));
    function<std::string_view(Condition)>(describe);
    fields<Objection, std::string, std::vector<RuleRef>, std::string, Condition>(
        &Objection::reason, &Objection::rules, &Objection::advice, &Objection::condition);
    fields<Evidence, Condition, std::string, std::vector<RuleRef>>(&Evidence::condition, &Evidence::reason,
                                                                   &Evidence::rules);
    fields<Assumption, std::string, SourceRange>(&Assumption::claim, &Assumption::range);
    fields<Key, RelationId, std::size_t, KeyFunction>(&Key::relation, &Key::column, &Key::function);
    function<Key(RelationId, const KeyFunction&)>(keyOf);
    fields<Judgement, RewriteKind, ComponentId, std::vector<Condition>, std::vector<Objection>, std::vector<RuleRef>,
           std::vector<Key>, std::set<RelationId>, std::vector<Evidence>, std::vector<Assumption>>(
        &Judgement::kind, &Judgement::component, &Judgement::conditions, &Judgement::objections, &Judgement::rules,
        &Judgement::keys, &Judgement::replicated, &Judgement::evidence, &Judgement::assumptions);
    method<bool() const>(&Judgement::holds);
    method<bool(Condition) const>(&Judgement::meets);
    method<void(Condition, std::vector<Objection>)>(&Judgement::record);
    method<void(Condition, std::string, std::vector<RuleRef>)>(&Judgement::support);
    method<std::vector<RuleRef>(Condition, const CheckedProgram&) const>(&Judgement::rulesDeciding);
    function<Diagnostics(const Judgement&, const CheckedProgram&)>(explain);
    static_assert(std::is_same_v<Recipe, std::vector<Step>>);
    function<Outcome<Recipe>(const SourcePtr&)>(parseRecipe);
    function<std::string(const Recipe&)>(printRecipe);
    static_assert(std::is_constructible_v<Variant, const ProgramPtr&>);
    static_assert(std::is_constructible_v<Variant, const Variant&, const Step&, const std::vector<Assumption>&,
                                          ProgramPtr, ProgramPtr>);
    method<const CheckedProgram&() const>(&Variant::folded);
    method<const Analyses&() const>(&Variant::analyses);
    method<const ProgramPtr&() const>(&Variant::expanded);
    method<const Recipe&() const>(&Variant::steps);
    method<const std::vector<std::vector<Assumption>>&() const>(&Variant::assumptions);
    method<ComponentId(ComponentId) const>(&Variant::foldedComponent);
    method<std::optional<RuleRef>(RuleRef) const>(&Variant::foldedRule);
    constant(defaultPartitionCount);
    fields<Candidate, Step, Judgement, std::vector<KeyName>>(&Candidate::step, &Candidate::judgement,
                                                             &Candidate::otherKeys);
    fields<Survey, std::vector<Candidate>, std::vector<Candidate>>(&Survey::candidates, &Survey::refusals);
    function<Survey(const Variant&, const std::stop_token&)>(survey);
    function<Survey(const Variant&, ComponentId, const std::stop_token&)>(survey);
    function<DecoupleStep(const Variant&, const std::vector<RuleRef>&)>(decoupleStepFor);
    static_assert(std::is_same_v<Recipe, std::vector<Step>>);
    function<Outcome<Recipe>(const SourcePtr&)>(parseRecipe);
    function<std::string(const Recipe&)>(printRecipe);
    function<Outcome<std::vector<Judgement>>(const Variant&, const Step&)>(judgeStep);
    static_assert(countFromZero({Force::No, Force::Yes}));
    fields<StepResult, std::optional<Variant>, bool, Diagnostics>(&StepResult::variant, &StepResult::refused,
                                                                  &StepResult::diagnostics);
    function<StepResult(const Variant&, const Step&, Force)>(applyStep);
    function<StepResult(const Variant&, const Recipe&, Force)>(applyRecipe);
}

void pinAnalyses() {
    static_assert(countFromZero(
        {ClockKind::ReadsTickNumber, ClockKind::CountsTicks, ClockKind::Oscillates, ClockKind::CountsRepeats}));
    fields<ClockUse, ClockKind, RuleRef, std::optional<RuleRef>>(&ClockUse::kind, &ClockUse::rule, &ClockUse::sender);
    static_assert(std::is_same_v<VertexId, Id<struct VertexTag>>);
    static_assert(countFromZero(
        {VertexRole::Local, VertexRole::Received, VertexRole::Timer, VertexRole::Outgoing, VertexRole::Clients}));
    fields<Vertex, VertexRole, std::optional<ComponentId>, std::optional<RelationId>, bool, bool, bool,
           std::vector<RuleRef>>(&Vertex::role, &Vertex::component, &Vertex::relation, &Vertex::persisted,
                                 &Vertex::logged, &Vertex::generated, &Vertex::rules);
    static_assert(countFromZero({EdgeKind::SameTick, EdgeKind::NextTick, EdgeKind::Message}));
    fields<Edge, VertexId, VertexId, EdgeKind, bool, bool, std::vector<RuleRef>>(
        &Edge::from, &Edge::to, &Edge::kind, &Edge::negated, &Edge::aggregated, &Edge::rules);
    fields<Dataflow, IdVector<VertexId, Vertex>, std::vector<Edge>>(&Dataflow::vertices, &Dataflow::edges);
    fields<Equation, std::size_t, KeyFunction>(&Equation::column, &Equation::function);
    fields<EquationSource, RuleRef, std::optional<RelationId>>(&EquationSource::rule, &EquationSource::inheritedFrom);
    method<const std::vector<Equation>&(RelationId) const>(&Dependencies::of);
    method<std::vector<EquationSource>(RelationId, const Equation&) const>(&Dependencies::sourcesOf);
    static_assert(countFromZero({Spread::Few, Spread::Open, Spread::Wide, Spread::EveryCommand}));
    method<Spread(RelationId, std::size_t) const>(&ValueFlow::spreadOf);
    method<const Names&(RuleRef) const>(&ValueFlow::addressed);
    method<Names(RuleRef) const>(&ValueFlow::receivers);
    method<bool(const std::string&) const>(&ValueFlow::isPartitionedByRule);
    fields<RelationUsage, std::vector<RuleRef>, std::vector<RuleRef>, std::vector<RuleRef>, std::optional<ComponentId>,
           bool, bool, bool, bool, bool>(&RelationUsage::readers, &RelationUsage::derivers, &RelationUsage::senders,
                                         &RelationUsage::stream, &RelationUsage::fromClients, &RelationUsage::timer,
                                         &RelationUsage::logged, &RelationUsage::carried, &RelationUsage::persisted);
    method<bool() const>(&RelationUsage::received);
    method<bool() const>(&RelationUsage::isInput);
    static_assert(std::is_same_v<ComponentUsage, IdVector<RelationId, RelationUsage>>);
    fields<Lifetime, std::set<RelationId>, bool, bool, bool, bool>(
        &Lifetime::inputs, &Lifetime::spontaneous, &Lifetime::outlivesInput, &Lifetime::lasting, &Lifetime::constant);
    method<const Lifetime&(RelationId) const>(&Lifetimes::of);
    method<Lifetime(const Rule&) const>(&Lifetimes::of);
    static_assert(countFromZero({RepeatEffect::None, RepeatEffect::RepeatsOutputs, RepeatEffect::Unknown}));
    method<RepeatEffect(ComponentId, RelationId) const>(&Repeats::effectAt);
    method<RepeatEffect(RuleRef) const>(&Repeats::effectOf);
    method<bool(RelationId) const>(&Repeats::onlyRepeatOutputs);
    static_assert(std::is_constructible_v<Analyses, ProgramPtr>);
    method<const CheckedProgram&() const>(&Analyses::program);
    method<const ValueFlow&() const>(&Analyses::valueFlow);
    method<const ComponentUsage&(ComponentId) const>(&Analyses::usage);
    method<const Lifetimes&(ComponentId) const>(&Analyses::lifetimes);
    method<const Repeats&() const>(&Analyses::repeats);
    method<const std::vector<ClockUse>&() const>(&Analyses::clockUses);
    method<const Dataflow&() const>(&Analyses::dataflow);
    method<const Dependencies&() const>(&Analyses::dependencies);
}

void pinTraces() {
    static_assert(std::is_same_v<Word, std::uint64_t>);
    static_assert(std::is_same_v<Row, std::span<const Word>>);
    static_assert(std::is_same_v<NodeId, Id<struct NodeTag>>);
    static_assert(std::is_same_v<ChannelId, Id<struct ChannelTag>>);
    static_assert(std::is_same_v<TimerId, Id<struct TimerTag>>);
    fields<NodeInfo, Address, std::string, std::optional<ComponentId>, int, NodeId>(
        &NodeInfo::address, &NodeInfo::name, &NodeInfo::component, &NodeInfo::partitions, &NodeInfo::self);
    method<bool() const>(&NodeInfo::isClient);
    static_assert(std::is_constructible_v<Deployment, const Program&, int>);
    method<const IdVector<NodeId, NodeInfo>&() const>(&Deployment::nodes);
    method<const NodeInfo&(NodeId) const>(&Deployment::operator[]);
    method<const std::vector<NodeId>&() const>(&Deployment::clients);
    method<std::optional<NodeId>(const Address&) const>(&Deployment::find);
    method<std::vector<NodeId>(ComponentId) const>(&Deployment::instancesOf);
    method<std::vector<NodeId>(const ClientInput&) const>(&Deployment::targetsOf);
    fields<Channel, RelationId, std::string, std::vector<TypeKind>, bool>(&Channel::relation, &Channel::name,
                                                                          &Channel::columns, &Channel::bundle);
    fields<Timer, RelationId, std::string, std::chrono::microseconds>(&Timer::relation, &Timer::name, &Timer::period);
    fields<CompileOptions, int, std::string, bool>(&CompileOptions::clientCount, &CompileOptions::keySeed,
                                                   &CompileOptions::showsEveryFact);
    static_assert(std::is_constructible_v<Executable, ProgramPtr, CompileOptions>);
    method<const CheckedProgram&() const>(&Executable::program);
    method<const CompileOptions&() const>(&Executable::options);
    method<const Deployment&() const>(&Executable::deployment);
    method<const IdVector<ChannelId, Channel>&() const>(&Executable::channels);
    method<ChannelId(RelationId) const>(&Executable::channelOf);
    method<std::vector<Fact>(ChannelId, const std::vector<Value>&) const>(&Executable::factsOf);
    method<const IdVector<TimerId, Timer>&(ComponentId) const>(&Executable::timers);
    static_assert(std::is_same_v<ExecutablePtr, std::shared_ptr<const Executable>>);
    static_assert(std::is_same_v<MessageId, Id<struct MessageTag>>);
    static_assert(std::is_same_v<Tick, std::uint64_t>);
    fields<SendEvent, NodeId, Fact>(&SendEvent::to, &SendEvent::fact);
    fields<TickEvent, NodeId, std::vector<MessageId>, std::vector<TimerId>>(&TickEvent::node, &TickEvent::messages,
                                                                            &TickEvent::timers);
    fields<ReceiveEvent, MessageId>(&ReceiveEvent::message);
    fields<DropEvent, MessageId>(&DropEvent::message);
    fields<CrashEvent, NodeId>(&CrashEvent::node);
    static_assert(std::is_same_v<Event, std::variant<SendEvent, TickEvent, ReceiveEvent, DropEvent, CrashEvent>>);
    static_assert(countFromZero({Pacing::Settling, Pacing::AnyTick}));
    fields<SimulationOptions, std::uint64_t, Pacing>(&SimulationOptions::seed, &SimulationOptions::pacing);
    static_assert(countFromZero({Fate::InFlight, Fate::Received, Fate::Dropped}));
    fields<Message, NodeId, NodeId, ChannelId, std::vector<Value>, std::size_t, Tick, Fate, std::size_t, Tick>(
        &Message::from, &Message::to, &Message::channel, &Message::values, &Message::sentStep, &Message::sentTick,
        &Message::fate, &Message::endStep, &Message::receivedTick);
    method<bool(std::size_t) const>(&Message::inFlightAt);
    fields<TickRecord, std::size_t, std::vector<MessageId>, std::vector<TimerId>>(
        &TickRecord::step, &TickRecord::messages, &TickRecord::timers);
    fields<TickSpan, Tick, Tick>(&TickSpan::first, &TickSpan::last);
    fields<NodeTrace, std::vector<TickRecord>, std::map<Fact, std::vector<TickSpan>>, std::optional<std::size_t>>(
        &NodeTrace::ticks, &NodeTrace::spans, &NodeTrace::stoppedStep);
    method<std::optional<TickSpan>(const Fact&, Tick) const>(&NodeTrace::spanOf);
    method<std::vector<Fact>(Tick, const std::string&) const>(&NodeTrace::factsAt);
    fields<Trace, ExecutablePtr, SimulationOptions, std::vector<Event>, IdVector<MessageId, Message>,
           IdVector<NodeId, NodeTrace>, Diagnostics>(&Trace::executable, &Trace::options, &Trace::events,
                                                     &Trace::messages, &Trace::nodes, &Trace::failures);
    method<const std::string&(NodeId) const>(&Trace::nameOf);
    method<std::vector<Fact>(MessageId) const>(&Trace::factsOf);
    method<Fact(MessageId) const>(&Trace::labelOf);
    static_assert(std::is_same_v<TracePtr, std::shared_ptr<const Trace>>);
}

void pinChecker() {
    static_assert(countFromZero({Verdict::Equivalent, Verdict::Different, Verdict::Undecided}));
    static_assert(countFromZero({Flaw::NewHistory, Flaw::NewOutcome, Flaw::BrokenProperty}));
    static_assert(countFromZero({Side::Original, Side::Other}));
    fields<VerifyOptions, SimulationOptions, int, std::size_t, std::chrono::duration<double>, bool, std::stop_token,
           std::function<void(std::size_t)>>(&VerifyOptions::simulation, &VerifyOptions::timerFirings,
                                             &VerifyOptions::maxStates, &VerifyOptions::maxTime, &VerifyOptions::reduce,
                                             &VerifyOptions::stop, &VerifyOptions::onProgress);
    fields<HistoryEntry, Fact, std::optional<Address>>(&HistoryEntry::fact, &HistoryEntry::to);
    function<std::string(const HistoryEntry&)>(toString);
    fields<Counterexample, Flaw, Side, std::string, SourceRange, std::vector<HistoryEntry>, TracePtr, bool>(
        &Counterexample::flaw, &Counterexample::side, &Counterexample::explanation, &Counterexample::range,
        &Counterexample::history, &Counterexample::trace, &Counterexample::shortest);
    fields<Verification, Verdict, std::string, std::size_t, std::size_t, std::vector<std::string>,
           std::optional<Counterexample>, Diagnostics>(
        &Verification::verdict, &Verification::summary, &Verification::states, &Verification::randomSchedules,
        &Verification::bounds, &Verification::counterexample, &Verification::warnings);
    function<Outcome<Verification>(const ProgramPtr&, const ProgramPtr&, const VerifyOptions&)>(verify);
}

void pinBenchmarks() {
    fields<RunResult<int>, RunStatus, int, Diagnostics>(&RunResult<int>::status, &RunResult<int>::found,
                                                        &RunResult<int>::diagnostics);
    static_assert(std::is_same_v<Clock, std::chrono::steady_clock>);
    static_assert(std::is_same_v<Instant, Clock::time_point>);
    static_assert(std::is_same_v<Duration, Clock::duration>);
    static_assert(std::is_same_v<Seconds, std::chrono::duration<double>>);
    function<Duration(Seconds)>(toDuration);
    function<double(Duration)>(inMilliseconds);
    function<Duration(clockid_t)>(readCpuClock);
    constant(longestLinkDelay);
    fields<Kill, std::string, Seconds>(&Kill::node, &Kill::time);
    fields<NodePause, std::string, Seconds, Seconds>(&NodePause::node, &NodePause::from, &NodePause::until);
    fields<ChannelLoss, std::string, double>(&ChannelLoss::channel, &ChannelLoss::share);
    function<std::optional<Kill>(std::string_view)>(parseKill);
    function<std::optional<NodePause>(std::string_view)>(parsePause);
    function<std::optional<ChannelLoss>(std::string_view)>(parseLoss);
    function<std::string(const Kill&)>(toString);
    function<std::string(const NodePause&)>(toString);
    function<std::string(const ChannelLoss&)>(toString);
    fields<RuleProfile, std::uint64_t, std::uint64_t, Seconds>(&RuleProfile::runs, &RuleProfile::facts,
                                                               &RuleProfile::time);
    fields<Traffic, std::uint64_t, std::uint64_t, double>(&Traffic::facts, &Traffic::bytes, &Traffic::calls);
    fields<ChannelProfile, std::string, Traffic, Traffic>(&ChannelProfile::channel, &ChannelProfile::in,
                                                          &ChannelProfile::out);
    fields<CpuSplit, Seconds, Seconds, Seconds, Seconds>(&CpuSplit::rules, &CpuSplit::receiving, &CpuSplit::system,
                                                         &CpuSplit::other);
    method<Seconds() const>(&CpuSplit::total);
    fields<NodeProfile, std::string, std::string, CpuSplit, std::vector<RuleProfile>, std::vector<ChannelProfile>,
           std::uint64_t, std::uint64_t, std::uint64_t, std::uint64_t, std::uint64_t>(
        &NodeProfile::node, &NodeProfile::component, &NodeProfile::cpu, &NodeProfile::rules, &NodeProfile::channels,
        &NodeProfile::ticks, &NodeProfile::reads, &NodeProfile::writes, &NodeProfile::logFlushes,
        &NodeProfile::logBytes);
    fields<Profile, std::uint64_t, std::vector<NodeProfile>>(&Profile::commands, &Profile::nodes);
    fields<Timeline, Seconds, std::vector<std::uint64_t>, Seconds>(&Timeline::step, &Timeline::answered,
                                                                   &Timeline::warmup);
    constant(Timeline::mostSteps);
    method<void(Seconds, std::uint64_t)>(&Timeline::add);
    method<void(Seconds)>(&Timeline::endAt);
    method<double(std::size_t) const>(&Timeline::rateIn);
    constant(throughputNoise);
    constant(fullyBusy);
    fields<NodeLoad, std::string, std::string, double, std::uint64_t, std::uint64_t, std::string>(
        &NodeLoad::node, &NodeLoad::component, &NodeLoad::cpu, &NodeLoad::bytesBefore, &NodeLoad::bytesAfter,
        &NodeLoad::host);
    fields<KillOutcome, std::string, double, std::uint64_t, std::uint64_t, double>(
        &KillOutcome::node, &KillOutcome::seconds, &KillOutcome::answeredBefore, &KillOutcome::answeredAfter,
        &KillOutcome::longestGapMs);
    fields<PauseOutcome, NodePause, std::uint64_t>(&PauseOutcome::pause, &PauseOutcome::answered);
    fields<LinkFaults, double, std::vector<ChannelLoss>>(&LinkFaults::delayMs, &LinkFaults::losses);
    fields<LoadPoint, int, double, double, double, std::uint64_t, std::uint64_t, bool, bool, double, double,
           std::vector<NodeLoad>, double, Profile, std::uint64_t, std::vector<KillOutcome>, std::uint64_t, double,
           double, Timeline, std::vector<double>, std::vector<PauseOutcome>, LinkFaults, std::uint64_t>(
        &LoadPoint::clients, &LoadPoint::throughput, &LoadPoint::p50Ms, &LoadPoint::p99Ms, &LoadPoint::unanswered,
        &LoadPoint::strayReplies, &LoadPoint::hostSaturated, &LoadPoint::generatorLimited, &LoadPoint::hostCpu,
        &LoadPoint::generatorCpu, &LoadPoint::nodes, &LoadPoint::seconds, &LoadPoint::profile,
        &LoadPoint::furtherCopies, &LoadPoint::kills, &LoadPoint::retries, &LoadPoint::retryAfterMs,
        &LoadPoint::startSeconds, &LoadPoint::timeline, &LoadPoint::repeats, &LoadPoint::pauses, &LoadPoint::links,
        &LoadPoint::dropped);
    method<bool() const>(&LoadPoint::hadOutage);
    method<std::size_t() const>(&LoadPoint::hostCount);
    method<bool() const>(&LoadPoint::limited);
    method<const NodeLoad*() const>(&LoadPoint::busiestNode);
    fields<Measurement, int, double, std::vector<LoadPoint>>(&Measurement::nodes, &Measurement::cpuShare,
                                                             &Measurement::points);
    method<const LoadPoint*() const>(&Measurement::peak);
    method<std::optional<int>() const>(&Measurement::knee);
    method<bool() const>(&Measurement::reachedSaturation);
    method<double(const LoadPoint&) const>(&Measurement::utilisation);
    function<bool(const Measurement&, const Measurement&)>(areComparable);
    fields<MeasuredPair, Measurement, Measurement>(&MeasuredPair::original, &MeasuredPair::rewritten);
    method<std::optional<double>() const>(&MeasuredPair::speedup);
    function<std::vector<std::string>(const Measurement&, std::string_view)>(caveats);
    function<std::vector<std::string>(const MeasuredPair&)>(caveats);
    function<std::string(double)>(describeCpuShare);
    function<std::string(const LoadPoint&, const Measurement&)>(describeBusiestNode);
    function<std::string(const Measurement&)>(describeBusiestNode);
    function<std::string(const LoadPoint&)>(describeRemarks);
    function<std::vector<std::string>(const LoadPoint&)>(describeFaults);
    function<std::string(double)>(formatThroughput);
    function<std::string(double)>(formatLatency);
    function<std::string(double)>(formatSpeedup);
    function<std::string(std::uint64_t)>(formatCount);
    function<std::string(int)>(describeClients);
    static_assert(countFromZero({RunStatus::Finished, RunStatus::Cancelled, RunStatus::Failed, RunStatus::BadInput}));
    static_assert(HostAddress::Loopback == HostAddress{0x7F000001});
    static_assert(std::is_same_v<Port, std::uint16_t>);
    fields<Contact, HostAddress, Port>(&Contact::host, &Contact::port);
    function<std::optional<HostAddress>(const std::string&)>(parseHostAddress);
    function<std::string(HostAddress)>(toString);
    function<std::string(const Contact&)>(toString);
    function<bool(HostAddress)>(isLoopback);
    function<HostAddress()>(usualOwnAddress);
    function<HostAddress(const Contact&)>(ownAddressTowards);
    static_assert(countFromZero({Launcher::Local, Launcher::Slurm, Launcher::Mpi}));
    fields<LauncherInfo, Launcher, std::string_view, std::string_view, std::string_view, std::string_view, const char*>(
        &LauncherInfo::launcher, &LauncherInfo::name, &LauncherInfo::title, &LauncherInfo::program,
        &LauncherInfo::debianPackage, &LauncherInfo::rankVariable);
    function<const std::vector<LauncherInfo>&()>(allLaunchers);
    function<const LauncherInfo&(Launcher)>(infoOf);
    function<std::optional<Launcher>(std::string_view)>(launcherNamed);
    function<std::optional<std::filesystem::path>(Launcher)>(findProgramOf);
    fields<HostSettings, Launcher, std::optional<std::filesystem::path>, std::optional<HostAddress>,
           std::optional<std::filesystem::path>, std::vector<std::string>>(
        &HostSettings::launcher, &HostSettings::hostFile, &HostSettings::address, &HostSettings::binary,
        &HostSettings::options);
    function<Outcome<std::string>(const std::filesystem::path&)>(readHostFile);
    function<Diagnostics(const HostSettings&)>(checkHosts);
    constant(smallestCpuShare);
    constant(mostClients);
    constant(mostRepeats);
    constant(longestRun);
    constant(shortestUsualRetry);
    fields<LaunchSettings, std::filesystem::path, bool, std::optional<std::filesystem::path>, HostSettings, Seconds>(
        &LaunchSettings::perdixBinary, &LaunchSettings::writeLogs, &LaunchSettings::logFolder, &LaunchSettings::hosts,
        &LaunchSettings::hangAfter);
    fields<BenchmarkSettings, LaunchSettings, std::vector<int>, Seconds, Seconds, std::optional<double>,
           std::vector<Kill>, std::optional<Seconds>, std::optional<std::uint64_t>, std::optional<std::uint64_t>, int,
           std::vector<NodePause>, std::vector<ChannelLoss>, Seconds>(
        &BenchmarkSettings::launch, &BenchmarkSettings::clients, &BenchmarkSettings::duration,
        &BenchmarkSettings::warmup, &BenchmarkSettings::cpuShare, &BenchmarkSettings::kills,
        &BenchmarkSettings::retryAfter, &BenchmarkSettings::warmupCommands, &BenchmarkSettings::measuredCommands,
        &BenchmarkSettings::repeats, &BenchmarkSettings::pauses, &BenchmarkSettings::losses,
        &BenchmarkSettings::linkDelay);
    method<bool() const>(&BenchmarkSettings::hasFaults);
    fields<ScenarioSettings, LaunchSettings, Seconds>(&ScenarioSettings::launch, &ScenarioSettings::timeLimit);
    function<Diagnostics(const BenchmarkSettings&)>(checkSettings);
    function<Diagnostics(const ScenarioSettings&)>(checkSettings);
    function<double(int, double)>(fittingCpuShare);
    static_assert(countFromZero({Contender::Original, Contender::Rewritten}));
    fields<BenchmarkProgress, Contender, std::string, double>(
        &BenchmarkProgress::contender, &BenchmarkProgress::activity, &BenchmarkProgress::fraction);
    fields<BenchmarkObserver, std::function<void(const BenchmarkProgress&)>,
           std::function<void(Contender, const Measurement&)>, std::function<void(Contender, const Measurement&)>>(
        &BenchmarkObserver::onProgress, &BenchmarkObserver::onPoint, &BenchmarkObserver::onTimeline);
    function<RunResult<Measurement>(const ProgramPtr&, const BenchmarkSettings&, const BenchmarkObserver&,
                                    const std::stop_token&)>(benchmark);
    function<RunResult<MeasuredPair>(const ProgramPtr&, const ProgramPtr&, const BenchmarkSettings&,
                                     const BenchmarkObserver&, const std::stop_token&)>(compare);
    constant(mostContenders);
    function<RunResult<std::vector<Measurement>>(const std::vector<ProgramPtr>&, const BenchmarkSettings&,
                                                 const BenchmarkObserver&, const std::stop_token&)>(compareAll);
}

/// Leaves out every argument that has a default.
void rewriteAndVerify() {
    const Outcome<ProgramPtr> loaded = loadProgram(makeSource("echo.ded", R"(
        .component desk
        .input ask(number)
        .output answer(number)
        answer@c(number) :~ ask(number), client(c)
        .send ask@desk[0](1)
    )"));
    require(loaded.value.has_value(), render(loaded.diagnostics));
    const Variant original(*loaded.value);
    const Survey found = survey(original);
    require(!found.candidates.empty() && !survey(original, ComponentId(0)).candidates.empty(), "no step is found");
    const Step& step = found.candidates.front().step;
    require(applyStep(original, step).variant.has_value(), "the step is refused");

    const Outcome<Recipe> recipe = parseRecipe(makeSource("echo.recipe", printRecipe({step})));
    const StepResult result = applyRecipe(original, recipe.value.value());
    const Outcome<Verification> verdict = verify(original.expanded(), result.variant.value().expanded(), {});
    require(verdict.value.value().verdict == Verdict::Equivalent, "the step changes behaviour");

    const ProgramPtr& program = original.expanded();
    require(benchmark(program, {}).status == RunStatus::BadInput &&
                compare(program, program, {}).status == RunStatus::BadInput &&
                compareAll({program}, {}).status == RunStatus::BadInput,
            "a program with no workload is measured");
    require(caveats(Measurement{}) == caveats(Measurement{}, "the program"), "caveats name the program differently");
}

}  // namespace

int main() try {
    pinLanguage();
    pinRewrites();
    pinAnalyses();
    pinTraces();
    pinChecker();
    pinBenchmarks();
    rewriteAndVerify();
} catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
}
