#include "analysis/passes.h"

#include "base/simd_floats.h"

typedef rho_lines_of_floats floats;
typedef float loose_floats __attribute__((vector_size(sizeof(floats)), aligned(4)));

enum { PREFETCH_AHEAD = 8 };

RHO_INLINE void transpose(floats v[RHO_BATCH]) {
#ifdef __AVX2__
  floats pairs[RHO_BATCH], quads[RHO_BATCH];
  for (int i = 0; i < RHO_BATCH; i += 2) {
    pairs[i] = _mm256_unpacklo_ps(v[i], v[i + 1]);
    pairs[i + 1] = _mm256_unpackhi_ps(v[i], v[i + 1]);
  }
  for (int i = 0; i < RHO_BATCH; i += 2) {
    const int from = i / 4 * 4 + i / 2 % 2;
    quads[i] = _mm256_shuffle_ps(pairs[from], pairs[from + 2], 0x44);
    quads[i + 1] = _mm256_shuffle_ps(pairs[from], pairs[from + 2], 0xee);
  }
  for (int i = 0; i < RHO_BATCH / 2; i++) {
    v[i] = _mm256_permute2f128_ps(quads[i], quads[i + 4], 0x20);
    v[i + 4] = _mm256_permute2f128_ps(quads[i], quads[i + 4], 0x31);
  }
#else
  for (int i = 0; i < RHO_BATCH; i++)
    for (int j = 0; j < i; j++) {
      const float below = v[i][j];
      v[i][j] = v[j][i];
      v[j][i] = below;
    }
#endif
}

/* The first rows become the real parts, and the others the imaginary ones. */
static void gather_rows(const rho_pass_workspace *workspace, int64_t width) {
  rho_batch *to = workspace->batches;
  for (int64_t x = 0; x < width; x += RHO_BATCH)
    for (int half = 0; half < 2; half++) {
      floats v[RHO_BATCH];
      for (int i = 0; i < RHO_BATCH; i++)
        v[i] =
            *(const floats *)(workspace->rows + (half * RHO_BATCH + i) * workspace->row_room + x);
      transpose(v);
      for (int i = 0; i < RHO_BATCH; i++)
        *(half ? &to[x + i].im : &to[x + i].re) = v[i];
    }
}

/* A real row's modes are the conjugates of their opposites, which tells the two of a line apart. */
static void part_rows(const rho_fourier *fourier, const rho_batch *values, int64_t rows,
                      int64_t waves, rho_complex *to) {
  enum { WAVES = RHO_BATCH / 2 };
  for (int64_t x = 0; x < waves; x += WAVES) {
    floats halves[2][RHO_BATCH];
    for (int64_t i = 0; i < WAVES; i++) {
      const int64_t k = rho_min_index(x + i, waves - 1);
      const rho_batch *a = &values[fourier->places[k]],
                      *b = &values[fourier->places[k ? fourier->length - k : 0]];
      halves[0][2 * i] = (a->re + b->re) * 0.5F;
      halves[0][2 * i + 1] = (a->im - b->im) * 0.5F;
      halves[1][2 * i] = (a->im + b->im) * 0.5F;
      halves[1][2 * i + 1] = (b->re - a->re) * 0.5F;
    }
    transpose(halves[0]);
    transpose(halves[1]);
    for (int64_t row = 0; row < rows; row++) {
      const floats *from = &halves[row / RHO_BATCH][row % RHO_BATCH];
      if (x + WAVES <= waves)
        *(loose_floats *)(to + row * waves + x) = *from;
      else
        memcpy(to + row * waves + x, from, (size_t)(waves - x) * sizeof *to);
    }
  }
}

void RHO_VARIANT(rho_transform_rows)(const rho_sample *sample, const rho_pass_workspace *workspace,
                                     int64_t first, int64_t count, rho_complex *to) {
  const rho_modes *modes = sample->modes;
  const int64_t filled = modes->filled.high[0], width = modes->whole.high[0],
                height = rho_box_size(&modes->pencil, 1), waves = modes->waves[0];
  for (int64_t done = 0; done < count; done += RHO_ROWS_AT_ONCE) {
    const int64_t rows = rho_min_index(count - done, RHO_ROWS_AT_ONCE);
    for (int64_t i = 0, row = first + done; i < RHO_ROWS_AT_ONCE; i++, row++) {
      float *values = workspace->rows + i * workspace->row_room;
      if (i < rows)
        sample->read_row(sample->data, modes->pencil.low[1] + row % height,
                         modes->pencil.low[2] + row / height, values);
      else
        memset(values, 0, (size_t)filled * sizeof *values);
    }
    gather_rows(workspace, filled);
    memset(workspace->batches + filled, 0, (size_t)(width - filled) * sizeof(rho_batch));
    RHO_VARIANT(rho_fourier_transform)(&modes->transforms[0], workspace->batches);
    part_rows(&modes->transforms[0], workspace->batches, rows, waves, to + done * waves);
  }
}

