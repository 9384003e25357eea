#include "benchmarks/allocations.hpp"

#include <cstdlib>
#include <new>

namespace {

thread_local long requests = 0;

}  // namespace

long arcfold::benchmark::allocations() { return requests; }

// Eigen calls the C allocator, which the linker's --wrap sends here. It fixes these names.
// NOLINTBEGIN(clang-diagnostic-reserved-identifier)
extern "C" {
void* __real_malloc(std::size_t size);
void* __real_calloc(std::size_t count, std::size_t size);
void* __real_realloc(void* block, std::size_t size);

void* __wrap_malloc(std::size_t size) {
  ++requests;
  return __real_malloc(size);
}

void* __wrap_calloc(std::size_t count, std::size_t size) {
  ++requests;
  return __real_calloc(count, size);
}

void* __wrap_realloc(void* block, std::size_t size) {
  ++requests;
  return __real_realloc(block, size);
}
}
// NOLINTEND(clang-diagnostic-reserved-identifier)

void* operator new(std::size_t size, const std::nothrow_t& /*tag*/) noexcept { return __wrap_malloc(size); }

void* operator new(std::size_t size) {
  if (void* block = __wrap_malloc(size)) {
    return block;
  }
  throw std::bad_alloc();
}

void operator delete(void* block) noexcept { std::free(block); }
void operator delete(void* block, std::size_t /*size*/) noexcept { std::free(block); }
