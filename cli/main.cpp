#include <algorithm>
#include <limits>
#include <map>

#include <CLI/CLI.hpp>
#include <fmt/format.h>

#include "arcfold/portrait.hpp"
#include "cli/commands.hpp"
#include "cli/numbers.hpp"
#include "cli/terminal.hpp"
#include "cli/type_names.hpp"
#include "core/model/names.hpp"
#include "support/lists.hpp"

namespace arcfold::cli {
namespace {

constexpr std::string_view types =
    "any label, such as LP, BP, H, LPC, PD, NS, HOM, BT or GH, or a name such as hopf";

/// An option whose value is a number above 0. CLI11 would read it as C does, and so take 010 for eight.
template <class Holder>
CLI::Option* add_positive(CLI::App& command, const std::string& name, Holder& holder, const std::string& form,
                          const std::string& description, double least = 0.0) {
  const auto read = [name, least, &holder](const std::string& typed) {
    holder = positive_value(name, typed, least);
  };
  return command.add_option_function<std::string>(name, read, description)->type_name(form);
}

/// An option whose value is a whole number. The holder is an integer or an optional one.
template <class Holder, class Whole = std::conditional_t<std::is_integral_v<Holder>, Holder, int>>
CLI::Option* add_whole(CLI::App& command, const std::string& name, Holder& holder,
                       const std::string& description, std::uint64_t least = 0,
                       std::uint64_t most = std::numeric_limits<Whole>::max()) {
  const auto read = [name, least, most, &holder](const std::string& typed) {
    holder = static_cast<Whole>(whole_value(name, typed, least, most));
  };
  return command.add_option_function<std::string>(name, read, description)->type_name("N");
}

/// The commands and their options.
class CommandLine {
 public:
  CommandLine() {
    app_.set_version_flag("--version", "arcfold " + std::string(version()));
    app_.require_subcommand(0, 1);
    app_.footer(
        "MODEL is an .ode or SBML file, or a name from 'arcfold models'. Try: arcfold diagram harvest");

    CLI::App& diagram_command =
        add_search("diagram", "The branches and special points as one or two parameters vary", diagram);
    add_list(diagram_command, "--vary", arguments_.vary, "P=LO:HI",
             "A parameter and its range; twice for two");
    add_cycle_options(diagram_command, "Trace limit cycles even in a large model");
    add_user_points(diagram_command);
    add_prove(diagram_command, "Prove the special points of equilibria");

    add_continue();

    add_prove(add_search("equilibria", "The equilibria at the set parameter values, classified", equilibria),
              "Prove the equilibria, and in the plane decide their global stability");

    CLI::App& cycles_command =
        add_search("cycles", "The limit cycles at the set parameter values, stable or not", cycles);
    add_list(cycles_command, "--vary", arguments_.vary, "P=LO:HI",
             "Also search the families over this range");
    add_prove(cycles_command, "Prove the cycles, and in the plane that there are no others");

    add_locate();
    add_simulate();
    add_portrait();
    add_sweep();
    add_lyapunov();
    add_ecology();
    add_kinds();
    add_plot();
    add_audit();
    add_model_options(
        add("inspect", "What was read from a model", [this] { return run_inspect(arguments_); }));

    CLI::App& models_command =
        add("models", "The built-in models", [this] { return run_models(arguments_); });
    models_command.add_option("NAME", arguments_.model, "Show this one in full");
    models_command.add_flag("--json", arguments_.json, "Print one JSON object");
  }

  /// Reads the words after the program's name, and runs their command. Returns the exit status.
  int run(const std::vector<std::string>& words) {
    arguments_.command_line = quoted_command(words);
    try {
      app_.parse(std::vector(words.rbegin(), words.rend()));
    } catch (const CLI::Success& request) {
      return app_.exit(request);
    } catch (const CLI::ParseError& error) {
      throw std::invalid_argument(explain_misuse(words, error.what()));
    }
    if (app_.get_subcommands().empty()) {
      std::cerr << app_.help();
      return bad_input;
    }
    return actions_.at(app_.get_subcommands().front()->get_name())();
  }

