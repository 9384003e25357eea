#include <iostream>
#include <stdexcept>

#include <arcfold/arcfold.hpp>

void print_states(const char* model) try {
  for (const auto& state : arcfold::simulate(arcfold::load_model(model), {.until = 1}).model.states) {
    std::cout << state << '\n';
  }
} catch (const std::invalid_argument& error) {
  std::cout << "refused: " << error.what() << '\n';
}
