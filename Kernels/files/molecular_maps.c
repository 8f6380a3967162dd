/* The maps that molecular viewers read: OpenDX, Gaussian's cube and MRC2014. Each holds one array,
 * and has a unit of length of its own. */
#include "base/numbers.h"
#include "files/formats.h"
#include "geometry/periodic_cell.h"

#include <float.h>
#include <inttypes.h>

static const double BOHR = 0.529177210903; /* in Angstrom */

typedef struct map {
  const rho_named_values *array;
  const int64_t *sizes;
  double origin[3], steps[3][3]; /* in Angstrom */
  char title[80];
} map;

static double value_at(const map *own, int64_t i) {
  return rho_array_at(&(rho_array){own->array->values, own->array->type, 1}, i);
}

static int64_t count_of(const map *own) {
  return own->sizes[0] * own->sizes[1] * own->sizes[2];
}

/* Lengths in a unit other than nm are taken as Angstrom. */
static rho_status describe(rho_context *context, const rho_field_file *file, map *own) {
  const rho_field *grid = &file->grid;
  const double unit = strcmp(file->length_unit, "nm") == 0 ? 10 : 1;
  *own = (map){file->arrays, grid->dimensions};
  if (own->array->components != 1)
    return RHO_REFUSE(context, "This format holds one number at each point, but '%.200s' has %d.",
                      own->array->name, own->array->components);
  if (file->array_count > 1)
    rho_warn(context, "This format holds one array, so only '%.200s' is written.",
             own->array->name);
  for (int axis = 0; axis < 3; axis++) {
    own->origin[axis] = unit * grid->origin[axis];
    for (int k = 0; k < 3; k++)
      own->steps[axis][k] = unit * grid->spacing[axis] * grid->direction[3 * k + axis];
  }
  if (!isfinite(rho_determinant(own->steps) + rho_dot(own->origin, own->origin)))
    return RHO_REFUSE(context, "The field's origin, spacing or direction is not finite.");
  snprintf(own->title, sizeof own->title, "%.30s%s%.40s", own->array->name,
           *own->array->unit ? " in " : "", own->array->unit);
  for (char *letter = own->title; *letter; letter++)
    *letter = (char)(*letter >= ' ' && *letter <= '~' ? *letter : '?');
  return RHO_OK;
}

static void put_number(FILE *stream, const char *format, double value) {
  char text[400];
  snprintf(text, sizeof text, format, value);
  fputs(rho_with_point(text), stream);
}

static void put_vector(FILE *stream, const char *format, const double x[3], double unit) {
  for (int k = 0; k < 3; k++)
    put_number(stream, format, x[k] / unit);
  fputc('\n', stream);
}

/* With z innermost. A line has `width` values, and with `ends_rows` none of the next row. */
static void put_values(FILE *stream, const map *own, const char *format, int width,
                       bool ends_rows) {
  const int64_t *sizes = own->sizes;
  int in_line = 0;
  for (int64_t row = 0; row < sizes[0] * sizes[1] && !ferror(stream); row++)
    for (int64_t k = 0; k < sizes[2]; k++) {
      put_number(stream, format,
                 value_at(own, row / sizes[1] + sizes[0] * (row % sizes[1] + sizes[1] * k)));
      if (++in_line == width ||
          (k == sizes[2] - 1 && (ends_rows || row == sizes[0] * sizes[1] - 1))) {
        fputc('\n', stream);
        in_line = 0;
      }
    }
}

rho_status rho_write_dx(rho_context *context, const rho_field_file *file, FILE *stream) {
  map own;
  RHO_TRY(describe(context, file, &own));
  for (int i = 0; i < 9; i++)
    if (i % 4 != 0 && fabs(file->grid.direction[i]) > 1e-6) {
      rho_warn(context,
               "The grid is turned or skewed, and many programs read OpenDX only along the "
               "axes. For those, give Bounds.");
      break;
    }
  char counts[80];
  snprintf(counts, sizeof counts, "counts %" PRId64 " %" PRId64 " %" PRId64, own.sizes[0],
           own.sizes[1], own.sizes[2]);
  fprintf(stream, "# %s\nobject 1 class gridpositions %s\norigin", own.title, counts);
  put_vector(stream, " %.12g", own.origin, 1);
  for (int axis = 0; axis < 3; axis++) {
    fputs("delta", stream);
    put_vector(stream, " %.12g", own.steps[axis], 1);
  }
  fprintf(
      stream,
      "object 2 class gridconnections %s\nobject 3 class array type double rank 0 items %" PRId64
      " data follows\n",
      counts, count_of(&own));
  put_values(stream, &own, "%.9g ", 3, false);
  fputs("attribute \"dep\" string \"positions\"\nobject \"map\" class field\ncomponent "
        "\"positions\" value 1\ncomponent \"connections\" value 2\ncomponent \"data\" value 3\n",
        stream);
  return RHO_OK;
}