 private:
  CLI::App& add(const std::string& name, const std::string& description, std::function<int()> action) {
    actions_[name] = std::move(action);
    return *app_.add_subcommand(name, description);
  }

  static CLI::Option* add_list(CLI::App& command, const std::string& name, std::vector<std::string>& list,
                               const std::string& form, const std::string& description) {
    return command.add_option(name, list, description)->type_name(form)->allow_extra_args(false);
  }

  static void add_output(CLI::App& command, std::string& output, bool& force, const std::string& form,
                         const std::string& description) {
    // A script whose variable is not set would otherwise compute, and save nothing.
    const auto require_name = [](const std::string& name) -> std::string {
      return name.empty() ? "the name is empty" : "";
    };
    command.add_option("-o,--output", output, description)->type_name(form)->check(require_name);
    command.add_flag("--force", force,
                     "Let -o replace files that arcfold did not write, or that were edited");
  }

  void add_time_limit(CLI::App& command) {
    add_positive(command, "--time-limit", arguments_.budget.seconds, "SECONDS",
                 "Stop after this long, and keep what was found");
  }

  void add_threads(CLI::App& command) {
    constexpr int most_threads = 1024;
    add_whole(command, "--threads", arguments_.threads, "Threads to use; by default one on each core", 0,
              most_threads);
  }

  void add_prove(CLI::App& command, const std::string& meaning) {
    command.add_flag("--prove", arguments_.prove, meaning);
  }

  void add_model_options(CLI::App& command) {
    command.add_option("MODEL", arguments_.model, "A model file or a catalogue name")->required();
    add_list(command, "--set", arguments_.set, "NAME=VALUE,...",
             "Parameter values, or formulas in the others");
    add_list(command, "--from", arguments_.from, "NAME=VALUE,...",
             "A start state; it need not be an equilibrium");
    command
        .add_option("--use-set", arguments_.load.named_set, "Take the values of a named set of an .ode file")
        ->type_name("NAME");
    command.add_flag("--as-xppaut", arguments_.load.as_xppaut,
                     "Read an .ode file as XPPAUT does, where that is unusual");
    command.add_flag("--amounts", arguments_.load.amounts, "SBML species are amounts, not concentrations");
    command.add_flag("--json", arguments_.json, "Print one JSON object");
  }

  CLI::App& add_analysis(const std::string& name, const std::string& description, const Analysis& analysis) {
    CLI::App& command =
        add(name, description, [this, name, analysis] { return run_analysis(arguments_, name, analysis); });
    add_model_options(command);
    add_output(command, arguments_.output, arguments_.force, "DIR",
               "Write the result's files to this folder");
    add_time_limit(command);
    add_list(command, "--show", arguments_.show, "NAME,...",
             "The states of a large model that get columns, or 'all'")
        ->delimiter(',');
    return command;
  }

  CLI::App& add_search(const std::string& name, const std::string& description, const Analysis& analysis) {
    CLI::App& command = add_analysis(name, description, analysis);
    add_list(command, "--box", arguments_.box, "NAME=LO:HI,...", "Closed bounds on states");
    command.add_flag("--nonnegative", arguments_.nonnegative, "A lower bound of 0 on every state");
    add_threads(command);
    add_whole(command, "--max-boxes", arguments_.budget.boxes, "Budget of the interval search")
        ->default_str(fmt::to_string(arguments_.budget.boxes));
    add_positive(command, "--effort", arguments_.budget.effort, "X",
                 "A multiple of the work allowed for cycles")
        ->default_str(fmt::to_string(arguments_.budget.effort));
    add_whole(command, "--max-steps", arguments_.budget.points, "Budget of each branch", 1)
        ->default_str(fmt::to_string(arguments_.budget.points));
    return command;
  }

