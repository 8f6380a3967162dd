/* A file is written beside its place, and takes that only once it is whole. */
#include "base/call.h"
#include "base/memory.h"
#include "files/formats.h"
#include "grid/grid.h"
#include "grid/pieces.h"

#include <errno.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

static rho_field_format *format_of(const char *path) {
  static const struct {
    const char *suffix;
    rho_field_format *format;
  } FORMATS[] = {{".fits", rho_write_fits},
                 {".fit", rho_write_fits},
                 {".dx", rho_write_dx},
                 {".cube", rho_write_cube},
                 {".mrc", rho_write_mrc}};
  const char *suffix = strrchr(path, '.');
  for (size_t i = 0; suffix && i < sizeof FORMATS / sizeof *FORMATS; i++)
    if (strcasecmp(suffix, FORMATS[i].suffix) == 0)
      return FORMATS[i].format;
  return NULL;
}

/* Gives the first rank the whole field, which starts at its point 0. */
static rho_status gather(rho_context *context, const rho_field_file *part, rho_field_file *whole) {
  if (part->array_count < 1)
    return RHO_REFUSE(context, "The field has no values to write.");
  rho_field own = part->grid, *grid = &whole->grid;
  own.values = (void *)part->arrays[0].values;
  *whole = *part;
  RHO_TRY(rho_whole_of(context, &own, "The field", grid));
  const rho_box held = own.values ? rho_field_box(&own) : (rho_box){0},
                wanted = context->rank == 0 ? rho_field_box(grid) : (rho_box){0};
  for (int i = 0; i < 9; i++)
    grid->origin[i / 3] +=
        grid->direction[i] * grid->spacing[i % 3] * (double)grid->extent[2 * (i % 3)];
  rho_named_values *arrays;
  RHO_NEW(context, arrays, part->array_count);
  whole->arrays = arrays;
  for (int i = 0; i < part->array_count; i++) {
    arrays[i] = part->arrays[i];
    if (arrays[i].components < 1 || (own.values && !arrays[i].values))
      return RHO_REFUSE(context, "The array '%.200s' has no values to write.", arrays[i].name);
    if (context->ranks == 1)
      continue;
    const size_t size = (size_t)arrays[i].components *
                        (arrays[i].type == RHO_FLOAT ? sizeof(float) : sizeof(double));
    char *values;
    RHO_TRY(
        rho_require_memory(context, rho_box_volume(&wanted) * (double)size, "Writing the field"));
    RHO_NEW(context, values, (int64_t)rho_box_volume(&wanted) * (int64_t)size);
    RHO_TRY(rho_move_points(context, size, &held, arrays[i].values, &wanted, values));
    arrays[i].values = values;
  }
  return RHO_OK;
}

static rho_status write_field(rho_context *context, const char *path, const rho_field_file *part) {
  rho_field_format *format = format_of(path);
  if (!format)
    return RHO_REFUSE(
        context, "'%.300s' does not end in .fits, .dx, .cube or .mrc, so its format is not known.",
        path);
  rho_field_file whole;
  RHO_TRY(gather(context, part, &whole));
  if (context->rank > 0)
    return RHO_OK;
  const size_t size = strlen(path) + 64;
  char *unfinished;
  RHO_NEW(context, unfinished, (int64_t)size);
  snprintf(unfinished, size, "%s.%ld-%p.part", path, (long)getpid(), (void *)context);
  FILE *stream = fopen(unfinished, "wb");
  const rho_status status = stream ? format(context, &whole, stream) : RHO_OK;
  bool is_whole = stream && status == RHO_OK && !ferror(stream);
  is_whole &= stream && fclose(stream) == 0;
  if (is_whole && rename(unfinished, path) == 0)
    return RHO_OK;
  const int cause = errno;
  remove(unfinished);
  RHO_TRY(status);
  return RHO_REFUSE(context, "'%.300s' cannot be written: %s.", path, strerror(cause));
}

rho_status rho_write_field(rho_context *context, const char *path, const rho_field_file *file) {
  rho_begin(context);
  write_field(context, path, file);
  return rho_end(context);
}
