#include "analysis/sweeps/scheduler.hpp"

#include <cmath>
#include <stdexcept>

#include <fmt/format.h>

#include "analysis/sweeps/settings.hpp"
#include "continuation/patterns/dispersion.hpp"
#include "core/parallel/clock.hpp"
#include "core/parallel/in_order.hpp"
#include "results/csv/fields.hpp"

namespace arcfold {
namespace sweeps {
namespace {

/// A cell of the map is then a quarter of a millimetre wide.
constexpr long most_cells_a_side = 400;

constexpr long most_failures_quoted = 3;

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

/// The model with the parameters that only the diffusion has.
Model with_swept_diffusion(const Model& model, const SweepPlan& plan, Options options) {
  for (const auto* const axes : {&plan.grid, &plan.hypercube.ranges}) {
    for (const SweepAxis& axis : *axes) {
      options.vary.push_back({axis.name, axis.lower, axis.upper});
    }
  }
  return with_diffusion_parameters(model, options);
}

/// Rows are read from the file of sets while others are written.
void require_separate(const SetFile& file, const std::filesystem::path& folder) {
  for (const char* const name : {RowFile::rows_name, RowFile::settings_name}) {
    if (std::error_code ignored; std::filesystem::equivalent(file.path, folder / name, ignored)) {
      throw std::invalid_argument(fmt::format(
          "{} is the file of sets, and the sweep would write to it. Rename it, or choose another folder",
          (folder / name).string()));
    }
  }
}

long rescaled(long point, long from_points, long to_points) {
  return std::lround(static_cast<double>(point) * static_cast<double>(to_points - 1) /
                     static_cast<double>(from_points - 1));
}

/// The cell that shows this point of the grid, which is the nearest to its middle.
std::optional<long> cell_of(long point, long points, long cells) {
  const long cell = rescaled(point, points, cells);
  return rescaled(cell, cells, points) == point ? std::optional(cell) : std::nullopt;
}

/// The two axes along which a grid extends, if the sweep has a map.
std::vector<SweepAxis> mapped_axes(const SweepPlan& plan, const std::vector<std::string>& names) {
  std::vector<SweepAxis> axes = plan.grid;
  for (std::size_t k = 0; k < axes.size(); ++k) {
    axes[k].name = names[k];
  }
  std::erase_if(axes, [](const SweepAxis& axis) { return axis.points == 1; });
  return axes.size() == 2 && plan.analysis != SweepAnalysis::diagram ? axes : std::vector<SweepAxis>{};
}

RegimeMap blank_map(SweepAxis x, SweepAxis y) {
  x.points = std::min(x.points, most_cells_a_side);
  y.points = std::min(y.points, most_cells_a_side);
  return {x,
          y,
          std::vector<std::optional<RegimeKind>>(x.points * y.points),
          {},
          std::vector(x.points * y.points, -1)};
}

}  // namespace

void examine(Batch& batch, const SetAnalyser& analyser, StopSignal& stop_signal, int threads) {
  const double began = seconds_now();
  batch.outcomes.reserve(batch.sets.size());
  run_in_order(std::ssize(batch.sets), threads, [&](Index k) -> Job {
    return [&, k]() -> Commit {
      auto outcome = stop_signal.is_on() ? std::nullopt : analyser.outcome(batch.sets[k]);
      return [&, k, outcome = std::move(outcome)]() mutable {
        if (outcome && std::ssize(batch.outcomes) == k) {
          batch.outcomes.push_back(std::move(*outcome));
        }
      };
    };
  });
  batch.seconds = seconds_now() - began;
}

Scheduler::Scheduler(const Model& model, const SweepPlan& plan, const Options& options,
                     const SweepOutput& output)
    : output_(output),
      stop_signal_(options),
      model_(with_swept_diffusion(model, plan, options)),
      sets_(sets_of(model_, plan, options)),
      analyser_(model_, plan, options, sets_->parameters, stop_signal_),
      layout_(*sets_, analyser_.form()),
      result_{.model = model.name(),
              .analysis = std::string(label(analyser_.form().analysis)),
              .settings = analyser_.settings(),
              .columns = layout_.columns(),
              .sets = sets_->count,
              .notes = sets_->notes,
              .warnings = analyser_.warnings()},
      mapped_(mapped_axes(plan, sets_->parameters)) {
  if (!mapped_.empty()) {
    result_.map = blank_map(mapped_[0], mapped_[1]);
  }
  result_.settings.insert(result_.settings.begin(), {"sets", sets_->identity});
  if (!output.folder.empty()) {
    require_separate(plan.file, output.folder);
    row_file_.emplace(output.folder, result_.settings, output.force);
    resume();
  }
  stop_signal_.report(result_.rows, result_.sets);
}

void Scheduler::adopt_columns(std::string_view header) {
  std::vector<std::string> lacking;
  try {
    lacking = layout_.adopt(header);
  } catch (const std::invalid_argument& error) {
    row_file_->refuse_header(error.what());
  }
  result_.columns = layout_.columns();
  if (!layout_.has_regimes()) {
    result_.map.reset();
  }
  if (!lacking.empty()) {
    result_.warnings.push_back(
        fmt::format("this sweep goes on in the columns that it was begun with, and so without {}",
                    fmt::join(lacking, ", ")));
  }
}

void Scheduler::resume() {
  std::string line;
  if (!row_file_->read_line(line, result_.columns.front().name)) {
    row_file_->append(csv_header(result_.columns) + '\n');
    return;
  }
  adopt_columns(line);
  for (std::string row; row_file_->read_line(line, std::to_string(handed_out_ + 1)); row.clear()) {
    if (handed_out_ == result_.sets) {
      row_file_->refuse_line("there are more rows than sets");
    }
    const ParameterSet set = sets_->next();
    const auto outcome = stored_outcome(line, set, ++handed_out_);
    if (!outcome || fields_of(line).size() != result_.columns.size()) {
      row_file_->refuse_line(fmt::format("this is not the row of set {}", handed_out_));
    }
    start_row(row, set, handed_out_);
    announce(row.append(*outcome), *outcome);
  }
  result_.resumed = result_.rows;
  if (result_.resumed == 0) {
    return;
  }
  const StoredSettings& stored = row_file_->stored();
  if (stored.version != version()) {
    result_.warnings.push_back(fmt::format(
        "this sweep was begun by arcfold {}; the rows that it wrote are kept, and not computed again",
        stored.version));
  }
  if (begins_to_move_box(stored.settings, result_.settings)) {
    result_.warnings.emplace_back(
        "the model's own box now follows the parameters, but this sweep was begun in the fixed box that "
        "sweep.json gives; to keep to that one, give it with --box");
  }
}

void Scheduler::announce(std::string_view row, std::string_view outcome) {
  const RowCounts counts = layout_.counts(outcome);
  const long position = result_.rows++;
  result_.complete += counts.complete ? 1 : 0;
  if (counts.failed && result_.failed++ < most_failures_quoted) {
    result_.warnings.push_back(fmt::format("set {} failed: {}", result_.rows, counts.reason));
  }
  if (counts.regime) {
    ++result_.regimes.at(static_cast<std::size_t>(*counts.regime));
  }
  if (auto& map = result_.map) {
    const auto i = cell_of(position / mapped_[1].points, mapped_[0].points, map->x.points);
    const auto j = cell_of(position % mapped_[1].points, mapped_[1].points, map->y.points);
    if (i && j) {
      map->cells[*i * map->y.points + *j] = counts.regime;
      if (std::vector<std::string>& known = map->outcomes; !counts.outcome.empty()) {
        const auto place = std::ranges::find(known, counts.outcome) - known.begin();
        known.resize(std::max(std::ssize(known), place + 1), counts.outcome);
        map->outcome_cells[*i * map->y.points + *j] = static_cast<int>(place);
      }
    }
  }
  if (output_.on_row) {
    output_.on_row({result_.columns, row});
  }
}

Batch Scheduler::hand_out(const BatchSizer& sizer) {
  Batch batch{.sets = std::vector<ParameterSet>(sizer.size(result_.sets - handed_out_))};
  std::ranges::generate(batch.sets, [this] { return sets_->next(); });
  handed_out_ += std::ssize(batch.sets);
  return batch;
}

void Scheduler::take_back(Batch& batch) {
  if (has_gap_) {
    return;
  }
  std::string text;
  for (std::size_t k = 0; k < batch.outcomes.size(); ++k) {
    start_row(text, batch.sets[k], result_.rows + 1 + static_cast<long>(k));
    layout_.fit(batch.outcomes[k]);
    text += batch.outcomes[k];
    text += '\n';
  }
  if (row_file_) {
    row_file_->append(text);
  }
  std::string_view rest = text;
  for (const std::string& outcome : batch.outcomes) {
    const std::size_t end = rest.find('\n');
    announce(rest.substr(0, end), outcome);
    rest.remove_prefix(end + 1);
  }
  has_gap_ = batch.outcomes.size() < batch.sets.size();
  if (has_gap_) {
    stop_signal_.apply();
  }
  stop_signal_.report(result_.rows, result_.sets);
}

SweepResult Scheduler::finish() {
  if (row_file_) {
    row_file_->synchronise();
  }
  stop_signal_.rethrow();
  if (result_.rows < result_.sets) {
    result_.status = Status::interrupted;
  } else if (result_.failed == result_.sets) {
    result_.status = Status::failed;
  }
  return std::move(result_);
}

}  // namespace sweeps

SweepResult sweep(const Model& model, const SweepPlan& plan, const Options& options,
                  const SweepOutput& output) {
  using namespace sweeps;
  Scheduler scheduler(model, plan, options, output);
  // A callback need not be safe to call from two threads.
  const int threads = model.definition().callback ? 1 : thread_count(options.threads);
  BatchSizer sizer(0.01, 1, threads);
  // The number of batches is not known in advance, so they are run in long rounds.
  while (scheduler.has_work()) {
    run_in_order(Index{1024} * threads, threads, [&](Index) -> Job {
      if (!scheduler.has_work()) {
        return {};
      }
      return [&, batch = std::make_shared<Batch>(scheduler.hand_out(sizer))]() -> Commit {
        examine(*batch, scheduler.analyser(), scheduler.stop_signal(), 1);
        return [&, batch] {
          sizer.learn(*batch);
          scheduler.take_back(*batch);
        };
      };
    });
  }
  return scheduler.finish();
}

}  // namespace arcfold