  void add_cycle_options(CLI::App& command, const std::string& meaning_of_cycles) {
    command.add_flag("--cycles", arguments_.force_cycles, meaning_of_cycles)
        ->excludes(command.add_flag("--no-cycles", arguments_.no_cycles, "Leave limit cycles out"));
    add_whole(command, "--depth", arguments_.budget.switching_depth,
              "Generations of families from PD and BPC points")
        ->default_str(fmt::to_string(arguments_.budget.switching_depth));
  }

  void add_user_points(CLI::App& command) {
    add_list(command, "--mark", arguments_.marks, "FORMULA=VALUE,...",
             "Locate the points where a formula has a value");
    add_list(command, "--extremum", arguments_.extrema, "FORMULA",
             "Locate the maxima and minima of a formula along each branch");
    add_positive(command, "--largest-step", arguments_.largest_step, "SHARE",
                 "As a share of the range; it can only shorten the steps", 1e-6);
  }

  void add_continue() {
    const Analysis step = [this](const Model& model, const Options& options) {
      return continue_step(start_, model, options);
    };
    CLI::App& command = add_search(
        "continue", "One step: go on from a point, an equilibrium, a cycle or a start state", step);
    actions_["continue"] = [this, step] { return run_analysis(arguments_, "diagram", step); };
    command.footer("Try: arcfold continue harvest --start out --point 1 --vary p=0.1:2 --vary q=0.01:1");
    add_list(command, "--vary", arguments_.vary, "P=LO:HI",
             "A parameter and its range; twice for the curve of such points");
    CLI::Option* const stored =
        command.add_option("--start", start_.result, "A result.json, or its folder")->type_name("RESULT");
    const auto add_number = [&](const std::string& name, std::size_t& number) {
      return add_whole(command, "--" + name, number, "Its " + name + " with this number, counted from 1", 1)
          ->needs(stored);
    };
    CLI::Option* const point = add_number("point", start_.point);
    add_number("cycle", start_.cycle)
        ->excludes(point, add_number("equilibrium", start_.equilibrium)->excludes(point));
    command.add_flag("--join", start_.joins, "Give the stored diagram and this step as one result")
        ->needs(stored);
    CLI::Option* const at =
        add_list(command, "--at", start_.at, "P=VALUE,...", "Where the typed point lies, roughly");
    at->needs(command
                  .add_option_function<std::string>(
                      "--type", [this](const std::string& name) { start_.type = type_named(name); },
                      "Go on from a typed point: " + std::string(types))
                  ->type_name("T")
                  ->needs(at)
                  ->excludes(stored));
    command
        .add_flag("--from-cycle", start_.from_cycle,
                  "Only the cycle that the start state flows to; in two parameters, at its period")
        ->excludes(stored, at);
    command
        .add_option_function<std::string>(
            "--direction",
            [this](const std::string& way) {
              arguments_.direction = way == "up" ? Direction::up : Direction::down;
            },
            "Leave the start only where the first parameter rises, or falls")
        ->type_name("up|down")
        ->check(CLI::IsMember({"up", "down"}).description(""));
    add_list(command, "--stop", arguments_.stops, "FORMULA=VALUE,...",
             "End the branch where a formula has a value");
    add_user_points(command);
    command.add_flag("--no-cycles", arguments_.no_cycles,
                     "Leave out the cycles that a start state or a BT leads to");
  }

  void add_locate() {
    CLI::App& command = add_search("locate", "One special point near the set values, with its normal form",
                                   [this](const Model& model, const Options& options) {
                                     target_.type = type_named(type_);
                                     return locate(model, target_, options);
                                   });
    command.add_option("--type", type_, "The point to locate: " + std::string(types))
        ->required()
        ->type_name("T");
    add_list(command, "--free", target_.free, "P[,Q...]", "The parameters that may move")
        ->required()
        ->delimiter(',');
    add_whole(command, "--order", target_.order, "Give l1 to lK");
    add_whole(command, "--digits", target_.digits, "Refine to N digits");
    command.add_flag("--no-cycles", arguments_.no_cycles, "At GH and DH, do not look for nested cycles");
    add_prove(command, "Prove the point, and the signs of its coefficients");
  }

