/* The inside of a snapshot. A function that can fail returns false once it has recorded why, and
 * frees nothing: the snapshot owns what its opening allocates, and the frame what a read does. */
#ifndef RHO_COMMON_SNAPSHOT_H
#define RHO_COMMON_SNAPSHOT_H

#include "common/window.h"
#include "units/unit.h"

#include <inttypes.h>
#include <math.h>
#include <stddef.h>
#include <string.h>

/* Far more than any simulation has. They bound what a corrupt header can ask for. */
enum { RHO_MOST_TYPES = 64, RHO_MOST_ARRAYS = 4096 };
enum { RHO_POSITIONS = 0 /* the first array */, RHO_MESSAGE_SIZE = 1024 };

#define RHO_REQUIRE(condition)                                                                     \
  do {                                                                                             \
    if (!(condition))                                                                              \
      return false;                                                                                \
  } while (0)

#define RHO_VECTOR(type)                                                                           \
  struct {                                                                                         \
    type *items;                                                                                   \
    int64_t count, capacity;                                                                       \
  }
#define RHO_APPEND(snapshot, vector, ...)                                                          \
  do {                                                                                             \
    RHO_REQUIRE(rho_make_room(snapshot, &(vector).items, (vector).count, &(vector).capacity,       \
                              sizeof *(vector).items));                                            \
    (vector).items[(vector).count++] = __VA_ARGS__;                                                \
  } while (0)

/* For unwrapping. All periods are 0 unless the snapshot is an extract of a periodic run. */
typedef struct rho_extract {
  double anchor[3], periods[3];
} rho_extract;

/* Some rows of a type, and bounds that hold their particles: an entry of a file's own index. */
typedef struct rho_patch {
  rho_range rows;
  double low[3], high[3];
} rho_patch;
typedef RHO_VECTOR(rho_patch) rho_patches;

/* What decides whether atoms are weighed by their labels. */
typedef struct rho_labels_seen {
  int64_t known, unknown, highest_number;
  bool has_number_two;
} rho_labels_seen;

struct rho_snapshot {
  const struct rho_format *format;
  const char *path;
  int64_t size; /* of that file, unpacked */
  rho_table_options table;
  rho_contents contents;
  RHO_VECTOR(const char *) files, types, arrays;
  RHO_VECTOR(double) times;
  struct rho_stamp *stamps; /* of the files */
  uint8_t species[RHO_MOST_TYPES];
  bool is_alone; /* The others of its set are not wanted. */

  double header[RHO_HEADER_VALUES];
  const char **unit_texts;   /* of the arrays; NULL for none */
  const char *missing_units; /* optional: why the units are unknown, if they are */

  /* Of a sequential format: */
  const char *const *named_units; /* optional: of the positions, the masses and the velocities */
  struct rho_gzip *gzip;          /* NULL unless it is compressed */
  bool has_bare_returns;          /* as its line ends, which are read as line feeds */
  bool is_divisible;              /* Any lines of its steps can be read without the others. */
  int64_t head_size; /* of a table that is: whole lines, which tell what its columns are */
  RHO_VECTOR(struct rho_step) steps;
  struct rho_atoms *atoms; /* NULL unless its atoms are named, chosen, weighed or aligned */
  void *layout;            /* the format's own */
  const struct rho_step *sampled_step; /* the last whose labels were sampled, */
  rho_labels_seen sampled_labels;      /* and those */

  /* Of a binary format: */
  rho_declarations declared;
  rho_extract extract;
  bool expects_outsiders;
  bool needs_survey; /* The box is periodic only if all particles turn out to lie in it. */
  int64_t counts[RHO_MOST_TYPES];
  RHO_VECTOR(struct rho_source) sources;
  RHO_VECTOR(rho_unit) units[RHO_MOST_TYPES]; /* of each type's arrays, as they are read */
  double length_scale;                        /* a length as it is read, over that in the file */
  rho_patches patches;                        /* of its one type, if its headers give them */

  /* Of the present call: */
  const rho_window *window; /* optional; it takes the place of the options' part */
  bool keeps_cells;         /* triclinic ones */
  bool has_noted_loss, has_noted_excess;
  struct rho_allocation *allocations;
  rho_status status;
  char error[RHO_MESSAGE_SIZE], warnings[8 * RHO_MESSAGE_SIZE];
};

/* Record the call's first failure, from any thread, and return false. */
bool rho_fail(rho_snapshot *snapshot, rho_status status, const char *format, ...)
    __attribute__((format(printf, 3, 4)));
#define RHO_BAD_FILE(snapshot, ...) (rho_fail(snapshot, RHO_ERROR_INPUT, __VA_ARGS__), false)

/* Adds a warning, unless it is there already. */
void rho_note(rho_snapshot *snapshot, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* For "%.*s" in a message, which need not quote much. */
#define RHO_QUOTED(text) (int)((text).length < 60 ? (text).length : 60), (text).start

/* Zeroed memory that lives as long as the snapshot, or NULL. */
void *rho_own(rho_snapshot *snapshot, int64_t count, size_t size);

/* Frees what has been allocated since `mark` was the snapshot's `allocations`. */
void rho_free_since(rho_snapshot *snapshot, const struct rho_allocation *mark);

/* A copy with a zero at its end, or NULL. */
char *rho_own_text(rho_snapshot *snapshot, rho_text text);
char *rho_own_printed(rho_snapshot *snapshot, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* For one more item. `items` is the address of a vector's pointer. */
bool rho_make_room(rho_snapshot *snapshot, void *items, int64_t count, int64_t *capacity,
                   size_t size);

/* These give a name's number, and add it if it is new. They return -1 after a failure. */
int rho_type_named(rho_snapshot *snapshot, const char *name);
int rho_array_named(rho_snapshot *snapshot, rho_text name);

/* An array's number, or -1. */
int rho_find_array(const rho_snapshot *snapshot, const char *name);

static inline rho_text rho_text_of(const char *string) {
  return (rho_text){string, (int64_t)strlen(string)};
}

static inline int64_t rho_least(int64_t a, int64_t b) {
  return a < b ? a : b;
}

static inline int64_t rho_most(int64_t a, int64_t b) {
  return a > b ? a : b;
}

#endif
