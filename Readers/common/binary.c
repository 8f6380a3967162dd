#include "common/binary.h"

#include "common/files.h"

#include <stdlib.h>

/* A task's bytes stay in the second cache while they are converted. */
enum { BYTES_PER_TASK = 1 << 19 };
/* Particles drift a little way out of a periodic box before they are wrapped. */
static const double BOX_MARGIN = 0.02;
enum { SAMPLE_RUNS = 8, SAMPLE_RUN = 64, LONGEST_RUN = 1 << 16 };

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

static double real_at(const void *values, int64_t i, rho_number number) {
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
        ((double *)to->values)[place] = real_at(packed, from, source->number);
    }
}

/* Reads `rows` of a source, counted from its first, to the start of a column. */
static bool read_rows(rho_snapshot *snapshot, const rho_source *source, rho_range rows,
                      const rho_column *to) {
  const int64_t count = rows.end - rows.first, size = rho_size_of(source->number),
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
  char *packed = is_direct ? to->values : rho_allocate_values(snapshot, bytes, 1);
  const bool succeeded =
      packed && rho_read_bytes(snapshot, source->path, source->offset + rows.first * source->stride,
                               bytes, packed);
  for (int64_t i = 1; succeeded && i < count && source->stride != row_size; i++)
    memmove(packed + i * row_size, packed + i * source->stride, (size_t)row_size);
  if (succeeded && source->is_swapped)
    swap_bytes(packed, count * source->width, size);
  if (succeeded && !is_direct)
    scatter(source, packed, count, to);
  if (!is_direct)
    free(packed);
  return succeeded;
}

bool rho_visit_positions(rho_snapshot *snapshot, rho_coverage coverage, rho_position_visitor *visit,
                         void *data) {
  const int64_t run = coverage == RHO_A_SAMPLE ? SAMPLE_RUN : LONGEST_RUN;
  int64_t next[RHO_MOST_TYPES] = {0};
  double(*x)[3] = rho_own(snapshot, run, sizeof *x);
  RHO_REQUIRE(x);
  for (int64_t i = 0;
       i < snapshot->sources.count && snapshot->sources.items[i].array == RHO_POSITIONS; i++) {
    const rho_source *source = &snapshot->sources.items[i];
    const int64_t gap = coverage == RHO_A_SAMPLE ? snapshot->counts[source->type] / SAMPLE_RUNS : 0;
    for (int64_t *at = &next[source->type]; *at < source->first + source->count;) {
      const rho_range rows = {*at - source->first,
                              rho_least(*at - source->first + run, source->count)};
      RHO_REQUIRE(read_rows(snapshot, source, rows, &(rho_column){RHO_FLOAT64, 3, x}));
      for (int64_t row = 0; row < rows.end - rows.first; row++)
        if (!visit(snapshot, source, x[row], data))
          return true;
      *at = source->first + rows.end + gap;
    }
  }
  return true;
}

static bool open_if_outside(rho_snapshot *snapshot, const rho_source *source, const double x[3],
                            void *data) {
  (void)data;
  rho_periodicity *periodic = &snapshot->declared.periodic;
  for (int axis = source->component; axis < source->component + source->width; axis++) {
    const double low = periodic->box[2 * axis], side = periodic->box[2 * axis + 1] - low;
    if (fabs((x[axis] - low) / side - 0.5) > 0.5 + BOX_MARGIN) {
      memset(periodic->axes, 0, sizeof periodic->axes);
      return false;
    }
  }
  return true;
}

bool rho_check_box(rho_snapshot *snapshot) {
  return rho_visit_positions(snapshot, RHO_A_SAMPLE, open_if_outside, NULL);
}

bool rho_sample_mass(rho_snapshot *snapshot, int type, double *mass) {
  *mass = 0;
  for (int64_t i = 0; i < snapshot->sources.count; i++) {
    const rho_source *source = &snapshot->sources.items[i];
    if (source->type != type || strcmp(snapshot->arrays.items[source->array], "Mass") != 0)
      continue;
    double masses[SAMPLE_RUN];
    const rho_range rows = {0, rho_least(SAMPLE_RUN, source->count)};
    RHO_REQUIRE(read_rows(snapshot, source, rows, &(rho_column){RHO_FLOAT64, 1, masses}));
    for (int64_t row = 0; row < rows.end; row++)
      *mass += masses[row] / (double)rows.end;
    break;
  }
  return true;
}

/* All types give an array as one kind of number, so that filters can join them. */
static rho_number common_number(const rho_source *first, const rho_source *end) {
  const bool is_real = first->array == RHO_POSITIONS;
  rho_number common = first->number;
  for (const rho_source *source = first; source < end && source->array == first->array; source++) {
    const bool are_ids = (common == RHO_UINT32 || common == RHO_UINT64) &&
                         (source->number == RHO_UINT32 || source->number == RHO_UINT64);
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
  return read_rows(job->snapshot, own->source, own->rows, &own->to);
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

bool rho_read_sources(rho_snapshot *snapshot, const rho_read_options *options, rho_frame *frame) {
  reading job = {snapshot};
  const rho_source *sources = snapshot->sources.items;
  rho_number number = RHO_FLOAT64;
  for (int64_t i = 0; i < snapshot->sources.count; i++) {
    const rho_source *source = &sources[i];
    if (i == 0 || source->array != source[-1].array)
      number = common_number(source, sources + snapshot->sources.count);
    if (!options->types[source->type] ||
        (source->array != RHO_POSITIONS && !options->arrays[source->array]))
      continue;
    const rho_range part = rho_part_of(options, snapshot->counts[source->type]);
    rho_type_part *type = &frame->types[source->type];
    type->count = part.end - part.first;
    rho_column *column = &type->columns[source->array];
    RHO_REQUIRE(column->values ||
                rho_column_open(snapshot, type->count, number, source->components, column));
    RHO_REQUIRE(plan_pieces(&job, source, part, *column));
  }
  return rho_run_reading(snapshot, options, job.pieces.count, read_piece, &job);
}