  void add_simulate() {
    CLI::App& command = add_analysis(
        "simulate", "A trajectory",
        [this](const Model& model, const Options& options) { return simulate(model, simulation_, options); });
    add_positive(command, "--until", simulation_.until, "T", "The end time")->required();
    add_whole(command, "--points", simulation_.points, "This many equally spaced rows");
    add_positive(command, "--tolerance", simulation_.tolerance, "X", "Relative error of each step")
        ->default_str(fmt::to_string(simulation_.tolerance));
  }

  void add_portrait() {
    CLI::App& command = add_search(
        "portrait", "The phase portrait at the set parameter values",
        [this](const Model& model, const Options& options) { return portrait(model, picture_, options); });
    add_list(command, "--vary", arguments_.vary, "P=LO:HI", "Also search for cycles over this range");
    command.footer("Try: arcfold portrait refuge --basins -o out");
    command.add_option("-x,--x", picture_.x, "The state drawn across")->type_name("NAME");
    command.add_option("-y,--y", picture_.y, "The state drawn upwards")->type_name("NAME");
    add_positive(command, "--until", picture_.until, "T", "Follow each trajectory for this long");
    command.add_flag("--basins", picture_.basins,
                     "Shade the basins of attraction, and give their shares of the box");
    add_whole(command, "--grid", picture_.grid, "Cells along each side, on which basins are sampled")
        ->default_str(fmt::to_string(picture_.grid));
  }

  void add_sweep() {
    CLI::App& command =
        add_search("sweep", "One row for each of many parameter sets, and a map of regimes", {});
    actions_["sweep"] = [this] { return run_sweep(sweep_, arguments_); };
    command.footer("Try: arcfold sweep harvest --grid p=0.1:0.4:100 --grid h=0.01:0.3:100 -o out");
    command.add_option("ANALYSIS", sweep_.words, "The same as --analysis; a file name here is that of --csv");
    add_list(command, "--grid", sweep_.grid, "P=LO:HI:N[:log]",
             "N values of a parameter; repeat it for more");
    command.add_option("--lhs", sweep_.hypercube, "A Latin hypercube of N sets")->type_name("N");
    add_list(command, "--range", sweep_.ranges, "P=LO:HI[:log]",
             "A parameter of the hypercube; repeat it for more");
    command.add_option("--seed", sweep_.seed, "Of the hypercube; by default 1")->type_name("N");
    command.add_option("--csv", sweep_.file, "A set in each row; - for standard input")->type_name("FILE");
    command.add_option("--decimal", sweep_.decimal, "The file's decimal mark, where it is ambiguous")
        ->type_name("point|comma");
    add_list(command, "--keep", sweep_.keep, "COLUMN", "Copy this column of numbers, which is no parameter");
    add_list(command, "--analysis", sweep_.analyses, "NAME", "equilibria (the default), cycles or diagram");
    for (const std::string name : {"equilibria", "diagram"}) {
      command.add_flag_callback("--" + name, [this, name] { sweep_.analyses.push_back(name); })->group("");
    }
    add_list(command, "--vary", arguments_.vary, "P=LO:HI", "A diagram in this parameter for each set");
    add_cycle_options(command, "Search for limit cycles; with --vary, even in a large model");
    add_whole(command, "--list", sweep_.listed, "How many stable states, cycles or points get columns")
        ->default_str(fmt::to_string(sweep_.listed));
    command.add_flag("--resume", sweep_.resume, "Go on from the rows in the folder, as is done anyway");
    command.add_flag("--no-mpi", sweep_.no_mpi, "Work alone, even under mpirun or srun");
  }

