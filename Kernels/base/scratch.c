#include "base/scratch.h"

#include "base/errors.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/statvfs.h>
#include <unistd.h>

/* Not /tmp, which is often held in memory. */
static const char *folder(void) {
  const char *given = getenv("TMPDIR");
  return given && *given ? given : "/var/tmp";
}

static rho_status fail(rho_context *context, const char *action, int cause) {
  return RHO_FAIL(context, RHO_ERROR_MEMORY,
                  "The scratch file in %.300s could not be %s: %s. Set TMPDIR to a folder that "
                  "exists and has room, or allow more memory.",
                  folder(), action, strerror(cause));
}

rho_status rho_scratch_open(rho_context *context, double bytes) {
  rho_scratch_close(context);
  char path[PATH_MAX];
  if (snprintf(path, sizeof path, "%s/rho-XXXXXX", folder()) >= (int)sizeof path)
    return fail(context, "made", ENAMETOOLONG);
  context->scratch_file = mkstemp(path);
  if (context->scratch_file < 0)
    return fail(context, "made", errno);
  context->has_scratch_file = true;
  if (unlink(path) != 0 || fcntl(context->scratch_file, F_SETFD, FD_CLOEXEC) != 0)
    return fail(context, "made", errno);
  struct statvfs disk;
  if (fstatvfs(context->scratch_file, &disk) != 0 || disk.f_blocks == 0)
    return RHO_OK; /* A write will tell. */
  const double room = (double)disk.f_bavail * (double)disk.f_frsize;
  if (bytes > room)
    return RHO_FAIL(context, RHO_ERROR_MEMORY,
                    "The scratch file would need %.3g GB, and %.300s has %.3g GB free. Set TMPDIR "
                    "to a folder with more room, or allow more memory.",
                    bytes / 1e9, folder(), room / 1e9);
  return RHO_OK;
}

void rho_scratch_close(rho_context *context) {
  if (context->has_scratch_file)
    close(context->scratch_file);
  context->has_scratch_file = false;
}

rho_status rho_scratch_write(rho_context *context, int64_t offset, int64_t count,
                             const void *bytes) {
  for (int64_t done = 0; done < count;) {
    const ssize_t written = pwrite(context->scratch_file, (const char *)bytes + done,
                                   (size_t)(count - done), offset + done);
    if (written == 0 || (written < 0 && errno != EINTR))
      return fail(context, "written", written < 0 ? errno : ENOSPC);
    done += written > 0 ? written : 0;
  }
  return RHO_OK;
}

rho_status rho_scratch_read(rho_context *context, int64_t offset, int64_t count, void *bytes) {
  for (int64_t done = 0; done < count;) {
    const ssize_t got =
        pread(context->scratch_file, (char *)bytes + done, (size_t)(count - done), offset + done);
    if (got == 0 || (got < 0 && errno != EINTR))
      return fail(context, "read", got < 0 ? errno : EIO);
    done += got > 0 ? got : 0;
  }
  return RHO_OK;
}
