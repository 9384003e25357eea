#pragma once

#include <string>
#include <unordered_map>
#include <unordered_set>
#include <vector>

#include <sbml/Model.h>

namespace arcfold::sbml {

/// What a number for a species measures. For anything else the two are the same.
enum class Measure { amount, concentration };

/// A compartment, species, parameter or stoichiometry, with all that the model says about it.
struct Quantity {
  const ::SBase* element = nullptr;
  std::string symbol{};       ///< Its name in the listing: its id, unless it is kept in another measure.
  std::string compartment{};  ///< Empty where there is no concentration.

  std::string value{};              ///< The formula for its attribute. Empty if that is absent or not finite.
  bool is_infinite = false;         ///< Whether its attribute is.
  Measure given = Measure::amount;  ///< In `value`.
  Measure in_math = Measure::amount;   ///< Where a formula names or sets it.
  Measure kept = Measure::amount;      ///< By `symbol`.
  Measure reported = Measure::amount;  ///< In results.

  const ::Rule* rule = nullptr;
  const ::InitialAssignment* initial = nullptr;
  bool reacts = false;  ///< Whether reactions change it.

  [[nodiscard]] bool is_species() const { return element->getTypeCode() == SBML_SPECIES; }
  [[nodiscard]] bool is_assigned() const { return rule != nullptr && rule->isAssignment(); }
  [[nodiscard]] bool is_state() const { return rule == nullptr ? reacts : rule->isRate(); }
  [[nodiscard]] bool is_known() const { return !value.empty() || initial != nullptr || is_assigned(); }

  /// A formula for this quantity, changed from one measure to another.
  [[nodiscard]] std::string convert(const std::string& formula, Measure from, Measure to) const;
};

/// The quantities of a model, in the order of its file.
class Quantities {
 public:
  Quantities(const ::Model& model, bool amounts);

  [[nodiscard]] const std::vector<Quantity>& all() const { return quantities_; }
  [[nodiscard]] const Quantity* find(const std::string& id) const;

  /// `wanted`, lengthened until it is no other name in the model.
  std::string fresh_name(std::string wanted);
  [[nodiscard]] bool is_global(const std::string& id) const { return global_ids_.contains(id); }

 private:
  Quantity& add(const ::SBase& element, bool has_value, double value);
  Quantity& target(const std::string& id, const ::SBase& user);
  void add_species(const ::Species& species, const ::Model& model, bool amounts);
  void add_participants(const ::Reaction& reaction);
  void attach_rules(const ::Model& model);
  void choose_measure(Quantity& species);
  void claim_id(const ::SBase& element);

  std::vector<Quantity> quantities_;
  std::unordered_map<std::string, std::size_t> positions_;
  std::unordered_set<std::string> global_ids_;
  std::unordered_set<std::string> fresh_names_;
};

/// The elements of one of libSBML's lists.
template <class Element>
[[nodiscard]] std::vector<const Element*> elements(const ::ListOf* list) {
  std::vector<const Element*> found;
  found.reserve(list->size());
  for (unsigned i = 0; i < list->size(); ++i) {
    found.push_back(static_cast<const Element*>(list->get(i)));
  }
  return found;
}

}  // namespace arcfold::sbml
