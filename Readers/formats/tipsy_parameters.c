#include "formats/tipsy_parameters.h"

#include "common/files.h"
#include "common/text.h"

#include <dirent.h>
#include <stdlib.h>

enum { LARGEST_FILE = 1 << 20 };

/* Of the last line that sets it. */
static rho_text value_of(rho_text text, const char *name) {
  rho_text value = {"", 0};
  while (text.length > 0) {
    rho_text line = rho_take_line(&text);
    const char *comment = memchr(line.start, '#', (size_t)line.length);
    line.length = comment ? comment - line.start : line.length;
    const char *sign = memchr(line.start, '=', (size_t)line.length);
    if (sign && rho_is_word(rho_trimmed(rho_slice(line, 0, sign - line.start)), name))
      value = rho_trimmed(rho_from(line, sign + 1 - line.start));
  }
  return value;
}

void rho_tipsy_parameter(rho_snapshot *snapshot, rho_text text, const char *name, double *value) {
  const rho_text given = value_of(text, name);
  rho_text word;
  double number;
  if (rho_split_words(given, &word, 1) == 0)
    return;
  if (rho_is_one_of(word, "true false"))
    *value = rho_is_word(word, "true");
  else if (rho_parse_real(word, '.', &number))
    *value = number;
  else
    rho_note(snapshot, "Its parameters have '%.*s' for %s, which is no number, so %g is assumed.",
             RHO_QUOTED(given), name, *value);
}

/* Leaves the text empty for what is no small file. */
static bool read_file(rho_snapshot *snapshot, const char *path, rho_text *text) {
  int64_t size;
  *text = (rho_text){"", 0};
  RHO_REQUIRE(path);
  if (!rho_file_size(&(rho_snapshot){0}, path, &size) || size > LARGEST_FILE)
    return true;
  char *bytes = rho_own(snapshot, size, 1);
  RHO_REQUIRE(bytes && rho_read_bytes(snapshot, path, 0, size, bytes));
  *text = (rho_text){bytes, size};
  return true;
}

static bool names_output(rho_text text, const char *stem) {
  rho_text name = value_of(text, "achOutName");
  if (rho_starts_with(name, "\"") || rho_starts_with(name, "'"))
    name = rho_slice(name, 1, rho_most(name.length - 2, 0));
  const char *slash = memrchr(name.start, '/', (size_t)name.length);
  name = rho_from(name, slash ? slash + 1 - name.start : 0);
  return name.length == (int64_t)strlen(stem) && rho_starts_with(name, stem);
}

static int is_named_like_parameters(const struct dirent *entry) {
  return rho_is_one_of(rho_extension(entry->d_name), ".param .par");
}

static bool search_folder(rho_snapshot *snapshot, const char *stem, rho_text *text) {
  const char *name = rho_file_name(stem),
             *folder = rho_own_printed(snapshot, "%.*s.", (int)(name - stem), stem);
  RHO_REQUIRE(folder);
  struct dirent **entries = NULL;
  const int count = scandir(folder, &entries, is_named_like_parameters, alphasort);
  for (int i = 0; i < count; i++) {
    rho_text found;
    if (text->length == 0 &&
        read_file(snapshot, rho_own_printed(snapshot, "%s/%s", folder, entries[i]->d_name),
                  &found) &&
        names_output(found, name))
      *text = found;
    free(entries[i]);
  }
  free((void *)entries);
  return snapshot->status == RHO_OK;
}

bool rho_find_tipsy_parameters(rho_snapshot *snapshot, rho_text *text) {
  const char *stem =
      rho_own_printed(snapshot, "%.*s", (int)(rho_extension(snapshot->path).start - snapshot->path),
                      snapshot->path);
  RHO_REQUIRE(stem && read_file(snapshot, rho_own_printed(snapshot, "%s.param", stem), text));
  RHO_REQUIRE(text->length > 0 ||
              read_file(snapshot, rho_own_printed(snapshot, "%s.par", stem), text));
  return text->length > 0 || search_folder(snapshot, stem, text);
}