  void add_lyapunov() {
    CLI::App& command = add_search(
        "lyapunov", "The Lyapunov exponents of an orbit, or an orbit diagram",
        [this](const Model& model, const Options& options) { return lyapunov(model, averaging_, options); });
    command.footer("Try: arcfold lyapunov rossler");
    add_list(command, "--vary", arguments_.vary, "P=LO:HI",
             "Give the orbit diagram over this range, with the branches");
    add_positive(command, "--until", averaging_.until, "T", "Average over this long a time");
    add_whole(command, "--points", averaging_.points, "Values of the varied parameter")
        ->default_str(fmt::to_string(averaging_.points));
    add_cycle_options(command, "Trace limit cycles even in a large model");
  }

  /// The options for maps and forced models.
  void add_kinds() {
    for (const char* name : {"diagram", "continue", "cycles", "locate", "sweep", "lyapunov"}) {
      app_.get_subcommand(name)
          ->add_option("--period", arguments_.period, "That of the forcing, if the equations do not show it")
          ->type_name("FORMULA");
    }
    for (const char* name : {"diagram", "cycles", "locate", "sweep", "lyapunov"}) {
      add_whole(*app_.get_subcommand(name), "--longest-period", arguments_.budget.longest_period,
                "Seek the orbits of a map up to this period", 1)
          ->default_str(fmt::to_string(arguments_.budget.longest_period));
    }
  }

  /// The options for the ecologist's questions, on each command that can answer them.
  void add_ecology() {
    for (const char* name : {"diagram", "continue", "equilibria", "cycles", "locate", "sweep"}) {
      CLI::App& command = *app_.get_subcommand(name);
      add_list(command, "--infected", arguments_.infected, "NAME,...",
               "The states that carry an infection; gives R0");
      add_list(command, "--new-infections", arguments_.new_infections, "[STATE=]TERM,...",
               "The terms that R0 counts as new infections");
      add_list(command, "--diffusion", arguments_.diffusion, "STATE=FORMULA,...",
               "Coefficients of diffusion; gives Turing patterns");
    }
    for (const char* name : {"diagram", "continue", "equilibria", "cycles", "locate"}) {
      app_.get_subcommand(name)->add_flag("--sensitivity", arguments_.sensitivity,
                                          "Give derivatives and elasticities, by every parameter");
    }
    for (const char* name : {"diagram", "cycles", "portrait"}) {
      app_.get_subcommand(name)->add_flag(
          "--resilience", arguments_.resilience,
          "Give each attractor's share of the box, and the smallest push that tips it");
    }
    app_.get_subcommand("simulate")
        ->add_flag("--nonnegative", arguments_.nonnegative,
                   "Let a state that is driven through 0 die out there");
  }

  void add_plot() {
    CLI::App& command =
        add("plot", "Draw saved results again, without computing", [this] { return run_plot(plot_); });
    PlotOptions& options = plot_.options;
    const auto add_axis = [&](const std::string& name, std::string& range, AxisOptions& axis) {
      command.add_option("--" + name + "-range", range, "Limits of this axis; either may be left out")
          ->type_name("LO:HI");
      command.add_flag("--log-" + name, axis.log, "A logarithmic axis");
    };
    command.footer("Try: arcfold plot out -y y --x-range 0.2:0.3 --width 84 -o figure.pdf");
    command.add_option("RESULT", plot_.results, "A result.json, or the folder that holds it")->required();
    add_output(command, plot_.output, plot_.force, "FILE",
               "An .svg, .pdf, .png or .html file; else SVG is printed");
    command.add_option("-x,--x", options.x, "The horizontal axis: any column of the result")
        ->type_name("NAME");
    add_axis("x", plot_.x_range, options.x_axis);
    add_list(command, "-y,--y", options.y, "NAME,...",
             "Vertical axes, a panel for each: states, period, l1 and so on")
        ->delimiter(',');
    add_axis("y", plot_.y_range, options.y_axis);
    command
        .add_option_function<std::string>(
            "--close-up",
            [&options](const std::string& typed) {
              options.close_up = whole_value("--close-up", typed, 1, SIZE_MAX) - 1;
            },
            "The sliver with two cycles beside the GH point of this number in the table")
        ->type_name("N");
    command.add_flag("--overlay", options.overlay, "Draw several results in the same panels");
    add_list(command, "--label", options.labels, "TEXT",
             "A result's name in the figure; once for each result");
    add_list(command, "--point-labels", options.point_labels, "LIST",
             "The points to label: types, numbers from the table, N=TEXT, all, numbers or none")
        ->delimiter(',');
    command.add_option("--title", options.title, "A title above the figure");
    command.add_flag_callback(
        "--no-legend", [&options] { options.legend = false; }, "Leave out the legend and the notes");
    add_positive(command, "--width", options.width, "MM", "Of the whole figure");
    add_positive(command, "--height", options.height, "MM", "Of the whole figure");
    add_whole(command, "--columns", options.columns, "Panels in each row", 1);
  }

