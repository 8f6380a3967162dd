#include "density/gaussian/blur.h"

#include "base/simd.h"
#include "base/tasks.h"

/* Enough sums at once to keep the multipliers busy. */
enum { AT_ONCE = 4, STRIDE = AT_ONCE * RHO_LANES };

/* Blurs a plane along x into rows of `length`, several of them at once. */
static void blur_along_x(const rho_blur *blur, const rho_blur_piece *piece, const double *from,
                         int64_t row, int64_t length, double *to) {
  const int64_t rows = blur->inputs[1];
  for (int64_t x = 0; x < length; x += RHO_LANES) {
    int64_t low = INT32_MAX, high = 0;
    for (int64_t i = x; i < x + RHO_LANES; i++) {
      low = piece->high[i] > 0 ? rho_min_index(piece->low[i], low) : low;
      high = rho_max_index(piece->high[i], high);
    }
    const double *weights = blur->weights.items + piece->weights + x;
    for (int64_t y = 0; y < rows; y += AT_ONCE) {
      rho_vector sums[AT_ONCE] = {0};
      int64_t lines[AT_ONCE];
      for (int k = 0; k < AT_ONCE; k++)
        lines[k] = rho_min_index(y + k, rows - 1);
      for (int64_t i = low; i < high; i++)
        for (int k = 0; k < AT_ONCE; k++)
          sums[k] = rho_fma(rho_load(weights + i * RHO_BLUR_PIECE),
                            rho_splat(from[lines[k] * row + i]), sums[k]);
      for (int k = 0; k < AT_ONCE; k++)
        rho_store(to + lines[k] * length + x, sums[k]);
    }
  }
}

/* Gives output `point` of a piece, from inputs that are rows of `length`. */
RHO_INLINE void sum_rows(const rho_blur *blur, const rho_blur_piece *piece, int64_t point,
                         const double *from, int64_t length, double *to) {
  const double *weights = blur->weights.items + piece->weights + point;
  const int64_t low = piece->low[point], high = piece->high[point];
  for (int64_t x = 0; x < length; x += STRIDE) {
    rho_vector sums[AT_ONCE] = {0};
    for (int64_t i = low; i < high; i++)
      for (int k = 0; k < AT_ONCE; k++)
        sums[k] = rho_fma(rho_load(from + i * length + x + k * RHO_LANES),
                          rho_splat(weights[i * RHO_BLUR_PIECE]), sums[k]);
    for (int k = 0; k < AT_ONCE; k++)
      rho_store(to + x + k * RHO_LANES, sums[k]);
  }
}

/* `rows` are blurred along x already. They have a plane more than the input, for each channel. */
static rho_status deliver_plane(const rho_blur *blur, const rho_blur_piece *along_x,
                                const rho_blur_piece *along_z, int64_t z, const rho_view *rows,
                                int channels) {
  const rho_view sheet = {blur->sheets.items, rows->row, 0, rows->row * RHO_BLUR_PIECE};
  double *planes = rho_view_row(rows, 0, blur->inputs[2]);
  for (int channel = 0; channel < channels; channel++)
    sum_rows(blur, along_z, z, rows->values + channel * rows->channel, rows->plane,
             planes + channel * rows->channel);
  for (int64_t i = 0; i < blur->pieces[1].count; i++) {
    const rho_blur_piece *along_y = &blur->pieces[1].items[i];
    for (int channel = 0; channel < channels; channel++)
      for (int64_t y = 0; y < along_y->count; y++)
        sum_rows(blur, along_y, y, planes + channel * rows->channel, rows->row,
                 rho_view_row(&sheet, y, 0) + channel * sheet.channel);
    const rho_box box = {
        {along_x->first, along_y->first, along_z->first + z},
        {along_x->first + along_x->count, along_y->first + along_y->count, along_z->first + z + 1}};
    RHO_TRY(blur->receive(blur->receiver, &sheet, &box));
  }
  return rho_poll(blur->context);
}

rho_status RHO_VARIANT(rho_apply_blur)(rho_blur *blur, const rho_view *view, int channels) {
  for (int64_t i = 0; i < blur->pieces[0].count; i++) {
    const rho_blur_piece *along_x = &blur->pieces[0].items[i];
    rho_view rows = {NULL, rho_divide_up(along_x->count, STRIDE) * STRIDE};
    rows.plane = rows.row * blur->inputs[1];
    rows.channel = rows.plane * (blur->inputs[2] + 1);
    RHO_RESERVE(blur->context, blur->rows, rows.channel * channels);
    RHO_RESERVE(blur->context, blur->sheets, rows.row * RHO_BLUR_PIECE * channels);
    rows.values = blur->rows.items;
    for (int channel = 0; channel < channels; channel++)
      for (int64_t z = 0; z < blur->inputs[2]; z++)
        blur_along_x(blur, along_x, rho_view_row(view, 0, z) + channel * view->channel, view->row,
                     rows.row, rho_view_row(&rows, 0, z) + channel * rows.channel);
    for (int64_t k = 0; k < blur->pieces[2].count; k++)
      for (int64_t z = 0; z < blur->pieces[2].items[k].count; z++)
        RHO_TRY(deliver_plane(blur, along_x, &blur->pieces[2].items[k], z, &rows, channels));
  }
  return RHO_OK;
}
