/* FITS 4.0: the first array is the primary image, and each other one an extension. An image has two
 * axes, and any components make a last one. */
#include "base/numbers.h"
#include "files/formats.h"
#include "grid/grid.h"

#include <inttypes.h>
#include <string.h>

enum { CARD = 80, BLOCK = 2880, LONGEST_TEXT = 68 };

typedef struct unit {
  FILE *stream;
  int64_t bytes; /* of the header or the data so far */
} unit;

static void put_line(unit *own, const char *line) {
  own->bytes += fprintf(own->stream, "%-80.80s", line);
}

/* A `number` above 0 is a part of the key. */
static void put_card(unit *own, const char *key, int number, const char *value, int width) {
  char name[32], line[2 * CARD];
  snprintf(name, sizeof name, "%s%.0d", key, number);
  snprintf(line, sizeof line, "%-8s= %*s", name, width, value);
  put_line(own, line);
}

static void put_integer(unit *own, const char *key, int number, int64_t value) {
  char text[CARD];
  snprintf(text, sizeof text, "%" PRId64, value);
  put_card(own, key, number, text, 20);
}

static void put_real(unit *own, const char *key, int number, double value) {
  char text[CARD];
  snprintf(text, sizeof text, "%.16E", value);
  put_card(own, key, number, rho_with_point(text), 20);
}

/* A header has only printable ASCII, and a name of its own for the solar mass. */
static void put_text(unit *own, const char *key, int number, const char *given, bool is_unit) {
  char text[CARD] = "", quoted[CARD + 2];
  for (size_t length = 0; *given && length + strlen("solMass") <= LONGEST_TEXT;
       length = strlen(text)) {
    const bool is_sun = is_unit && strncmp(given, "Msun", 4) == 0;
    const char letter[2] = {(char)(*given >= ' ' && *given <= '~' ? *given : '?')};
    snprintf(text + length, sizeof text - length, "%s",
             is_sun           ? "solMass"
             : *given == '\'' ? "''"
                              : letter);
    given += is_sun ? 4 : 1;
  }
  snprintf(quoted, sizeof quoted, "'%-8s'", text);
  if (*text)
    put_card(own, key, number, quoted, 0);
}

static void end_block(unit *own, char filling) {
  for (int64_t i = 0; i < (BLOCK - own->bytes % BLOCK) % BLOCK; i++)
    fputc(filling, own->stream);
  own->bytes = 0;
}

static void put_coordinates(unit *own, const rho_field_file *file, int axis, int number) {
  const rho_field *grid = &file->grid;
  double start = 0;
  for (int k = 0; k < 3; k++)
    start += (grid->origin[k] - file->center[k]) * grid->direction[3 * k + axis];
  put_text(own, "CTYPE", number, (const char *[]){"X", "Y", "Z"}[axis], false);
  put_text(own, "CUNIT", number, file->length_unit, true);
  put_real(own, "CRPIX", number, 1);
  put_real(own, "CRVAL", number, start);
  put_real(own, "CDELT", number, grid->spacing[axis]);
  for (int k = 0; k < 3; k++)
    put_real(own, (const char *[]){"XDIR", "YDIR", "ZDIR"}[k], number,
             grid->direction[3 * k + axis]);
}

static void put_numbers(unit *own, const rho_field_file *file) {
  static const char *const keys[][2] = {
      {"Redshift", "REDSHIFT"},   {"ScaleFactor", "SCALEFAC"}, {"HubbleParameter", "HUBBLE"},
      {"OmegaMatter", "OMEGA_M"}, {"OmegaLambda", "OMEGA_L"},  {"CriticalDensity", "SIGMA_CR"},
      {"EinsteinRadius", "R_EIN"}};
  for (size_t key = 0; key < sizeof keys / sizeof *keys; key++)
    for (int i = 0; i < file->number_count; i++)
      if (strcmp(file->numbers[i].name, keys[key][0]) == 0 && isfinite(file->numbers[i].value))
        put_real(own, keys[key][1], 0, file->numbers[i].value);
}

static void put_header(unit *own, const rho_field_file *file, const rho_named_values *array) {
  const int64_t *sizes = file->grid.dimensions;
  int axes[3], count = 0;
  for (int axis = 0; axis < 3; axis++)
    if (sizes[axis] > 1 || (axis == 2 && count == 0))
      axes[count++] = axis;
  if (array == file->arrays)
    put_card(own, "SIMPLE", 0, "T", 20);
  else
    put_text(own, "XTENSION", 0, "IMAGE", false);
  put_integer(own, "BITPIX", 0, array->type == RHO_FLOAT ? -32 : -64);
  put_integer(own, "NAXIS", 0, count + (array->components > 1));
  for (int i = 0; i < count; i++)
    put_integer(own, "NAXIS", i + 1, sizes[axes[i]]);
  if (array->components > 1)
    put_integer(own, "NAXIS", count + 1, array->components);
  if (array == file->arrays) {
    put_card(own, "EXTEND", 0, "T", 20);
  } else {
    put_integer(own, "PCOUNT", 0, 0);
    put_integer(own, "GCOUNT", 0, 1);
  }
  put_text(own, "EXTNAME", 0, array->name, false);
  put_text(own, "BUNIT", 0, array->unit, true);
  for (int i = 0; i < count; i++)
    put_coordinates(own, file, axes[i], i + 1);
  for (int k = 0; k < 3; k++)
    put_real(own, "CENTER", k + 1, file->center[k]);
  if (array->components == 3) {
    put_text(own, "VECTORS", 0, file->are_vectors_turned ? "IMAGE" : "SNAPSHOT", false);
    put_line(own, file->are_vectors_turned
                      ? "COMMENT The components are along X, along Y, and towards the viewer."
                      : "COMMENT The components are along the snapshot's x, y and z.");
  }
  put_numbers(own, file);
  put_line(own, "END");
  end_block(own, ' ');
}

static void put_data(unit *own, int64_t points, const rho_named_values *array) {
  const int64_t size = array->type == RHO_FLOAT ? sizeof(float) : sizeof(double),
                last = __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__ ? 0 : size - 1;
  char block[BLOCK];
  for (int component = 0; component < array->components; component++)
    for (int64_t first = 0; first < points && !ferror(own->stream); first += BLOCK / size) {
      const int64_t count = rho_min_index(BLOCK / size, points - first);
      for (int64_t i = 0; i < count; i++) {
        const char *number =
            (const char *)array->values + ((first + i) * array->components + component) * size;
        for (int64_t byte = 0; byte < size; byte++)
          block[i * size + byte] = number[byte ^ last];
      }
      own->bytes += (int64_t)fwrite(block, 1, (size_t)(count * size), own->stream);
    }
  end_block(own, '\0');
}

rho_status rho_write_fits(rho_context *context, const rho_field_file *file, FILE *stream) {
  const rho_field *grid = &file->grid;
  for (int i = 0; i < 9; i++)
    if (!isfinite(grid->origin[i / 3] + grid->spacing[i / 3] + file->center[i / 3] +
                  grid->direction[i]))
      return RHO_REFUSE(context, "The field's origin, spacing or direction is not finite.");
  if (rho_field_is_skewed(grid))
    return RHO_REFUSE(context, "The field's axes are skewed, which FITS does not hold. Give it "
                               "Bounds, or write a .dx, .cube or .mrc file.");
  unit own = {stream};
  for (const rho_named_values *array = file->arrays; array < file->arrays + file->array_count;
       array++) {
    put_header(&own, file, array);
    put_data(&own, grid->dimensions[0] * grid->dimensions[1] * grid->dimensions[2], array);
  }
  return RHO_OK;
}