RHO_INLINE void load_columns(const rho_complex *from, rho_batch *to) {
#ifdef __AVX2__
  const float *parts = &from->re;
  const floats low = _mm256_loadu2_m128(parts + 8, parts),
               high = _mm256_loadu2_m128(parts + 12, parts + 4);
  to->re = _mm256_shuffle_ps(low, high, 0x88);
  to->im = _mm256_shuffle_ps(low, high, 0xdd);
#else
  for (int i = 0; i < RHO_BATCH; i++) {
    to->re[i] = from[i].re;
    to->im[i] = from[i].im;
  }
#endif
}

RHO_INLINE void store_columns(const rho_batch *from, int64_t count, rho_complex *to) {
#ifdef __AVX2__
  if (count >= RHO_BATCH) {
    float *parts = &to->re;
    _mm256_storeu2_m128(parts + 8, parts, _mm256_unpacklo_ps(from->re, from->im));
    _mm256_storeu2_m128(parts + 12, parts + 4, _mm256_unpackhi_ps(from->re, from->im));
    return;
  }
#endif
  for (int i = 0; i < rho_min_index(count, RHO_BATCH); i++)
    to[i] = (rho_complex){from->re[i], from->im[i]};
}

/* Leaves a batch for every RHO_BATCH of `count` columns along an axis. Spare lanes get whatever
 * follows the columns. */
static void gather_columns(const rho_modes *modes, int axis, const rho_pass_workspace *workspace,
                           const rho_complex *from, int64_t stride, int64_t count) {
  const int64_t filled = modes->filled.high[axis], room = workspace->room;
  rho_batch *batches = workspace->batches;
  for (int64_t i = 0; i < filled; i++) {
    const rho_complex *ahead = from + rho_min_index(i + PREFETCH_AHEAD, filled - 1) * stride;
    for (int64_t x = 0; x < count; x += RHO_BATCH) {
      __builtin_prefetch(ahead + x);
      load_columns(from + i * stride + x, &batches[x / RHO_BATCH * room + i]);
    }
    __builtin_prefetch(ahead + count - 1);
  }
}

static void transform_batch(const rho_modes *modes, int axis, rho_batch *values) {
  const int64_t filled = modes->filled.high[axis];
  memset(values + filled, 0, (size_t)(modes->whole.high[axis] - filled) * sizeof *values);
  RHO_VARIANT(rho_fourier_transform)(&modes->transforms[axis], values);
}

void RHO_VARIANT(rho_transform_columns)(const rho_modes *modes, const rho_pass_workspace *workspace,
                                        const rho_complex *plane, rho_complex *to) {
  const int64_t width = rho_box_size(&modes->kept, 0), rows = modes->waves[1],
                room = workspace->room;
  for (int64_t first = 0; first < width; first += RHO_COLUMNS_AT_ONCE) {
    const int64_t count = rho_min_index(RHO_COLUMNS_AT_ONCE, width - first);
    gather_columns(modes, 1, workspace, plane + first, width, count);
    for (int64_t x = 0; x < count; x += RHO_BATCH)
      transform_batch(modes, 1, workspace->batches + x / RHO_BATCH * room);
    for (int64_t row = 0; row < rows; row++) {
      const rho_batch *from =
          workspace->batches + modes->transforms[1].places[rho_mode_of_row(modes, row)];
      const int64_t needed =
          rho_min_index(modes->row_ends[row] - modes->kept.low[0] - first, count);
      const rho_complex *ahead = to + rho_min_index(row + PREFETCH_AHEAD, rows - 1) * width + first;
      for (int64_t x = 0; x < needed; x += RHO_BATCH, from += room) {
        __builtin_prefetch(ahead + x, 1);
        store_columns(from, count - x, to + row * width + first + x);
      }
    }
  }
}

RHO_INLINE rho_vector squared_sizes(const rho_batch *value, int first) {
  const rho_vector re = rho_load_widened((const float *)&value->re + first),
                   im = rho_load_widened((const float *)&value->im + first);
  return re * re + im * im;
}

/* What the columns of a batch bring to their modes. */
typedef struct columns {
  double squares[RHO_BATCH], gains[RHO_BATCH];
  rho_quad twins[RHO_BATCH]; /* for each term of a shell: how many modes one stands for */
  int64_t count;
  double *summed; /* the earlier samples' power, as [depths][count], or NULL */
} columns;

