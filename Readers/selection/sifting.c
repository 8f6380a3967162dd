#include "selection/sifting.h"

#include "common/binary.h"
#include "common/format.h"
#include "common/step.h"

#include <stdlib.h>

/* A piece stays in the last cache, and holds a packed chunk. */
enum { PARTICLES_PER_PIECE = 1 << 20, TEXT_PER_PIECE = 16 << 20, ROWS_PER_TASK = 1 << 14 };

typedef struct sifting {
  const rho_plan *plan;
  rho_read_options options;
  int type;
  rho_frame *frame;
  int64_t capacity, text_size; /* of the frame's columns, and its text */
  /* The present piece: */
  rho_window window;
  rho_frame piece;
  bool *is_kept;
} sifting;

int64_t rho_particle_bytes(const rho_type_part *kinds, int array_count) {
  int64_t bytes = 0;
  for (const rho_column *column = kinds->columns; column < kinds->columns + array_count; column++)
    bytes += column->components * rho_size_of(column->number);
  return bytes;
}

static bool sifts(const rho_plan *plan) {
  return plan->fraction < 1 || rho_region_cuts(&plan->region);
}

double rho_sifting_bytes(const rho_plan *plan, double values, double share) {
  const rho_snapshot *snapshot = plan->snapshot;
  const double text = !snapshot->format->is_sequential ? 0
                      : snapshot->is_divisible         ? 1
                                                       : (double)snapshot->size;
  /* The kept ones have room to grow, beside the piece that they come from. */
  return text + values * share * (sifts(plan) ? 1.5 + 1 / plan->share : 1);
}

static bool apply_region(void *data, int64_t task) {
  const sifting *job = data;
  const rho_type_part *part = &job->piece.types[job->type];
  rho_apply_region(
      &job->plan->region, &part->columns[RHO_POSITIONS],
      (rho_range){task * ROWS_PER_TASK, rho_least((task + 1) * ROWS_PER_TASK, part->count)},
      job->is_kept);
  return true;
}

static bool flag_kept(sifting *job, int64_t *kept) {
  const rho_plan *plan = job->plan;
  rho_snapshot *snapshot = plan->snapshot;
  const int64_t count = job->piece.types[job->type].count;
  free(job->is_kept);
  bool *flag = job->is_kept = rho_allocate_values(snapshot, count, sizeof(bool));
  RHO_REQUIRE(flag);
  memset(flag, true, (size_t)count);
  const rho_window rows =
      snapshot->format->is_sequential ? (rho_window){0, &(rho_range){0, count}, 1} : job->window;
  /* The lines of a text that can be divided have been drawn before they were parsed. */
  for (int64_t i = 0; i < rows.count && plan->fraction < 1 && !snapshot->is_divisible; i++)
    for (int64_t row = rows.runs[i].first; row < rows.runs[i].end; row++)
      *flag++ = rho_is_drawn(job->type, row, plan->fraction);
  RHO_REQUIRE(rho_run_reading(snapshot, &job->options, (count + ROWS_PER_TASK - 1) / ROWS_PER_TASK,
                              apply_region, job));
  *kept = 0;
  for (int64_t i = 0; i < count; i++)
    *kept += job->is_kept[i];
  return true;
}

static bool resize(rho_snapshot *snapshot, void **values, int64_t bytes) {
  void *moved = realloc(*values, (size_t)rho_most(bytes, 1));
  *values = moved ? moved : *values;
  return moved || rho_fail(snapshot, RHO_ERROR_MEMORY,
                           "Out of memory: an array would need %.3g GB. Choose a smaller Region "
                           "or Fraction.",
                           (double)bytes / 1e9);
}

/* Until the text has stopped moving, a cell holds its distance from the start of that. */
static bool keep_texts(sifting *job, rho_text *cells, int64_t count) {
  int64_t size = job->text_size;
  for (int64_t i = 0; i < count; i++)
    size += cells[i].length;
  RHO_REQUIRE(resize(job->plan->snapshot, (void **)&job->frame->text, size));
  for (int64_t i = 0; i < count; i++) {
    memcpy(job->frame->text + job->text_size, cells[i].start, (size_t)cells[i].length);
    memcpy((void *)&cells[i].start, &job->text_size, sizeof cells[i].start);
    job->text_size += cells[i].length;
  }
  return true;
}

static void place_texts(const sifting *job) {
  const rho_type_part *own = &job->frame->types[job->type];
  for (const rho_column *column = own->columns; column < own->columns + job->frame->array_count;
       column++) {
    rho_text *cells = column->values;
    for (int64_t i = 0; column->number == RHO_TEXT && i < own->count * column->components; i++)
      cells[i].start = job->frame->text + (uintptr_t)cells[i].start;
  }
}

