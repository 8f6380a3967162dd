/* A binary format only says where its numbers are. Reading a part of them, in any byte order and
 * from any number of files, is done here. */
#ifndef RHO_COMMON_BINARY_H
#define RHO_COMMON_BINARY_H

#include "common/frame.h"

/* Some components of one array, for some consecutive particles of one type. */
typedef struct rho_source {
  int type, array;
  int64_t first, count; /* among the type's particles */
  int component, width,
      components; /* the first that it has, how many, and how many the array has */
  rho_number number;
  const char *path; /* NULL if all values are `constant` */
  double constant;
  int64_t offset, stride; /* in bytes: of the first particle's numbers, and to the next one's */
  bool is_swapped;
  bool is_half;    /* stored in 16 bits, with floats as `number` */
  bool is_derived; /* from other sources, as those are read */
  double scale;    /* by which the stored numbers are multiplied, or 0 */
  /* Optional: gets particles from a library instead, as `number` in this machine's byte order. */
  bool (*fetch)(rho_snapshot *snapshot, const struct rho_source *source, rho_range rows,
                rho_number number, void *values);
  const char *dataset;
} rho_source;

enum { RHO_IS_BIG_ENDIAN = __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__ };

/* Numbers of a header, at any address. */
uint64_t rho_unsigned_at(const void *bytes, int size, bool is_swapped);
static inline float rho_float_at(const void *bytes, bool is_swapped) {
  uint32_t bits;
  float value;
  memcpy(&bits, bytes, sizeof bits);
  bits = is_swapped ? __builtin_bswap32(bits) : bits;
  memcpy(&value, &bits, sizeof value);
  return value;
}
double rho_double_at(const void *bytes, bool is_swapped);

double rho_real_at(const void *values, int64_t i, rho_number number);

/* Returns false if there is no such kind of number. */
bool rho_number_of(bool is_float, bool is_signed, int64_t size, rho_number *number);

/* The same for a source, which may also have half precision. */
bool rho_set_number(bool is_float, bool is_signed, int64_t size, rho_source *source);

/* `source` has no `array` yet. */
bool rho_add_source(rho_snapshot *snapshot, const char *array, rho_source source);

/* To call once all are added. Leaves out, with a warning, an array that some particles of a type
 * lack, and gives a mass of 0 to the types that have none where others do. */
bool rho_check_sources(rho_snapshot *snapshot);

/* The bytes of one number in the file. */
static inline int64_t rho_stored_size(const rho_source *source) {
  return source->is_half ? 2 : rho_size_of(source->number);
}

/* Reads `rows` of a source, counted from its first, to the start of a column that has its kind of
 * number or doubles. The second gives doubles [rows][components]. */
bool rho_read_source(rho_snapshot *snapshot, const rho_source *source, rho_range rows,
                     const rho_column *to);
bool rho_read_reals(rho_snapshot *snapshot, const rho_source *source, rho_range rows,
                    double *values);

/* The mean of the first few masses of a type, or 0 if it has none. */
bool rho_sample_mass(rho_snapshot *snapshot, int type, double *mass);

bool rho_read_sources(rho_snapshot *snapshot, const rho_read_options *options, rho_frame *frame);

#endif
