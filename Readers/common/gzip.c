#include "common/gzip.h"

#include "common/files.h"

#include <zlib.h>

/* A place takes 40 KB, which is a hundredth of the span between two. */
enum { SPAN = 4 << 20, BUFFER_SIZE = 1 << 15, GZIP_ONLY = 16 };
/* Particles pack by a factor of 3 to 30, and a file that is made to do harm by 1,000. */
enum { MOST_EXPANSION = 200, HARMLESS_SIZE = 16 << 20 };

/* From where unpacking can go on. zlib's stream must keep its address. */
typedef struct rho_gzip_place {
  z_stream stream;
  int64_t packed_offset; /* of the first byte that is not yet in the stream's input */
  bool is_between_members;
} place;

typedef struct cursor {
  place at;
  bool has_ended;
  Bytef input[BUFFER_SIZE];
} cursor;

static bool copy_place(rho_snapshot *snapshot, place *from, place *to) {
  if (inflateCopy(&to->stream, &from->stream) != Z_OK)
    return rho_fail(snapshot, RHO_ERROR_MEMORY, "Out of memory.");
  to->packed_offset = from->packed_offset - from->stream.avail_in;
  to->is_between_members = from->is_between_members;
  to->stream.avail_in = 0;
  return true;
}

static bool refill(rho_snapshot *snapshot, cursor *own) {
  const int64_t count = rho_least(BUFFER_SIZE, snapshot->gzip->packed_size - own->at.packed_offset);
  RHO_REQUIRE(
      rho_read_stored_bytes(snapshot, snapshot->path, own->at.packed_offset, count, own->input));
  own->at.packed_offset += count;
  own->at.stream.next_in = own->input;
  own->at.stream.avail_in = (uInt)count;
  return true;
}

/* Gives fewer than `count` bytes only at the end. Joined files have several members, and zeros may
 * pad them. */
static bool unpack(rho_snapshot *snapshot, cursor *own, int64_t count, void *bytes, int64_t *got) {
  z_stream *stream = &own->at.stream;
  stream->next_out = bytes;
  stream->avail_out = (uInt)count;
  while (stream->avail_out > 0 && !own->has_ended) {
    RHO_REQUIRE(stream->avail_in > 0 || refill(snapshot, own));
    if (own->at.is_between_members && stream->avail_in > 0 && *stream->next_in == 0) {
      stream->next_in++;
      stream->avail_in--;
      continue;
    }
    const int result = inflate(stream, Z_NO_FLUSH);
    if (result == Z_MEM_ERROR)
      return rho_fail(snapshot, RHO_ERROR_MEMORY, "Out of memory.");
    if (result != Z_OK && result != Z_STREAM_END && result != Z_BUF_ERROR)
      return RHO_BAD_FILE(snapshot, "Its gzip data are corrupt: %s.",
                          stream->msg ? stream->msg : "they need a dictionary");
    own->has_ended = result == Z_BUF_ERROR;
    if (!own->has_ended)
      own->at.is_between_members = result == Z_STREAM_END && inflateReset(stream) == Z_OK;
  }
  *got = count - stream->avail_out;
  return true;
}

static bool add_place(rho_snapshot *snapshot, cursor *own) {
  place *kept = rho_own(snapshot, 1, sizeof *kept);
  RHO_REQUIRE(kept);
  RHO_APPEND(snapshot, snapshot->gzip->places, kept);
  return copy_place(snapshot, &own->at, kept);
}

static bool go_through(rho_snapshot *snapshot, cursor *own, int64_t most) {
  rho_gzip *gzip = snapshot->gzip;
  int64_t lines_end = 0;
  for (int64_t got; !own->has_ended && gzip->size < most; gzip->size += got) {
    char bytes[BUFFER_SIZE];
    RHO_REQUIRE((gzip->size % SPAN != 0 || add_place(snapshot, own)) &&
                unpack(snapshot, own, BUFFER_SIZE, bytes, &got));
    const char *feed = memrchr(bytes, '\n', (size_t)got);
    lines_end = feed ? gzip->size + (feed + 1 - bytes) : lines_end;
    if (gzip->size > HARMLESS_SIZE && gzip->size / MOST_EXPANSION > gzip->packed_size)
      return RHO_BAD_FILE(snapshot,
                          "It would unpack to over %d times its size, as no file of particles "
                          "does. If you trust it, unpack it first.",
                          MOST_EXPANSION);
  }
  gzip->is_cut = own->has_ended && !own->at.is_between_members;
  gzip->size = gzip->is_cut ? lines_end : gzip->size;
  return true;
}

bool rho_index_gzip(rho_snapshot *snapshot, int64_t packed_size, int64_t most) {
  snapshot->gzip = rho_own(snapshot, 1, sizeof *snapshot->gzip);
  RHO_REQUIRE(snapshot->gzip);
  snapshot->gzip->packed_size = packed_size;
  cursor own = {0};
  if (inflateInit2(&own.at.stream, GZIP_ONLY + MAX_WBITS) != Z_OK)
    return rho_fail(snapshot, RHO_ERROR_MEMORY, "Out of memory.");
  const bool succeeded = go_through(snapshot, &own, most);
  inflateEnd(&own.at.stream);
  return succeeded;
}

static bool read_from(rho_snapshot *snapshot, cursor *own, int64_t skipped, int64_t count,
                      char *bytes) {
  for (int64_t done = -skipped, got; done < count; done += got) {
    char unused[BUFFER_SIZE];
    RHO_REQUIRE(done < 0
                    ? unpack(snapshot, own, rho_least(-done, BUFFER_SIZE), unused, &got)
                    : unpack(snapshot, own, rho_least(count - done, SPAN), bytes + done, &got));
    if (got == 0)
      return RHO_BAD_FILE(snapshot, "It has been cut short since it was opened.");
  }
  return true;
}

bool rho_read_gzip(rho_snapshot *snapshot, int64_t offset, int64_t count, void *bytes) {
  const rho_gzip *gzip = snapshot->gzip;
  const int64_t nearest = rho_least(offset / SPAN, gzip->places.count - 1);
  cursor own = {0};
  RHO_REQUIRE(copy_place(snapshot, gzip->places.items[nearest], &own.at));
  const bool succeeded = read_from(snapshot, &own, offset - nearest * SPAN, count, bytes);
  inflateEnd(&own.at.stream);
  return succeeded;
}

void rho_close_gzip(rho_snapshot *snapshot) {
  for (int64_t i = 0; snapshot->gzip && i < snapshot->gzip->places.count; i++)
    inflateEnd(&snapshot->gzip->places.items[i]->stream);
  snapshot->gzip = NULL;
}
