#include "models/sbml/translator/quantities.hpp"

#include <cmath>

#include <fmt/core.h>

#include "models/sbml/translator/records.hpp"

namespace arcfold::sbml {
namespace {

/// Before Level 3 a compartment of no dimensions has no size. In Level 3 it has one if the model gives it
/// one.
bool has_size(const ::Compartment& compartment, const ::Model& model) {
  const std::string& id = compartment.getId();
  return compartment.getSpatialDimensionsAsDouble() != 0.0 ||
         (model.getLevel() >= 3 && (compartment.isSetSize() || model.getRuleByVariable(id) != nullptr ||
                                    model.getInitialAssignmentBySymbol(id) != nullptr));
}

/// Only since Level 3 Version 2 may a rule or an initial assignment lack its formula. It then has no effect.
template <class Element>
const Element* if_it_has_math(const Element& element, const std::string& target) {
  if (!element.isSetMath() &&
      (element.getLevel() < 3 || (element.getLevel() == 3 && element.getVersion() < 2))) {
    fail(element, "the formula for '{}' is missing or cannot be read; mend it, or remove this element",
         target);
  }
  return element.isSetMath() ? &element : nullptr;
}

}  // namespace

std::string Quantity::convert(const std::string& formula, Measure from, Measure to) const {
  return from == to ? formula
                    : fmt::format("{} ${} {}", formula, compartment, to == Measure::amount ? '*' : '/');
}

Quantities::Quantities(const ::Model& model, bool amounts) {
  for (const auto* parameter : elements<Parameter>(model.getListOfParameters())) {
    add(*parameter, parameter->isSetValue(), parameter->getValue());
  }
  for (const auto* compartment : elements<Compartment>(model.getListOfCompartments())) {
    add(*compartment, compartment->isSetVolume(), compartment->getSize());
  }
  for (const auto* species : elements<Species>(model.getListOfSpecies())) {
    add_species(*species, model, amounts);
  }
  for (const auto* reaction : elements<Reaction>(model.getListOfReactions())) {
    claim_id(*reaction);
    add_participants(*reaction);
  }
  for (const auto* function : elements<FunctionDefinition>(model.getListOfFunctionDefinitions())) {
    claim_id(*function);
  }
  attach_rules(model);
  for (Quantity& quantity : quantities_) {
    if (!quantity.compartment.empty()) {
      choose_measure(quantity);
    }
  }
}

void Quantities::claim_id(const ::SBase& element) {
  if (element.getId().empty()) {
    fail(element, "this {} has no id", element.getElementName());
  }
  if (!global_ids_.insert(element.getId()).second) {
    fail(element, "'{}' is declared twice", element.getId());
  }
}

Quantity& Quantities::add(const ::SBase& element, bool has_value, double value) {
  claim_id(element);
  positions_[element.getId()] = quantities_.size();
  quantities_.push_back({.element = &element,
                         .symbol = element.getId(),
                         .value = has_value && std::isfinite(value) ? fmt::format("#{}", value) : "",
                         .is_infinite = has_value && std::isinf(value)});
  return quantities_.back();
}

const Quantity* Quantities::find(const std::string& id) const {
  const auto entry = positions_.find(id);
  return entry == positions_.end() ? nullptr : &quantities_[entry->second];
}

Quantity& Quantities::target(const std::string& id, const ::SBase& user) {
  if (!positions_.contains(id)) {
    fail(user, "'{}' is not defined", id);
  }
  return quantities_[positions_[id]];
}

void Quantities::add_species(const ::Species& species, const ::Model& model, bool amounts) {
  const Compartment* const compartment = model.getCompartment(species.getCompartment());
  if (compartment == nullptr) {
    fail(species, "there is no compartment '{}'", species.getCompartment());
  }
  const bool is_concentration = species.isSetInitialConcentration();
  if (is_concentration && species.isSetInitialAmount()) {
    fail(species, "'{}' has both an initial amount and an initial concentration; remove one",
         species.getId());
  }
  Quantity& quantity = add(species, is_concentration || species.isSetInitialAmount(),
                           is_concentration ? species.getInitialConcentration() : species.getInitialAmount());
  if (has_size(*compartment, model)) {
    quantity.compartment = compartment->getId();
    quantity.given = is_concentration ? Measure::concentration : Measure::amount;
    quantity.in_math = species.getHasOnlySubstanceUnits() ? Measure::amount : Measure::concentration;
    quantity.reported = amounts ? Measure::amount : Measure::concentration;
  } else if (is_concentration && compartment->isSetSize() && compartment->getSize() != 1.0) {
    fail(species,
         "before Level 3 a compartment of no dimensions has no size, so '{}' has no concentration; give its "
         "initial amount, or give '{}' dimensions",
         species.getId(), compartment->getId());
  }
}

void Quantities::add_participants(const ::Reaction& reaction) {
  for (const ListOf* side : {reaction.getListOfReactants(), reaction.getListOfProducts()}) {
    for (const auto* reference : elements<SpeciesReference>(side)) {
      Quantity& quantity = target(reference->getSpecies(), *reference);
      if (!quantity.is_species()) {
        fail(*reference, "'{}' is not a species", quantity.symbol);
      }
      const auto& species = static_cast<const Species&>(*quantity.element);
      quantity.reacts = !species.getBoundaryCondition() && !species.getConstant();
      if (reference->isSetId() && reference->getLevel() >= 3) {
        add(*reference, reference->isSetStoichiometry(), reference->getStoichiometry());
      }
    }
  }
}

void Quantities::attach_rules(const ::Model& model) {
  for (const auto* rule : elements<Rule>(model.getListOfRules())) {
    if (rule->isAlgebraic()) {
      refuse(*rule, "algebraic rules");
    }
    Quantity& quantity = target(rule->getVariable(), *rule);
    if (quantity.rule != nullptr || quantity.reacts) {
      fail(*rule, "'{}' is set by this rule, and also by {}", quantity.symbol,
           quantity.reacts ? "reactions" : "another");
    }
    quantity.rule = if_it_has_math(*rule, quantity.symbol);
  }
  for (const auto* assignment : elements<InitialAssignment>(model.getListOfInitialAssignments())) {
    Quantity& quantity = target(assignment->getSymbol(), *assignment);
    if (quantity.initial != nullptr) {
      fail(*assignment, "'{}' has two initial assignments", quantity.symbol);
    }
    quantity.initial = if_it_has_math(*assignment, quantity.symbol);
    if (quantity.initial != nullptr && quantity.is_assigned()) {
      fail(*assignment,
           "an assignment rule sets '{}' at all times, so this initial assignment would be lost; remove one "
           "of them",
           quantity.symbol);
    }
  }
}

/// Where the compartment's size changes, the model gives a rate for only one of the measures. That is kept.
void Quantities::choose_measure(Quantity& species) {
  if (species.is_assigned() || find(species.compartment)->rule == nullptr) {
    species.kept = species.reported;
    return;
  }
  species.kept = species.rule == nullptr ? Measure::amount : species.in_math;
  if (species.kept != species.reported) {
    species.symbol =
        fresh_name(species.symbol + (species.kept == Measure::amount ? "_amount" : "_concentration"));
  }
}

std::string Quantities::fresh_name(std::string wanted) {
  while (is_global(wanted) || !fresh_names_.insert(wanted).second) {
    wanted += '_';
  }
  return wanted;
}

}  // namespace arcfold::sbml
