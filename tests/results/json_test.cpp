#include "arcfold/json.hpp"

#include <bit>
#include <cstdint>
#include <filesystem>
#include <fstream>
#include <random>
#include <stdexcept>

#include <doctest/doctest.h>
#include <nlohmann/json.hpp>

#include "tests/results/samples.hpp"

using namespace arcfold;

namespace {

Result read_back(const Result& result) { return from_json(to_json(result), "test"); }

std::string refusal(const std::string& text) {
  try {
    return "accepted " + from_json(text, "saved.json").analysis;
  } catch (const std::invalid_argument& error) {
    return error.what();
  }
}

/// The refusal of the one-parameter sample with one value changed.
std::string refusal_with(const char* pointer, const nlohmann::json& value) {
  auto document = nlohmann::json::parse(to_json(samples::one_parameter()));
  document[nlohmann::json::json_pointer(pointer)] = value;
  return refusal(document.dump());
}

}  // namespace

TEST_CASE("the JSON has the documented shape") {
  const auto document = nlohmann::json::parse(to_json(samples::one_parameter()));
  CHECK(document["format"].dump() == "1");
  CHECK(document["complete"].dump() == "true");
  CHECK(document["branches"][1]["ends"].dump() == R"(["H","range"])");
  CHECK(document["branches"][0]["columns"]["alpha"][0].dump() == "-0.75");
  CHECK(document["points"][0]["type"].dump() == R"("H")");
  CHECK(document["points"][0]["l2"].dump() == "-4");
  CHECK(document["points"][0]["eigenvalues"].dump() == "[[0,1],[0,-1]]");
  CHECK_FALSE(document["points"][0].contains("kind"));
  CHECK_FALSE(document["points"][1].contains("criticality"));

  const auto empty = nlohmann::json::parse(to_json({}));
  for (const char* list : {"points", "branches", "equilibria", "cycles", "warnings"}) {
    CHECK(empty.at(list).dump() == "[]");
  }
}

TEST_CASE("every kind of result reads back as it was written") {
  for (Result result : {samples::one_parameter(), samples::two_parameters(), samples::nested_cycles(),
                        samples::time_series()}) {
    result.status = Status::interrupted;
    result.warnings = {"first", "second"};
    result.unresolved = {{{"x", 0, 0.5}}};
    const Result copy = read_back(result);
    CHECK(to_json(copy) == to_json(result));
    CHECK(copy.status == Status::interrupted);
    CHECK(copy.warnings == result.warnings);
    CHECK(copy.search == result.search);
    CHECK(copy.model.equations == result.model.equations);
    CHECK(copy.unresolved.at(0).at(0).upper == 0.5);
    CHECK(copy.settings.box.at(0).upper == samples::infinity);
    CHECK(copy.settings.box.at(1).lower == -samples::infinity);
  }
  const Result diagram = samples::one_parameter();
  const Branch cycles = read_back(diagram).branches.at(1);
  CHECK(cycles.ends[1].detail == "alpha reached 0.75");
  CHECK(cycles.marks.at(1).row == 20);
  CHECK(cycles.spectra == diagram.branches[1].spectra);
  CHECK(cycles.orbits.at(7).at(1).values == diagram.branches[1].orbits[7][1].values);
  CHECK(read_back(diagram).points.at(1).cycle.value().error == 1e-9);
  CHECK(read_back(samples::two_parameters()).points.at(0).nested_cycles.value().cycles.size() == 2);
}

TEST_CASE("finite doubles keep every bit, and the others become null") {
  std::mt19937_64 random(7);
  std::vector<double> values{0.0, -0.0, 5e-324, 1e15, 1e19, -9007199254740994.0, samples::infinity};
  while (values.size() < 5000) {
    values.push_back(std::bit_cast<double>(random()));
  }
  const std::vector<double> copy = read_back({.columns = {{"x", values}}}).columns.at(0).values;
  REQUIRE(copy.size() == values.size());
  for (std::size_t i = 0; i < values.size(); ++i) {
    if (std::isfinite(values[i])) {
      CHECK(std::bit_cast<std::uint64_t>(copy[i]) == std::bit_cast<std::uint64_t>(values[i]));
    } else {
      CHECK(std::isnan(copy[i]));
    }
  }
}

