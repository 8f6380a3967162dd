#include "common/stamps.h"

#include "common/files.h"
#include "common/format.h"
#include "rho/selection.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

typedef struct rho_stamp {
  uint64_t inode;
  int64_t size;
  struct timespec written;
  char tail[256]; /* of a trajectory: its last bytes, which stay when it grows */
} rho_stamp;

/* A file that is missing has zeros, and reading it says so. */
static rho_stamp stamp_of(const char *path) {
  struct stat status;
  return stat(path, &status) == 0 ? (rho_stamp){status.st_ino, status.st_size, status.st_mtim}
                                  : (rho_stamp){0};
}

static bool may_grow(const rho_snapshot *snapshot) {
  return snapshot->format->is_sequential && snapshot->format != &rho_table_format;
}

static bool read_tail(const char *path, int64_t end, rho_stamp *stamp) {
  const int64_t length = rho_least(end, sizeof stamp->tail);
  const int file = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
  if (file < 0)
    return false;
  const bool is_read = pread(file, stamp->tail, (size_t)length, end - length) == length;
  close(file);
  return is_read;
}

bool rho_stamp_files(rho_snapshot *snapshot) {
  snapshot->stamps = rho_own(snapshot, snapshot->files.count, sizeof *snapshot->stamps);
  for (int64_t i = 0; snapshot->stamps && i < snapshot->files.count; i++)
    snapshot->stamps[i] = stamp_of(snapshot->files.items[i]);
  if (snapshot->stamps && may_grow(snapshot))
    read_tail(snapshot->path, snapshot->stamps->size, snapshot->stamps);
  return snapshot->stamps;
}

static const char *find_changed(const rho_snapshot *snapshot) {
  for (int64_t i = 0; snapshot->stamps && i < snapshot->files.count; i++) {
    const char *path = snapshot->files.items[i];
    rho_stamp then = snapshot->stamps[i], now = stamp_of(path);
    const bool has_grown = now.size > then.size && may_grow(snapshot) &&
                           read_tail(path, then.size, &now) &&
                           memcmp(now.tail, then.tail, sizeof now.tail) == 0,
               is_same = now.size == then.size && now.written.tv_sec == then.written.tv_sec &&
                         now.written.tv_nsec == then.written.tv_nsec;
    if (now.written.tv_sec != 0 && (now.inode != then.inode || !(is_same || has_grown)))
      return path;
  }
  return NULL;
}

bool rho_snapshot_has_changed(const rho_snapshot *snapshot) {
  return find_changed(snapshot) != NULL;
}

bool rho_check_stamps(rho_snapshot *snapshot) {
  const char *path = find_changed(snapshot);
  return !path || RHO_BAD_FILE(snapshot, "%s has changed since it was opened. Open it again.",
                               rho_file_name(path));
}