rho_status rho_write_cube(rho_context *context, const rho_field_file *file, FILE *stream) {
  map own;
  RHO_TRY(describe(context, file, &own));
  fprintf(stream, "%s\nLengths are in Bohr.\n%5d", own.title, 0);
  put_vector(stream, " %11.6f", own.origin, BOHR);
  for (int axis = 0; axis < 3; axis++) {
    fprintf(stream, "%5" PRId64, own.sizes[axis]);
    put_vector(stream, " %11.6f", own.steps[axis], BOHR);
  }
  put_values(stream, &own, " %12.5E", 6, true);
  return RHO_OK;
}

typedef struct mrc_header {
  int32_t sizes[3], mode, starts[3], intervals[3];
  float lengths[3], angles[3];
  int32_t axes[3];
  float least, most, mean;
  int32_t space_group, extended_bytes, extra[2];
  char extended_type[4];
  int32_t version, more_extra[21];
  float origin[3];
  char signature[4];
  uint8_t stamp[4];
  float deviation;
  int32_t label_count;
  char labels[10][80];
} mrc_header;
_Static_assert(sizeof(mrc_header) == 1024, "the format's");

static rho_status place_mrc(rho_context *context, const map *own, mrc_header *header) {
  const double(*steps)[3] = own->steps;
  double lengths[3];
  for (int axis = 0; axis < 3; axis++)
    lengths[axis] = sqrt(rho_dot(steps[axis], steps[axis]));
  for (int axis = 0; axis < 3; axis++) {
    const int next = (axis + 1) % 3, last = (axis + 2) % 3;
    bool is_usual = steps[axis][axis] > 0;
    for (int k = axis + 1; k < 3; k++)
      is_usual &= fabs(steps[axis][k]) <= 1e-6 * lengths[axis];
    if (!is_usual || own->sizes[axis] > INT32_MAX)
      return RHO_REFUSE(context,
                        "An MRC file needs a grid whose first axis is x, and whose second "
                        "lies in the plane of x and y. Give Bounds, or write a .cube file.");
    header->sizes[axis] = header->intervals[axis] = (int32_t)own->sizes[axis];
    header->lengths[axis] = (float)(lengths[axis] * (double)own->sizes[axis]);
    header->angles[axis] =
        (float)(acos(rho_dot(steps[next], steps[last]) / (lengths[next] * lengths[last])) * 180 /
                M_PI);
    header->origin[axis] = (float)own->origin[axis];
  }
  return RHO_OK;
}

rho_status rho_write_mrc(rho_context *context, const rho_field_file *file, FILE *stream) {
  enum { FLOATS = 2, STAMP = __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__ ? 0x11 : 0x44 };
  map own;
  RHO_TRY(describe(context, file, &own));
  mrc_header header = {.mode = FLOATS,
                       .axes = {1, 2, 3},
                       .least = FLT_MAX,
                       .most = -FLT_MAX,
                       .space_group = 1,
                       .version = 20141,
                       .signature = {'M', 'A', 'P', ' '},
                       .stamp = {STAMP, STAMP},
                       .label_count = *own.title != '\0'};
  RHO_TRY(place_mrc(context, &own, &header));
  memcpy(header.labels, own.title, strlen(own.title));
  const int64_t count = count_of(&own);
  double mean = 0, variance = 0;
  for (int64_t i = 0; i < count; i++) {
    const double value = value_at(&own, i);
    if (!(fabs(value) <= FLT_MAX))
      return RHO_REFUSE(context, "An MRC file cannot hold the value %g.", value);
    header.least = fminf((float)value, header.least);
    header.most = fmaxf((float)value, header.most);
    mean += value / (double)count;
  }
  for (int64_t i = 0; i < count; i++)
    variance += rho_square(value_at(&own, i) - mean) / (double)count;
  header.mean = (float)mean;
  header.deviation = (float)sqrt(variance);
  fwrite(&header, sizeof header, 1, stream);
  for (int64_t i = 0; i < count; i++)
    fwrite(&(float){(float)value_at(&own, i)}, sizeof(float), 1, stream);
  return RHO_OK;
}
