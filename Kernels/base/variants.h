/* The build compiles each file of vector code once for every instruction set, with RHO_ISA_SUFFIX
 * set. Such a file names what it exports with RHO_VARIANT; other files pick with RHO_SELECT. */
#ifndef RHO_BASE_VARIANTS_H
#define RHO_BASE_VARIANTS_H

#include "base/context_state.h"

#define RHO_PASTE(name, suffix) name##_##suffix
#define RHO_SUFFIXED(name, suffix) RHO_PASTE(name, suffix)
#define RHO_VARIANT(name) RHO_SUFFIXED(name, RHO_ISA_SUFFIX)

/* Declares every variant of `name`, given its function or object type. */
#define RHO_DECLARE_VARIANTS(type, name) extern type name##_portable, name##_avx2, name##_avx512

#ifdef RHO_X86_VARIANTS
#define RHO_SELECT(context, name)                                                                  \
  ((context)->isa == RHO_ISA_AVX512 ? &name##_avx512                                               \
   : (context)->isa == RHO_ISA_AVX2 ? &name##_avx2                                                 \
                                    : &name##_portable)
#else
#define RHO_SELECT(context, name) ((void)(context), &name##_portable)
#endif

#endif