  void add_audit() {
    CLI::App& command = add("audit", "Check the claims of a paper by computing them",
                            [this] { return run_audit(audit_, arguments_); });
    command.add_option("FILE", audit_.files, "Claims files; without one, the built-in claims");
    command.add_flag("--check", audit_.check, "Exit with status 3 if a verdict is not the expected one");
    add_prove(command, "Prove each verdict where that is possible");
    command.add_option("--junit", audit_.junit, "Write the verdicts to this .xml file, as JUnit tests")
        ->type_name("FILE");
    command.add_flag("--json", arguments_.json, "Print one JSON object");
    add_output(command, arguments_.output, arguments_.force, "DIR",
               "Write a page with figures to this folder");
    add_time_limit(command);
    add_threads(command);
  }

  /// What to tell a user whose words the parser refused with `cause`. A misspelt command or option is the
  /// likeliest reason for any error, so it is named first.
  [[nodiscard]] std::string explain_misuse(const std::vector<std::string>& words,
                                           const std::string& cause) const {
    const std::string& command = words.front();
    if (!actions_.contains(command)) {
      const auto commands = list_of(actions_, [](const auto& action) { return action.first; });
      return "'" + command + "' is not a command" + suggestion(command, commands) +
             " ('arcfold --help' lists them)";
    }
    std::vector<std::string> options;
    for (const CLI::Option* option : app_.get_subcommand(command)->get_options()) {
      for (const std::string& name : option->get_lnames()) {
        options.push_back("--" + name);
      }
    }
    const std::string help = " (see 'arcfold " + command + " --help')";
    const auto name_in = [](const std::string& word) { return word.substr(0, word.find('=')); };
    const auto unknown = std::ranges::find_if(words, [&](const std::string& word) {
      return word.starts_with("--") && std::ranges::count(options, name_in(word)) == 0;
    });
    if (unknown == words.end()) {
      return cause + help;
    }
    return command + " has no option " + name_in(*unknown) + suggestion(name_in(*unknown), options) + help;
  }

  CLI::App app_{
      "arcfold traces the bifurcation diagram of an ODE, a map, a forced model or a delay equation.",
      "arcfold"};
  std::map<std::string, std::function<int()>> actions_;
  Arguments arguments_;
  Simulation simulation_;
  Averaging averaging_;
  Target target_;
  PortraitOptions picture_;
  ContinueArguments start_;
  SweepArguments sweep_;
  PlotArguments plot_;
  std::string type_;
  AuditArguments audit_;
};

}  // namespace
}  // namespace arcfold::cli

int main(int argc, char** argv) {
  try {
    return arcfold::cli::CommandLine().run({argv + 1, argv + argc});
  } catch (const std::exception& error) {
    return arcfold::cli::report_failure(error);
  }
}
