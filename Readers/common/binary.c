#include "common/binary.h"

#include "common/files.h"

#include <stdlib.h>

/* A task's bytes stay in the second cache while they are converted. */
enum { BYTES_PER_TASK = 1 << 19 };
enum { SAMPLED_MASSES = 64 };

uint64_t rho_unsigned_at(const void *bytes, int size, bool is_swapped) {
  const bool is_big = is_swapped != RHO_IS_BIG_ENDIAN;
  uint64_t value = 0;
  for (int i = 0; i < size; i++)
    value = value << 8 | ((const uint8_t *)bytes)[is_big ? i : size - 1 - i];
  return value;
}

double rho_double_at(const void *bytes, bool is_swapped) {
  const uint64_t bits = rho_unsigned_at(bytes, 8, is_swapped);
  double value;
  memcpy(&value, &bits, sizeof value);
  return value;
}

bool rho_number_of(bool is_float, bool is_signed, int64_t size, rho_number *number) {
  for (int kind = is_float ? RHO_FLOAT32 : RHO_INT8 + !is_signed;
       kind <= (is_float ? RHO_FLOAT64 : RHO_UINT64); kind += is_float ? 1 : 2)
    if (rho_size_of((rho_number)kind) == size) {
      *number = (rho_number)kind;
      return true;
    }
  return false;
}

bool rho_set_number(bool is_float, bool is_signed, int64_t size, rho_source *source) {
  source->is_half = is_float && size == 2;
  return rho_number_of(is_float, is_signed, source->is_half ? 4 : size, &source->number);
}

/* In place, and so from the end. */
static void widen_halves(char *values, int64_t count) {
  for (int64_t i = count - 1; i >= 0; i--) {
    uint16_t bits;
    memcpy(&bits, values + 2 * i, sizeof bits);
    const int exponent = (bits >> 10) & 31, fraction = bits & 1023;
    const float size = exponent == 31  ? (fraction ? NAN : INFINITY)
                       : exponent == 0 ? ldexpf((float)fraction, -24)
                                       : ldexpf((float)(1024 + fraction), exponent - 25),
                value = bits >> 15 ? -size : size;
    memcpy(values + 4 * i, &value, sizeof value);
  }
}

