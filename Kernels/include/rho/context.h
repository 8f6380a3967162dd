/* The context carries everything that a call needs besides its data.
 * One context serves one call at a time. */
#ifndef RHO_CONTEXT_H
#define RHO_CONTEXT_H

#include "rho/status.h"

#include <stdbool.h>
#include <stdint.h>

typedef struct rho_context rho_context;

typedef enum rho_isa {
  RHO_ISA_PORTABLE, /* any processor */
  RHO_ISA_AVX2,     /* x86-64 with AVX2 and FMA */
  RHO_ISA_AVX512    /* x86-64 with AVX-512 F, DQ, VL and BW */
} rho_isa;

typedef enum rho_device {
  RHO_DEVICE_AUTO, /* see rho_context_set_device() */
  RHO_DEVICE_CPU,  /* never a device */
  RHO_DEVICE_CUDA  /* a device, or RHO_ERROR_DEVICE */
} rho_device;

/* Called on the calling thread with a fraction from 0 to 1. Returning false cancels the call. */
typedef bool (*rho_progress_callback)(double fraction, void *user);

/* This rank's share of the last call. */
typedef struct rho_statistics {
  double work_seconds;      /* processor time in the threaded loops, waiting left out */
  int64_t bytes_sent;       /* to other ranks */
  int64_t peak_bytes;       /* allocated by librho at one time, results included */
  int64_t messages_sent;    /* to single ranks, as are `bytes_sent` */
  int64_t collectives;      /* of MPI that this rank took part in */
  int64_t collective_bytes; /* of their buffers on this rank */
  int64_t handed_back;      /* particles or triangles that a device left to the CPU */
} rho_statistics;

/* Returns NULL when out of memory. The context starts with one rank and the widest instruction
 * set of the processor, or a narrower one if RHO_ISA is "portable" or "avx2". */
RHO_API rho_context *rho_context_create(void);
RHO_API void rho_context_free(rho_context *context);

/* 0 is OMP_NUM_THREADS if that is set, and otherwise this rank's share of the machine's cores. */
RHO_API rho_status rho_context_set_threads(rho_context *context, int threads);
RHO_API int rho_context_threads(const rho_context *context);

/* The most memory that a call may take on this rank, beside the arrays that it is given. A job on a
 * stream is planned to fit, and any other is refused if it would not. With 0, as at first, the
 * memory that the machine has to spare is the only limit. */
RHO_API rho_status rho_context_set_memory_limit(rho_context *context, double bytes);

/* As rho_context_set_communicator() in rho/mpi.h, for a handle of Fortran or of mpi4py's py2f().
 * Fails if librho was built without MPI, or with another one than the caller has initialised. */
RHO_API rho_status rho_context_set_fortran_communicator(rho_context *context, int handle);

/* Fails if the processor lacks `isa`. */
RHO_API rho_status rho_context_set_isa(rho_context *context, rho_isa isa);
RHO_API rho_isa rho_context_isa(const rho_context *context);

/* Auto, the default, takes a CUDA device for a large job if it has given the CPU's result in less
 * time on a trial of that kind, which is made once in a process. If the device then fails, the call
 * is made again without it. */
RHO_API rho_status rho_context_set_device(rho_context *context, rho_device device);

/* CUDA if any rank used it in the last call that could, and otherwise CPU. */
RHO_API rho_device rho_context_device_used(const rho_context *context);

/* Whether calls warn of options that the others leave without effect, as they do at first. */
RHO_API void rho_context_warn_of_unused(rho_context *context, bool warns);

/* `user` is passed to the callback, which may be NULL. */
RHO_API void rho_context_set_progress(rho_context *context, rho_progress_callback callback,
                                      void *user);

/* Some consecutive items. */
typedef struct rho_range {
  int64_t first; /* the first one's index */
  int64_t end;   /* one past the last one's */
} rho_range;

/* This rank's part of `count` items that the ranks divide evenly, in their order. */
RHO_API rho_range rho_context_part(const rho_context *context, int64_t count);

/* Lets a caller's own checks fail as the kernels do. Collective: if any rank passes a `problem`
 * other than NULL, all return RHO_ERROR_INPUT with the text of the lowest such rank. */
RHO_API rho_status rho_context_check(rho_context *context, const char *problem);

/* Refuses a caller's own `job` of `bytes` on this rank, if that cannot fit. Collective. */
RHO_API rho_status rho_context_check_memory(rho_context *context, double bytes, const char *job);

/* Texts of the last call, the same on every rank; "" if there is none. A line for each warning. */
RHO_API const char *rho_context_error(const rho_context *context);
RHO_API const char *rho_context_warnings(const rho_context *context);

/* Of the last call. */
RHO_API rho_statistics rho_context_statistics(const rho_context *context);

/* Frees one array that was taken out of a result. NULL is allowed. */
RHO_API void rho_free(void *array);

#endif