/* Gives the power at depth `z`, with that of the earlier samples. */
RHO_INLINE void find_power(const rho_modes *modes, const columns *own, const rho_batch *values,
                           int64_t z, double power[RHO_BATCH]) {
  for (int i = 0; i < RHO_BATCH; i += RHO_LANES)
    rho_store(power + i, rho_load(own->gains + i) * modes->shells.gains[2][z] *
                             squared_sizes(&values[modes->transforms[2].places[z]], i));
  for (int64_t i = 0; own->summed && i < own->count; i++)
    power[i] = own->summed[z * own->count + i] += power[i];
}

/* Opposite depths lie in the same shell, and so go together. */
static void add_power(const rho_modes *modes, const columns *own, const rho_batch *values,
                      rho_shell *sums) {
  const int64_t depth = modes->whole.high[2], shells = modes->shells.count;
  for (int64_t z = 0; 2 * z <= depth; z++) {
    const bool has_opposite = z > 0 && 2 * z < depth;
    const double both = has_opposite ? 2 : 1;
    double k[RHO_BATCH], power[RHO_BATCH], opposite[RHO_BATCH] = {0};
    for (int i = 0; i < RHO_BATCH; i += RHO_LANES)
      rho_store(k + i, rho_vsqrt(rho_load(own->squares + i) + modes->shells.squares[2][z]));
    if (rho_shell_of(k[0]) >= shells)
      return;
    find_power(modes, own, values, z, power);
    if (has_opposite)
      find_power(modes, own, values, depth - z, opposite);
    for (int64_t i = 0; modes->samples_left == 0 && i < own->count; i++) {
      const int64_t number = rho_shell_of(k[i]);
      if (number >= 0 && number < shells)
        *(rho_quad *)&sums[number] +=
            own->twins[i] * (rho_quad){both, both * k[i], power[i] + opposite[i],
                                       rho_square(power[i]) + rho_square(opposite[i])};
    }
  }
}

/* The first column has the wave numbers x and y. */
static void add_skewed_power(const rho_modes *modes, const columns *own, int64_t x, int64_t y,
                             const rho_batch *values, rho_shell *sums) {
  const int64_t *sizes = modes->whole.high;
  for (int64_t z = 0; z < sizes[2]; z++) {
    double power[RHO_BATCH];
    find_power(modes, own, values, z, power);
    for (int64_t i = 0; modes->samples_left == 0 && i < own->count; i++) {
      const double waves[3] = {(double)(x + i), (double)(2 * y > sizes[1] ? y - sizes[1] : y),
                               (double)(2 * z > sizes[2] ? z - sizes[2] : z)};
      double square = 0;
      for (int axis = 0; axis < 3; axis++)
        square += waves[axis] * rho_dot(modes->shells.metric[axis], waves);
      const int64_t number = rho_shell_of(sqrt(square));
      if (number >= 0 && number < modes->shells.count)
        *(rho_quad *)&sums[number] +=
            own->twins[i] * (rho_quad){1, sqrt(square), power[i], rho_square(power[i])};
    }
  }
}

void RHO_VARIANT(rho_transform_depths)(const rho_sample *sample,
                                       const rho_pass_workspace *workspace,
                                       const rho_complex *values, int64_t x, int64_t row,
                                       rho_shell *sums) {
  const rho_modes *modes = sample->modes;
  const rho_shells *shells = &modes->shells;
  const int64_t y = rho_mode_of_row(modes, row), place = rho_box_offset(&modes->own, x, row, 0),
                count = rho_min_index(rho_min_index(modes->row_ends[row], modes->own.high[0]) - x,
                                      RHO_COLUMNS_AT_ONCE);
  if (count <= 0)
    return;
  gather_columns(modes, 2, workspace, values + place,
                 rho_box_size(&modes->own, 0) * rho_box_size(&modes->own, 1), count);
  for (int64_t first = 0; first < count; first += RHO_BATCH) {
    rho_batch *batch = workspace->batches + first / RHO_BATCH * workspace->room;
    columns own = {.count = rho_min_index(count - first, RHO_BATCH),
                   .summed =
                       modes->power ? modes->power + (place + first) * modes->whole.high[2] : NULL};
    for (int64_t i = 0, wave = x + first; i < own.count; i++, wave++) {
      own.squares[i] = shells->squares[0][wave] + shells->squares[1][y];
      own.gains[i] = sample->scale * shells->gains[0][wave] * shells->gains[1][y];
      own.twins[i] += wave > 0 && 2 * wave != modes->whole.high[0] ? 2 : 1;
    }
    transform_batch(modes, 2, batch);
    if (shells->is_skewed)
      add_skewed_power(modes, &own, x + first, y, batch, sums);
    else
      add_power(modes, &own, batch, sums);
  }
}
