#include "common/lines.h"

#include "common/files.h"
#include "common/text.h"

#include <stdlib.h>

enum { BYTES_PER_TASK = 4 << 20, GLIMPSE = 1024 };

typedef struct text_reading {
  rho_snapshot *snapshot;
  int64_t offset, size;
  char *text;
} text_reading;

static bool read_part(void *data, int64_t task) {
  const text_reading *job = data;
  const int64_t first = task * BYTES_PER_TASK;
  return rho_read_bytes(job->snapshot, job->snapshot->path, job->offset + first,
                        rho_least(BYTES_PER_TASK, job->size - first), job->text + first);
}

bool rho_read_text(rho_snapshot *snapshot, const rho_read_options *options, int64_t offset,
                   int64_t size, rho_frame *frame) {
  rho_read_options quietly = *options;
  quietly.progress = NULL;
  frame->text = rho_allocate_values(snapshot, size, 1);
  return frame->text &&
         rho_run_reading(snapshot, &quietly, (size + BYTES_PER_TASK - 1) / BYTES_PER_TASK,
                         read_part, &(text_reading){snapshot, offset, size, frame->text});
}

typedef struct line_reading {
  rho_snapshot *snapshot;
  const rho_window *window;
  rho_lines *lines;
} line_reading;

/* Moves `*at` on to where a line starts, unless one does there. */
static bool find_start(rho_snapshot *snapshot, rho_place place, int64_t *at) {
  char bytes[GLIMPSE];
  for (int64_t from = *at - 1; *at > 0 && *at < place.size; from = *at) {
    const int64_t count = rho_least(GLIMPSE, place.size - from);
    RHO_REQUIRE(rho_read_bytes(snapshot, snapshot->path, place.offset + from, count, bytes));
    const char *feed = memchr(bytes, '\n', (size_t)count);
    *at = from + (feed ? feed + 1 - bytes : count);
    if (feed)
      break;
  }
  return true;
}

static bool place_run(void *data, int64_t task) {
  const line_reading *job = data;
  rho_range run = job->window->runs[task];
  RHO_REQUIRE(find_start(job->snapshot, job->lines->place, &run.first) &&
              find_start(job->snapshot, job->lines->place, &run.end));
  job->lines->runs[task] = (rho_line_run){run.first, run.end - run.first};
  return true;
}

static bool read_run(void *data, int64_t task) {
  const line_reading *job = data;
  const rho_line_run *run = &job->lines->runs[task];
  return rho_read_bytes(job->snapshot, job->snapshot->path, job->lines->place.offset + run->offset,
                        run->size, (char *)job->lines->text.start + run->start);
}

static int64_t count_feeds(const char *bytes, int64_t size) {
  int64_t count = 0;
  for (int64_t i = 0; i < size; i++)
    count += bytes[i] == '\n';
  return count;
}

/* Leaves the line feeds of the others, so that the lines keep their numbers. */
static void keep_fraction(double fraction, rho_lines *lines) {
  char *to = (char *)lines->text.start;
  for (const rho_line_run *run = lines->runs; run < lines->runs + lines->run_count; run++) {
    const char *start = lines->text.start + run->start, *end = start + run->size;
    for (const char *line = start, *next; line < end; line = next) {
      const char *feed = memchr(line, '\n', (size_t)(end - line));
      next = feed ? feed + 1 : end;
      if (rho_is_drawn(0, run->offset + (line - start), fraction))
        to = (char *)memmove(to, line, (size_t)(next - line)) + (next - line);
      else
        *to++ = '\n';
    }
  }
  lines->text.length = to - lines->text.start;
}

bool rho_read_lines(rho_snapshot *snapshot, const rho_read_options *options, rho_place place,
                    const rho_window *window, rho_frame *frame, rho_lines *lines) {
  rho_read_options quietly = *options;
  quietly.progress = NULL;
  *lines = (rho_lines){.place = place, .run_count = window->count};
  lines->runs = rho_own(snapshot, window->count, sizeof *lines->runs);
  line_reading job = {snapshot, window, lines};
  RHO_REQUIRE(lines->runs && rho_run_reading(snapshot, &quietly, window->count, place_run, &job));
  int64_t size = 0;
  for (int64_t i = 0; i < window->count; size += lines->runs[i++].size)
    lines->runs[i].start = size;
  if (window->count == 1)
    RHO_REQUIRE(rho_read_text(snapshot, options, place.offset + lines->runs->offset, size, frame));
  else
    frame->text = rho_allocate_values(snapshot, size, 1);
  lines->text = (rho_text){frame->text, size};
  RHO_REQUIRE(frame->text && (window->count == 1 ||
                              rho_run_reading(snapshot, &quietly, window->count, read_run, &job)));
  for (rho_line_run *run = lines->runs; run + 1 < lines->runs + window->count; run++)
    run->lines = count_feeds(frame->text + run->start, run->size);
  if (window->fraction < 1)
    keep_fraction(window->fraction, lines);
  return true;
}

int64_t rho_line_in_file(rho_snapshot *snapshot, const rho_lines *lines, int64_t line) {
  const rho_line_run *run = lines->runs;
  for (; run + 1 < lines->runs + lines->run_count && line > run->lines; run++)
    line -= run->lines;
  char *bytes = rho_allocate_values(snapshot, BYTES_PER_TASK, 1);
  for (int64_t done = 0; bytes && done < run->offset; done += BYTES_PER_TASK) {
    const int64_t count = rho_least(BYTES_PER_TASK, run->offset - done);
    if (!rho_read_bytes(snapshot, snapshot->path, lines->place.offset + done, count, bytes))
      break;
    line += count_feeds(bytes, count);
  }
  free(bytes);
  return lines->place.line + line - 1;
}
