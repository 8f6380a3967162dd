#include "common/files.h"

#include "common/gzip.h"
#include "common/text.h"

#include <ctype.h>
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

static bool fail_with_errno(rho_snapshot *snapshot, const char *path) {
  return RHO_BAD_FILE(snapshot, "Cannot read %s: %s.", path,
                      errno == ENOENT ? "there is no such file" : strerror(errno));
}

bool rho_file_size(rho_snapshot *snapshot, const char *path, int64_t *size) {
  struct stat status;
  if (stat(path, &status) != 0)
    return fail_with_errno(snapshot, path);
  *size = snapshot->gzip ? snapshot->gzip->size : status.st_size;
  return S_ISREG(status.st_mode) || RHO_BAD_FILE(snapshot, "%s is no plain file.", path);
}

bool rho_read_stored_bytes(rho_snapshot *snapshot, const char *path, int64_t offset, int64_t count,
                           void *bytes) {
  const int file = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
  if (file < 0)
    return fail_with_errno(snapshot, path);
  int64_t done = 0;
  while (done < count) {
    const ssize_t got = pread(file, (char *)bytes + done, (size_t)(count - done), offset + done);
    if (got == 0)
      rho_fail(snapshot, RHO_ERROR_INPUT, "%s is cut short: it ends before byte %" PRId64 ".",
               rho_file_name(path), offset + count);
    else if (got < 0 && errno == EINTR)
      continue;
    else if (got < 0)
      fail_with_errno(snapshot, path);
    if (got <= 0)
      break;
    done += got;
  }
  close(file);
  return done == count;
}

bool rho_read_bytes(rho_snapshot *snapshot, const char *path, int64_t offset, int64_t count,
                    void *bytes) {
  RHO_REQUIRE(snapshot->gzip ? rho_read_gzip(snapshot, offset, count, bytes)
                             : rho_read_stored_bytes(snapshot, path, offset, count, bytes));
  for (char *at = bytes, *end = at + count; snapshot->has_bare_returns && at < end; at++)
    if (*at == '\r')
      *at = '\n';
  return true;
}

const char *rho_file_name(const char *path) {
  const char *slash = strrchr(path, '/');
  return slash ? slash + 1 : path;
}

rho_text rho_extension(const char *path) {
  rho_text name = rho_text_of(rho_file_name(path));
  if (rho_is_word(rho_from(name, rho_most(name.length - 3, 0)), ".gz"))
    name.length -= 3;
  const char *dot = memrchr(name.start, '.', (size_t)name.length);
  return rho_from(name, dot ? dot - name.start : name.length);
}

/* Finds ".digits" at the end of a name or before its extension, and returns the digits. */
static rho_text number_in(const char *path) {
  const char *name = rho_file_name(path), *ends[2] = {name + strlen(name), strrchr(name, '.')};
  for (int i = 0; i < 2 && ends[i]; i++) {
    const char *start = ends[i];
    while (start > name && isdigit((unsigned char)start[-1]))
      start--;
    if (start < ends[i] && start > name && start[-1] == '.')
      return (rho_text){start, ends[i] - start};
  }
  return (rho_text){0};
}

bool rho_paths_of_set(rho_snapshot *snapshot, int64_t count, const char ***paths) {
  const char *given = snapshot->path;
  const rho_text number = number_in(given);
  *paths = NULL;
  if (snapshot->is_alone || !number.start || strtoll(number.start, NULL, 10) >= count)
    return true;
  const int padded = number.start[0] == '0' ? (int)number.length : 0;

  for (int64_t i = 0; i < count; i++) {
    const char *path = rho_own_printed(snapshot, "%.*s%0*" PRId64 "%s", (int)(number.start - given),
                                       given, padded, i, number.start + number.length);
    RHO_REQUIRE(path);
    if (access(path, F_OK) != 0)
      return RHO_BAD_FILE(snapshot,
                          "It is one of a set of %" PRId64
                          " files, of which %s is missing. To read only this one, set SingleFile, "
                          "with --single-file.",
                          count, rho_file_name(path));
    RHO_APPEND(snapshot, snapshot->files, path);
  }
  *paths = snapshot->files.items;
  snapshot->path = snapshot->files.items[0];
  return true;
}