TEST_CASE("long digits are bare numbers, and anything else in their place is not written") {
  const std::string third = "3." + std::string(60, '3') + "e-01";
  const Result result{
      .points = {{.coefficients = {{"a", 1.0 / 3, third}, {"b", 0.25}, {"c", 2, "2,\"d\":1"}}}}};
  CHECK(to_json(result).find("\"a\":" + third + R"(,"b":0.25,"c":2,"proved)") != std::string::npos);
  const Values copy = read_back(result).points.at(0).coefficients;
  REQUIRE(copy.size() == 3);
  CHECK(copy[0].digits == third);
  CHECK(copy[0].value == 1.0 / 3);
  CHECK(copy[1].digits.empty());
}

TEST_CASE("any text survives, and stray bytes are replaced") {
  using namespace std::string_literals;
  const std::string awkward = "\"quoted\" \\ \n\t\x1b[2J \0 α 𝛼 \u009b"s;
  CHECK(read_back({.model = {.title = awkward}}).model.title == awkward);
  CHECK(to_json({.model = {.title = awkward}}).find("\u009b") == std::string::npos);
  CHECK(read_back({.model = {.name = "caf\xe9 \xc0\xaf \xe2\x82"}}).model.name == "caf� �� ��");
}

TEST_CASE("every truncation is refused as one") {
  const std::string text = to_json({.model = {.name = "α"}, .points = {{.parameters = {{"p", -1.5e-7}}}}});
  for (std::size_t size = 1; size + 1 < text.size(); ++size) {
    CHECK(refusal(text.substr(0, size))
              .starts_with("saved.json: not an arcfold result: the JSON is truncated"));
  }
}

TEST_CASE("a foreign or damaged file is refused with its cause") {
  CHECK(refusal("").ends_with("it is empty"));
  CHECK(refusal("\n\np,x\n1,2").find("not valid JSON, on line 3") != std::string::npos);
  CHECK(refusal("[1]").ends_with("it has no \"format\" key"));
  CHECK(refusal(R"({"format": 1})").ends_with("result has no \"analysis\""));
  CHECK(refusal(std::string(100'000, '[')).find("nests more than") != std::string::npos);
  CHECK(refusal_with("/format", 2).ends_with("it has format 2, and this version reads format 1"));
  CHECK(refusal_with("/points/1/type", "XX").ends_with("points[1].type is not a type of special point"));
  CHECK(refusal_with("/branches/0/columns/x/3", "0").ends_with("branches[0].columns.x[3] is not a number"));
  CHECK(refusal_with("/branches/0/columns/x/-", 0).ends_with("has columns of unequal length"));
  CHECK(refusal_with("/branches/0/marks/0/row", 41).ends_with("marks a row that it does not have"));
  CHECK(refusal_with("/branches/0/marks/0/row", -1).ends_with("is not a position in a list"));
  CHECK(refusal_with("/branches/0/marks/0/point", 2).ends_with("marks a missing special point"));
  CHECK_THROWS_AS((void)read_result("/dev/zero"), std::invalid_argument);
  CHECK(refusal_with("/from_a_later_version", "anything") == "accepted diagram");
  CHECK_THROWS_WITH_AS((void)read_result("absent.json"),
                       "absent.json: cannot be read: No such file or directory", std::invalid_argument);
}

TEST_CASE("nothing is lost from the results that a release wrote") {
  std::vector<std::filesystem::path> paths{"stored/0.1/line.json", "stored/0.1/plane.json"};
  std::ranges::copy(std::filesystem::directory_iterator("stored/0.2/results"), std::back_inserter(paths));
  REQUIRE(paths.size() == 16);
  for (const std::filesystem::path& path : paths) {
    CAPTURE(path);
    const auto stored = nlohmann::json::parse(std::ifstream(path));
    // A later version may add keys.
    for (const auto& change :
         nlohmann::json::diff(stored, nlohmann::json::parse(to_json(read_result(path))))) {
      CHECK(change["op"] == "add");
    }
  }
}

TEST_CASE("marks and the extent of a search are read back") {
  Result plane = samples::two_parameters();
  plane.points[0].unreachable = plane.branches[1].unreachable = true;
  Regime& region = plane.regions[1];
  region.equilibria[0].unreachable = region.cycles[0].unreachable = true;
  region.cycles_sought = CyclesSought::stable;
  const Result read = from_json(to_json(plane), "plane.json");
  CHECK(read.points[0].unreachable);
  CHECK(read.branches[1].unreachable);
  CHECK(read.regions[1].equilibria[0].unreachable);
  CHECK(read.regions[1].cycles[0].unreachable);
  CHECK(read.regions[1].complete);
  CHECK(read.regions[1].cycles_sought == CyclesSought::stable);
}

TEST_CASE("which cycles a result of 0.1 sought follows from its settings") {
  auto stored = nlohmann::json::parse(std::ifstream("stored/0.1/plane.json"));
  const auto in_regions = [&] { return from_json(stored.dump(), "plane.json").regions.at(0).cycles_sought; };
  CHECK(in_regions() == CyclesSought::all);
  stored["model"]["states"].push_back("z");
  CHECK(in_regions() == CyclesSought::stable);
  stored["settings"]["options"]["cycles"] = 0;
  CHECK(in_regions() == CyclesSought::none);
  CHECK(read_result("stored/0.1/line.json").cycles_sought == CyclesSought::all);
}

TEST_CASE("doubts are written with what they affect, and read back") {
  const Result result{
      .warnings = {"a note of the reader"},
      .doubts = {{DoubtCode::family_stalled, "it stops", {{"p", 0.25, samples::infinity}}, "--effort 4"}}};
  auto document = nlohmann::ordered_json::parse(to_json(result));
  CHECK(document["doubts"].dump() ==
        R"([{"code":"family_stalled","message":"it stops","parameters":{"p":[0.25,null]},)"
        R"("advice":"--effort 4","affects":["cycles"]}])");
  CHECK(to_json(read_back(result)) == to_json(result));
  CHECK(read_back(result).doubts.at(0).parameters.at(0).upper == samples::infinity);
  CHECK(read_back({.warnings = result.warnings}).doubts.empty());

  document["doubts"][0]["code"] = "of_a_later_version";
  CHECK(from_json(document.dump(), "later.json").doubts_about(Subject::equilibria).size() == 1);
}

TEST_CASE("stability is read back, even where the kind does not tell it") {
  const Result copy = read_back({.equilibria = {{.kind = "nonhyperbolic", .stability = Stability::unstable}},
                                 .cycles = {{.multiplier = 1.5, .stability = Stability::neutral}}});
  CHECK(copy.equilibria.at(0).stability == Stability::unstable);
  CHECK(copy.cycles.at(0).stability == Stability::neutral);
  CHECK(refusal_with("/points/1/cycle/stability", "shaky")
            .ends_with("stability is not one of: stable, unstable, neutral, unknown"));
}

TEST_CASE("the doubts and the stability in a result of 0.1 are inferred") {
  auto stored = nlohmann::json::parse(std::ifstream("stored/0.1/plane.json"));
  const auto read = [&] { return from_json(stored.dump(), "plane.json"); };
  stored["warnings"] = {"first", "second"};
  REQUIRE(read().doubts.size() == 2);
  CHECK(read().doubts[1].code == DoubtCode::unclassified);
  CHECK(read().doubts[1].message == "second");

  using enum Stability;
  for (const auto& [kind, expected] : {std::pair{"stable focus", stable},
                                       {"saddle", unstable},
                                       {"nonhyperbolic", neutral},
                                       {"nonsmooth", unknown}}) {
    stored["equilibria"] = {{{"state", {{"x", 0}}}, {"kind", kind}}};
    CHECK(read().equilibria.at(0).stability == expected);
  }
  for (const auto& [multiplier, expected] :
       {std::pair{0.5, stable}, {2.0, unstable}, {1 + 1e-12, neutral}, {samples::undefined, unknown}}) {
    stored["cycles"] = {{{"period", 1},
                         {"multiplier", multiplier},
                         {"stable", multiplier < 1},
                         {"min", {{"x", 0}}},
                         {"max", {{"x", 1}}}}};
    CHECK(read().cycles.at(0).stability == expected);
  }
}
