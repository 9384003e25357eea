#pragma once

#include "numbers/lanes.hpp"

/// Like `ARCFOLD_VECTORISED`, with fused multiply-add where the processor has it. That halves the length of
/// the unrolled eliminations, which is what limits their speed. The source needs -ffp-contract=fast.
/// Clang 16 does not emit the constructors that such clones call.
#if defined(__x86_64__) && defined(__gnu_linux__) && !defined(__SANITIZE_THREAD__) && !defined(__clang__)
#define ARCFOLD_FUSED __attribute__((target_clones("fma", "default")))
#else
#define ARCFOLD_FUSED
#endif
