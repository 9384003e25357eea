// Holds a model that is written in C++ against a claims file, as `arcfold audit --check` does for a model
// file.

#include <iostream>

#include <arcfold/arcfold.hpp>

int main(int argc, char** argv) {
  if (argc != 2) {
    std::cerr << "usage: check_claims CLAIMS.toml\n";
    return 2;
  }
  const auto model = arcfold::record([](arcfold::Equations& e) {
    const auto [x, y] = e.states({{"x", 1.0}, {"y", 1.0}});
    const auto [k, d, effort] = e.parameters({{"k", 8.0}, {"d", 0.2}, {"E", 0.2}});
    const auto intake = x / (1 + x);
    e.rate(x, x * (1 - x / k) - intake * y);
    e.rate(y, y * (intake - d - effort));
    e.output("yield", effort * y);
  });
  const arcfold::Audit verdicts = arcfold::audit(model, {arcfold::read_claims(argv[1])});
  std::cout << arcfold::to_text(verdicts);
  return verdicts.unexpected() == 0 ? 0 : 3;
}