static bool append_kept(sifting *job, int64_t kept) {
  rho_type_part *own = &job->frame->types[job->type];
  const rho_type_part *part = &job->piece.types[job->type];
  if (own->count + kept > job->capacity)
    job->capacity = own->count + kept + own->count / 2;
  for (int array = 0; array < job->frame->array_count; array++) {
    const rho_column *from = &part->columns[array];
    rho_column *column = &own->columns[array];
    const int64_t size = from->components * rho_size_of(from->number);
    if (size == 0)
      continue;
    *column = (rho_column){from->number, from->components, column->values};
    RHO_REQUIRE(resize(job->plan->snapshot, &column->values, job->capacity * size));
    char *const first = (char *)column->values + own->count * size, *to = first;
    for (const bool *flag = job->is_kept, *end = flag + part->count;
         (flag = memchr(flag, true, (size_t)(end - flag))); flag++, to += size)
      memcpy(to, (const char *)from->values + (flag - job->is_kept) * size, (size_t)size);
    RHO_REQUIRE(from->number != RHO_TEXT ||
                keep_texts(job, (rho_text *)first, kept * from->components));
  }
  own->count += kept;
  return true;
}

static bool read_piece(sifting *job, const bool *arrays, int64_t *kept) {
  rho_read_options options = job->options;
  options.arrays = arrays;
  rho_frame_free(&job->piece);
  return rho_read_step(job->plan->snapshot, &options, &job->window, &job->piece) &&
         flag_kept(job, kept);
}

static bool sift_pieces(sifting *job, const rho_read_options *options, const rho_runs *runs,
                        rho_runs *piece) {
  rho_snapshot *snapshot = job->plan->snapshot;
  const bool is_sequential = snapshot->format->is_sequential;
  const int64_t rows = rho_runs_rows(runs),
                each = is_sequential ? TEXT_PER_PIECE : PARTICLES_PER_PIECE;
  const bool *no_arrays = rho_own(snapshot, job->frame->array_count, sizeof(bool));
  RHO_REQUIRE(no_arrays);
  rho_range cursor = {0};
  for (int64_t first = 0, kept = 1; first == 0 || first < rows; first += each) {
    if (options->progress &&
        !options->progress((double)first / (double)rho_most(rows, 1), options->user))
      return rho_fail(snapshot, RHO_CANCELLED, "Cancelled.");
    piece->count = 0;
    RHO_REQUIRE(rho_cut_runs(snapshot, runs, (rho_range){first, first + each}, &cursor, piece));
    job->window = (rho_window){job->type, piece->items, piece->count, job->plan->fraction};
    /* Where a piece has had none, the next one's positions most likely tell the same. */
    const bool looks_first = kept == 0 && !is_sequential;
    RHO_REQUIRE(!looks_first || read_piece(job, no_arrays, &kept));
    if (!looks_first || kept > 0)
      RHO_REQUIRE(read_piece(job, options->arrays, &kept) && append_kept(job, kept));
  }
  place_texts(job);
  return true;
}

/* Where all that is read is kept. */
static bool take_whole(sifting *job, const rho_read_options *options, const rho_runs *runs) {
  const rho_window window = {job->type, runs->items, runs->count, job->plan->fraction};
  RHO_REQUIRE(rho_read_step(job->plan->snapshot, options, &window, &job->piece));
  rho_type_part *own = &job->frame->types[job->type], *part = &job->piece.types[job->type];
  own->count = part->count;
  for (int array = 0; array < job->frame->array_count; array++) {
    own->columns[array] = part->columns[array];
    part->columns[array].values = NULL;
  }
  if (job->piece.text) /* A text has one type. */
    job->frame->text = job->piece.text;
  job->piece.text = NULL;
  return true;
}

bool rho_make_real(rho_snapshot *snapshot, int64_t count, rho_column *column) {
  if (column->number <= RHO_FLOAT64)
    return true;
  rho_column reals;
  RHO_REQUIRE(rho_column_open(snapshot, count, RHO_FLOAT64, column->components, &reals));
  for (int64_t i = 0; i < count * column->components; i++)
    ((double *)reals.values)[i] = rho_real_at(column->values, i, column->number);
  free(column->values);
  *column = reals;
  return true;
}

static bool scale_masses(const rho_plan *plan, rho_type_part *own) {
  const int array = rho_find_array(plan->snapshot, "Mass");
  if (plan->share == 1 || array < 0 || own->columns[array].components == 0)
    return true;
  rho_column *masses = &own->columns[array];
  RHO_REQUIRE(rho_make_real(plan->snapshot, own->count, masses));
  for (int64_t i = 0; i < own->count * masses->components; i++)
    if (masses->number == RHO_FLOAT32)
      ((float *)masses->values)[i] = (float)(((float *)masses->values)[i] / plan->share);
    else
      ((double *)masses->values)[i] /= plan->share;
  return true;
}

bool rho_sift(const rho_plan *plan, const rho_read_options *options, int type, const rho_runs *runs,
              rho_frame *frame) {
  sifting job = {plan, *options, type, frame};
  job.options.progress = NULL;
  rho_runs piece = {0};
  const struct rho_allocation *mark = plan->snapshot->allocations;
  const bool succeeded =
      sifts(plan) ? sift_pieces(&job, options, runs, &piece) : take_whole(&job, options, runs);
  rho_free_since(plan->snapshot, mark);
  rho_frame_free(&job.piece);
  free(job.is_kept);
  free(piece.items);
  return succeeded && scale_masses(plan, &frame->types[type]);
}