static void swap_bytes(char *values, int64_t count, int64_t size) {
#define SWAP(bits)                                                                                 \
  for (uint##bits##_t *word = (uint##bits##_t *)values, *end = word + count; word < end; word++)   \
  *word = __builtin_bswap##bits(*word)
  if (size == 2)
    SWAP(16);
  else if (size == 4)
    SWAP(32);
  else if (size == 8)
    SWAP(64);
#undef SWAP
}

double rho_real_at(const void *values, int64_t i, rho_number number) {
  switch (number) {
  case RHO_FLOAT32:
    return ((const float *)values)[i];
  case RHO_FLOAT64:
    return ((const double *)values)[i];
  case RHO_INT8:
    return ((const int8_t *)values)[i];
  case RHO_UINT8:
    return ((const uint8_t *)values)[i];
  case RHO_INT16:
    return ((const int16_t *)values)[i];
  case RHO_UINT16:
    return ((const uint16_t *)values)[i];
  case RHO_INT32:
    return ((const int32_t *)values)[i];
  case RHO_UINT32:
    return ((const uint32_t *)values)[i];
  case RHO_INT64:
    return (double)((const int64_t *)values)[i];
  default:
    return (double)((const uint64_t *)values)[i];
  }
}

static void fill_constant(double constant, int64_t count, const rho_column *to) {
  for (int64_t i = 0; i < count && to->number == RHO_FLOAT32; i++)
    ((float *)to->values)[i] = (float)constant;
  for (int64_t i = 0; i < count && to->number == RHO_FLOAT64; i++)
    ((double *)to->values)[i] = constant;
}

/* `packed` holds the source's components only. The column has their number, or doubles, or is of
 * the 64-bit ids that some types have only 32 bits of. */
static void scatter(const rho_source *source, const char *packed, int64_t count,
                    const rho_column *to) {
  const int64_t size = rho_size_of(source->number);
  for (int64_t i = 0; i < count; i++)
    for (int k = 0; k < source->width; k++) {
      const int64_t from = i * source->width + k,
                    place = i * to->components + source->component + k;
      if (to->number == source->number && size == 4)
        ((uint32_t *)to->values)[place] = ((const uint32_t *)packed)[from];
      else if (to->number == source->number)
        memcpy((char *)to->values + place * size, packed + from * size, (size_t)size);
      else if (to->number == RHO_UINT64)
        ((uint64_t *)to->values)[place] = ((const uint32_t *)packed)[from];
      else
        ((double *)to->values)[place] = rho_real_at(packed, from, source->number);
    }
}

static bool read_unscaled(rho_snapshot *snapshot, const rho_source *source, rho_range rows,
                          const rho_column *to) {
  const int64_t count = rows.end - rows.first, size = rho_stored_size(source),
                row_size = source->width * size;
  if (source->fetch)
    return source->fetch(snapshot, source, rows, to->number, to->values);
  if (!source->path) {
    fill_constant(source->constant, count, to);
    return true;
  }
  const int64_t bytes = (count - 1) * source->stride + row_size;
  const bool is_direct =
      source->stride == row_size && source->width == to->components && source->number == to->number;
  char *packed = is_direct ? to->values : rho_allocate_values(snapshot, bytes, 1 + source->is_half);
  const bool succeeded =
      packed && rho_read_bytes(snapshot, source->path, source->offset + rows.first * source->stride,
                               bytes, packed);
  for (int64_t i = 1; succeeded && i < count && source->stride != row_size; i++)
    memmove(packed + i * row_size, packed + i * source->stride, (size_t)row_size);
  if (succeeded && source->is_swapped)
    swap_bytes(packed, count * source->width, size);
  if (succeeded && source->is_half)
    widen_halves(packed, count * source->width);
  if (succeeded && !is_direct)
    scatter(source, packed, count, to);
  if (!is_direct)
    free(packed);
  return succeeded;
}

bool rho_read_source(rho_snapshot *snapshot, const rho_source *source, rho_range rows,
                     const rho_column *to) {
  RHO_REQUIRE(read_unscaled(snapshot, source, rows, to));
  const int64_t count = source->scale != 0 ? (rows.end - rows.first) * to->components : 0;
  for (int64_t i = 0; i < count && to->number == RHO_FLOAT32; i++)
    ((float *)to->values)[i] = (float)(((float *)to->values)[i] * source->scale);
  for (int64_t i = 0; i < count && to->number != RHO_FLOAT32; i++)
    ((double *)to->values)[i] *= source->scale;
  return true;
}

bool rho_read_reals(rho_snapshot *snapshot, const rho_source *source, rho_range rows,
                    double *values) {
  return rho_read_source(snapshot, source, rows,
                         &(rho_column){RHO_FLOAT64, source->components, values});
}

bool rho_sample_mass(rho_snapshot *snapshot, int type, double *mass) {
  *mass = 0;
  for (int64_t i = 0; i < snapshot->sources.count; i++) {
    const rho_source *source = &snapshot->sources.items[i];
    if (source->type != type || strcmp(snapshot->arrays.items[source->array], "Mass") != 0)
      continue;
    double masses[SAMPLED_MASSES];
    const rho_range rows = {0, rho_least(SAMPLED_MASSES, source->count)};
    RHO_REQUIRE(rho_read_reals(snapshot, source, rows, masses));
    for (int64_t row = 0; row < rows.end; row++)
      *mass += masses[row] / (double)rows.end;
    break;
  }
  return true;
}

/* All types give an array as one kind of number, so that filters can join them. */
static rho_number common_number(const rho_source *first, const rho_source *end) {
  bool is_real = first->array == RHO_POSITIONS;
  rho_number common = first->number;
  for (const rho_source *source = first; source < end && source->array == first->array; source++) {
    const bool are_ids = (common == RHO_UINT32 || common == RHO_UINT64) &&
                         (source->number == RHO_UINT32 || source->number == RHO_UINT64);
    is_real |= source->scale != 0;
    if (source->number != common)
      common = are_ids ? RHO_UINT64 : RHO_FLOAT64;
  }
  return is_real && common != RHO_FLOAT32 ? RHO_FLOAT64 : common;
}

typedef struct piece {
  const rho_source *source;
  rho_range rows;
  rho_column to;
} piece;

typedef struct reading {
  rho_snapshot *snapshot;
  RHO_VECTOR(piece) pieces;
} reading;

static bool read_piece(void *data, int64_t task) {
  const reading *job = data;
  const piece *own = &job->pieces.items[task];
  return rho_read_source(job->snapshot, own->source, own->rows, &own->to);
}

static bool plan_pieces(reading *job, const rho_source *source, rho_range part, rho_column to) {
  const int64_t row_size = to.components * rho_size_of(to.number);
  /* A library may have to unpack a chunk again for each piece that meets it. */
  const int64_t each = source->fetch ? 128 * BYTES_PER_TASK / row_size + 1
                                     : BYTES_PER_TASK / rho_most(source->stride, row_size) + 1;
  const int64_t end = rho_least(part.end, source->first + source->count);
  char *values = to.values;
  for (int64_t first = rho_most(part.first, source->first); first < end; first += each) {
    to.values = values + (first - part.first) * row_size;
    RHO_APPEND(
        job->snapshot, job->pieces,
        (piece){source, {first - source->first, rho_least(first + each, end) - source->first}, to});
  }
  return true;
}

static bool plan_runs(reading *job, const rho_source *source, const rho_range *runs, int64_t count,
                      rho_column to) {
  for (int64_t i = 0; i < count && runs[i].first < source->first + source->count; i++) {
    RHO_REQUIRE(plan_pieces(job, source, runs[i], to));
    to.values =
        (char *)to.values + (runs[i].end - runs[i].first) * to.components * rho_size_of(to.number);
  }
  return true;
}

bool rho_read_sources(rho_snapshot *snapshot, const rho_read_options *options, rho_frame *frame) {
  reading job = {snapshot};
  const rho_source *sources = snapshot->sources.items;
  rho_number number = RHO_FLOAT64;
  int64_t run = 0, before = 0; /* the first of the window that a source can meet, and its row */
  for (int64_t i = 0; i < snapshot->sources.count; i++) {
    const rho_source *source = &sources[i];
    if (i == 0 || source->array != source[-1].array)
      number = common_number(source, sources + snapshot->sources.count);
    const rho_range part = rho_part_of(options, snapshot->counts[source->type]);
    const rho_window window =
        snapshot->window ? *snapshot->window : (rho_window){source->type, &part, 1};
    if (!options->types[source->type] || source->type != window.type ||
        (source->array != RHO_POSITIONS && !options->arrays[source->array]))
      continue;
    rho_type_part *type = &frame->types[source->type];
    rho_column *column = &type->columns[source->array];
    if (!column->values) {
      type->count = rho_window_rows(&window);
      RHO_REQUIRE(rho_column_open(snapshot, type->count, number, source->components, column));
      run = before = 0;
    }
    for (; run < window.count && window.runs[run].end <= source->first; run++)
      before += window.runs[run].end - window.runs[run].first;
    rho_column to = *column;
    to.values = (char *)to.values + before * to.components * rho_size_of(to.number);
    RHO_REQUIRE(run == window.count ||
                plan_runs(&job, source, window.runs + run, window.count - run, to));
  }
  return rho_run_reading(snapshot, options, job.pieces.count, read_piece, &job);
}
