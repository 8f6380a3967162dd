/* Reads the files that simulations write: librho_readers. It needs neither MPI nor librho, since
 * each rank reads its own part by itself. One snapshot serves one call at a time. */
#ifndef RHO_READERS_H
#define RHO_READERS_H

#include "rho/particle_set.h"

typedef struct rho_snapshot rho_snapshot;

/* For tables. Zero is the default of each. */
typedef struct rho_table_options {
  int column_count;           /* of `columns` */
  const char *const *columns; /* their names in order, instead of a header; also for a .npy file */
  bool decimal_comma;         /* commas are decimal marks, even where they might part thousands */
  int required_count;         /* of `required` */
  /* Columns to give as arrays under just these names. Case, units and punctuation need not match,
   * and each cell must be a number. */
  const char *const *required;
} rho_table_options;

/* What a file holds. All of it lives as long as the snapshot. */
typedef struct rho_contents {
  const char *format;        /* its name */
  int64_t file_count;        /* 1, or more for a set */
  const char *const *files;  /* [file_count]: their paths */
  int64_t step_count;        /* at least 1 */
  const double *times;       /* [step_count]; NaN where the file gives none */
  int type_count;            /* of particles */
  const char *const *types;  /* [type_count]: their names */
  int array_count;           /* that any type has in any step */
  const char *const *arrays; /* [array_count]: their names. The first is the positions */
} rho_contents;

/* What a file says of one step. */
typedef struct rho_declarations {
  bool has_box;             /* along the axes, whether it is periodic or not */
  rho_periodicity periodic; /* that box, and the axes along which it repeats */
  /* The radius of support over the array SmoothingLength, or 0 if the file does not tell. */
  double smoothing_length_factor;
  rho_kernel kernel; /* with a factor: the one nearest to the simulation's own */
} rho_declarations;

typedef enum rho_number {
  RHO_FLOAT32, /* float */
  RHO_FLOAT64, /* double */
  RHO_INT8,    /* int8_t, and so on */
  RHO_UINT8,
  RHO_INT16,
  RHO_UINT16,
  RHO_INT32,
  RHO_UINT32,
  RHO_INT64,
  RHO_UINT64,
  RHO_TEXT /* rho_text */
} rho_number;

/* Bytes of a file, which need not be UTF-8 and have no zero at their end. */
typedef struct rho_text {
  const char *start; /* the first */
  int64_t length;    /* how many */
} rho_text;

typedef struct rho_column {
  rho_number number; /* floats or doubles for the positions */
  int components;    /* 0 if the array is not chosen, or this type lacks it */
  void *values; /* [count][components]. A caller may take it, null it here and free() it later */
} rho_column;

/* One part of the particles of one type. */
typedef struct rho_type_part {
  int64_t count;       /* in this part */
  rho_column *columns; /* [array_count] */
} rho_type_part;

typedef struct rho_frame {
  rho_declarations declared;   /* the same for every part */
  int type_count, array_count; /* as in the contents */
  rho_type_part *types;        /* [type_count] */
  char *text;                  /* that columns of text point into */
} rho_frame;

/* Zero is the default of each: all of the first step. */
typedef struct rho_read_options {
  int64_t step;       /* from 0 */
  int part, parts;    /* each type is divided in the file's order, a large text by its bytes */
  const bool *types;  /* optional [type_count]: which to read */
  const bool *arrays; /* optional [array_count]: which to read beside the positions */
  int threads;        /* 0 is OpenMP's default */
  rho_progress_callback progress; /* optional */
  void *user;                     /* for the callback */
} rho_read_options;

/* The name of a file's format, by its content, or NULL. Since most text with numbers could pass
 * for a table, that also takes a table's usual extension, or none. */
RHO_API const char *rho_snapshot_format(const char *path);

/* Reads the headers of a file and the others of its set, and indexes a trajectory. `table` may be
 * NULL. Gives a snapshot to free even after a failure, or NULL when out of memory. */
RHO_API rho_status rho_snapshot_open(const char *path, const rho_table_options *table,
                                     rho_snapshot **snapshot);
/* The same without the other files of its set. */
RHO_API rho_status rho_snapshot_open_alone(const char *path, const rho_table_options *table,
                                           rho_snapshot **snapshot);
RHO_API void rho_snapshot_free(rho_snapshot *snapshot);

RHO_API const rho_contents *rho_snapshot_contents(const rho_snapshot *snapshot);

/* The declared species of one of its types, such as RHO_GAS, or RHO_UNDECLARED. */
RHO_API int rho_snapshot_species(const rho_snapshot *snapshot, int type);

/* Whether its box, where it does not repeat, is the walls of a container. */
RHO_API bool rho_snapshot_has_walls(const rho_snapshot *snapshot);

/* Optional, for ranks. A box that a file does not call periodic is so only if no particle lies far
 * outside it, so the first read looks at all positions. To spare each rank that, survey one part on
 * each, and settle on all with whether any has found an outsider. */
RHO_API rho_status rho_snapshot_survey(rho_snapshot *snapshot, int part, int parts,
                                       bool *has_outsider);
RHO_API void rho_snapshot_settle(rho_snapshot *snapshot, bool has_outsider);

/* About the memory that a read takes, for rho_context_check_memory(). */
RHO_API double rho_snapshot_bytes(const rho_snapshot *snapshot, const rho_read_options *options);

/* After a failure the frame is empty. */
RHO_API rho_status rho_snapshot_read(rho_snapshot *snapshot, const rho_read_options *options,
                                     rho_frame *frame);
RHO_API void rho_frame_free(rho_frame *frame);

/* Texts of the last call; "" if there is none. A line for each warning. */
RHO_API const char *rho_snapshot_error(const rho_snapshot *snapshot);
RHO_API const char *rho_snapshot_warnings(const rho_snapshot *snapshot);

#endif
