#include "sweep/ledger.hpp"

#include <set>
#include <stdexcept>

#include <fmt/core.h>

#include "csv/fields.hpp"
#include "lookup.hpp"
#include "sweep/analysis_names.hpp"

namespace arcfold::sweeping {
namespace {

std::unique_ptr<Sets> sets_of(const Model& model, const SweepPlan& plan, const Options& options) {
  const bool has_hypercube = plan.hypercube.samples != 0 || !plan.hypercube.ranges.empty();
  const std::array sources{!plan.grid.empty(), has_hypercube, !plan.file.path.empty()};
  if (std::ranges::count(sources, true) != 1) {
    throw std::invalid_argument(
        "a sweep needs exactly one source of sets: a grid (--grid NAME=LO:HI:N), a Latin hypercube (--lhs N "
        "--range NAME=LO:HI) or a file (--csv FILE)");
  }
  // Conserved totals can be swept too, and only a problem knows them.
  const Problem problem(model, options, {}, Algebra::either);
  const Definition& definition = problem.system().model().definition();
  if (has_hypercube) {
    return hypercube_sets(definition, plan.hypercube);
  }
  return plan.grid.empty() ? file_sets(definition, plan.file) : grid_sets(definition, plan.grid);
}

/// Appends what precedes the outcome in a row.
void start_row(std::string& text, const ParameterSet& set, long number) {
  text += std::to_string(number);
  text += ',';
  for (const std::string& label : set.labels) {
    append_text_field(text, label);
  }
  for (const Decimal& value : set.values) {
    append_number_field(text, value.value());
  }
}

}  // namespace

Ledger::Ledger(const Model& model, const SweepPlan& plan, const Options& options, const SweepOutput& output)
    : output_(output),
      brake_(options),
      sets_(sets_of(model, plan, options)),
      examiner_(model, plan, options, sets_->parameters, brake_),
      result_{.model = model.name(),
              .analysis = name_of(plan.analysis),
              .settings = examiner_.settings(),
              .sets = sets_->count,
              .notes = sets_->notes,
              .warnings = examiner_.warnings()},
      tally_(result_, plan, sets_->parameters) {
  result_.settings.insert(result_.settings.begin(), {"sets", sets_->identity});
  name_columns();
  if (!output.folder.empty()) {
    journal_.emplace(output.folder, result_.settings);
    resume();
  }
  brake_.report(result_.rows, result_.sets);
}

/// The model's names come first. Any other that is taken gains an underscore.
void Ledger::name_columns() {
  std::set<std::string> taken(sets_->parameters.begin(), sets_->parameters.end());
  const auto unique = [&](SweepColumn column) {
    column.name = untaken(column.name, [&](const std::string& name) { return !taken.insert(name).second; });
    return column;
  };
  std::vector<SweepColumn>& columns = result_.columns;
  columns.push_back(unique({"set"}));
  std::vector<SweepColumn> outcome = examiner_.form().columns();
  std::ranges::transform(outcome, outcome.begin(), unique);
  for (const std::string& label : sets_->labels) {
    columns.push_back(unique({label, true}));
  }
  for (const std::string& parameter : sets_->parameters) {
    columns.push_back({parameter});
  }
  columns.insert(columns.end(), outcome.begin(), outcome.end());
}

void Ledger::resume() {
  const std::string header = csv_header(result_.columns);
  std::string line;
  if (!journal_->read_line(line)) {
    journal_->append(header + '\n');
    return;
  }
  if (line != header) {
    journal_->refuse_line("this is not the header of the sweep");
  }
  for (std::string start; journal_->read_line(line); start.clear()) {
    if (handed_out_ == result_.sets) {
      journal_->refuse_line("there are more rows than sets");
    }
    start_row(start, sets_->next(), ++handed_out_);
    if (!line.starts_with(start) || fields_of(line).size() != result_.columns.size()) {
      journal_->refuse_line(fmt::format("this is not the row of set {}", handed_out_));
    }
    announce(line, std::string_view(line).substr(start.size()));
  }
  result_.resumed = result_.rows;
  if (result_.resumed > 0 && journal_->first_version() != version()) {
    result_.warnings.push_back(fmt::format(
        "this sweep was begun by arcfold {}; the rows that it wrote are kept, and not computed again",
        journal_->first_version()));
  }
}

void Ledger::announce(std::string_view row, std::string_view outcome) {
  tally_.add(outcome);
  if (output_.on_row) {
    output_.on_row({result_.columns, row});
  }
}

Batch Ledger::hand_out(const Pace& pace) {
  Batch batch{.sets = std::vector<ParameterSet>(pace.size(result_.sets - handed_out_))};
  std::ranges::generate(batch.sets, [this] { return sets_->next(); });
  handed_out_ += std::ssize(batch.sets);
  return batch;
}

void Ledger::take_back(const Batch& batch) {
  if (has_gap_) {
    return;
  }
  std::string text;
  for (std::size_t k = 0; k < batch.outcomes.size(); ++k) {
    start_row(text, batch.sets[k], result_.rows + 1 + static_cast<long>(k));
    text += batch.outcomes[k];
    text += '\n';
  }
  if (journal_) {
    journal_->append(text);
  }
  std::string_view rest = text;
  for (const std::string& outcome : batch.outcomes) {
    const std::size_t end = rest.find('\n');
    announce(rest.substr(0, end), outcome);
    rest.remove_prefix(end + 1);
  }
  has_gap_ = batch.outcomes.size() < batch.sets.size();
  if (has_gap_) {
    brake_.apply();
  }
  brake_.report(result_.rows, result_.sets);
}

SweepResult Ledger::finish() {
  if (journal_) {
    journal_->synchronise();
  }
  brake_.rethrow();
  if (result_.rows < result_.sets) {
    result_.status = Status::interrupted;
  } else if (result_.failed == result_.sets) {
    result_.status = Status::failed;
  }
  return std::move(result_);
}

}  // namespace arcfold::sweeping
