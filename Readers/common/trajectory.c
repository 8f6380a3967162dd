#include "common/trajectory.h"

#include "common/files.h"
#include "common/gzip.h"

#include <stdlib.h>

/* The buffer is also the longest line. Each read of a compressed file has megabytes to skip. */
enum { BUFFER_SIZE = 1 << 20, GZIP_BUFFER_SIZE = 16 << 20, SKIPPED_AT_ONCE = 1024 };
enum { SAMPLED_RUNS = 64, SAMPLED_GZIP_RUNS = 2, SAMPLED_BYTES = 1 << 19 };

static void advance(rho_scanner *scanner, int64_t bytes) {
  scanner->rest = rho_from(scanner->rest, bytes);
  scanner->offset += bytes;
}

bool rho_next_line(rho_scanner *scanner, rho_text *line) {
  const int64_t left = scanner->file_size - scanner->offset;
  RHO_REQUIRE(left > 0);
  const char *feed = memchr(scanner->rest.start, '\n', (size_t)scanner->rest.length);
  if (!feed && scanner->rest.length < left) {
    scanner->rest = (rho_text){scanner->buffer, rho_least(left, scanner->buffer_size)};
    RHO_REQUIRE(rho_read_bytes(scanner->snapshot, scanner->snapshot->path, scanner->offset,
                               scanner->rest.length, scanner->buffer));
    feed = memchr(scanner->rest.start, '\n', (size_t)scanner->rest.length);
    if (!feed && left > scanner->buffer_size)
      return RHO_BAD_FILE(scanner->snapshot, "Its line %" PRId64 " is longer than a megabyte.",
                          scanner->line + 1);
  }
  *line = (rho_text){scanner->rest.start, feed ? feed - scanner->rest.start : left};
  scanner->is_cut = !feed;
  advance(scanner, line->length + !scanner->is_cut);
  if (scanner->line++ == 0)
    *line = rho_without_mark(*line);
  return true;
}

bool rho_next_filled_line(rho_scanner *scanner, rho_text *line) {
  do
    RHO_REQUIRE(rho_next_line(scanner, line));
  while (rho_trimmed(*line).length == 0);
  *line = rho_trimmed(*line);
  return true;
}

bool rho_skip_atoms(rho_scanner *scanner, int64_t count, rho_step *step, rho_text *last) {
  step->offset = scanner->offset;
  step->line = scanner->line + 1;
  *last = (rho_text){"", 0};
  while (count > 0) {
    if (count > SKIPPED_AT_ONCE + 1 && scanner->rest.length > SKIPPED_AT_ONCE) {
      int feeds = 0;
      for (int i = 0; i < SKIPPED_AT_ONCE; i++)
        feeds += scanner->rest.start[i] == '\n';
      advance(scanner, SKIPPED_AT_ONCE);
      scanner->line += feeds;
      count -= feeds;
    } else {
      RHO_REQUIRE(rho_next_line(scanner, last));
      count--;
    }
  }
  step->size = scanner->offset - step->offset;
  return true;
}

bool rho_set_columns(rho_snapshot *snapshot, rho_text columns, rho_step *step) {
  if (!step->columns || (int64_t)strlen(step->columns) != columns.length ||
      !rho_starts_with(columns, step->columns))
    step->columns = rho_own_text(snapshot, columns);
  return step->columns;
}

static bool scan_steps(rho_scanner *scanner, rho_scan_function *scan, rho_bind_function *bind) {
  rho_snapshot *snapshot = scanner->snapshot;
  for (rho_step step = {0};;) {
    const int64_t first_line = scanner->line + 1;
    const char *columns = step.columns;
    double time = NAN;
    const rho_scan result = scan(scanner, &step, &time);
    RHO_REQUIRE(snapshot->status == RHO_OK);
    if (result != RHO_SCANNED && snapshot->steps.count == 0)
      return RHO_BAD_FILE(
          snapshot, "It is cut short: it ends at line %" PRId64 ", before its first step does.",
          scanner->line);
    if (result == RHO_UNFINISHED)
      rho_note(snapshot, "Its last step, from line %" PRId64 " on, is unfinished and left out.",
               first_line);
    if (result != RHO_SCANNED)
      return true;
    if (snapshot->steps.count == 0 || step.columns != columns)
      RHO_REQUIRE(
          bind(snapshot, &step, &(rho_rows){{"", 0}, .split = rho_split_row, .decimal_mark = '.'}));
    RHO_APPEND(snapshot, snapshot->steps, step);
    RHO_APPEND(snapshot, snapshot->times, time);
  }
}

bool rho_index_steps(rho_snapshot *snapshot, rho_scan_function *scan, rho_bind_function *bind) {
  rho_scanner scanner = {snapshot, .rest = {"", 0}};
  RHO_REQUIRE(rho_type_named(snapshot, "Atoms") == 0 &&
              rho_file_size(snapshot, snapshot->path, &scanner.file_size));
  if (snapshot->gzip && snapshot->gzip->is_cut)
    rho_note(snapshot, "Its gzip data have no end, so it is cut short or still being written.");
  snapshot->is_divisible = true;
  scanner.buffer_size =
      rho_least(scanner.file_size, snapshot->gzip ? GZIP_BUFFER_SIZE : BUFFER_SIZE);
  scanner.buffer = rho_allocate_values(snapshot, scanner.buffer_size, 1);
  const bool succeeded = scanner.buffer && scan_steps(&scanner, scan, bind);
  free(scanner.buffer);
  return succeeded;
}

static bool sample_labels(rho_snapshot *snapshot, const rho_read_options *options,
                          const rho_step *step, const rho_rows *rows) {
  const int64_t count = snapshot->gzip ? SAMPLED_GZIP_RUNS : SAMPLED_RUNS;
  rho_range runs[SAMPLED_RUNS];
  for (int i = 0; i < count; i++) {
    runs[i] = rho_part_of(&(rho_read_options){.part = i, .parts = (int)count}, step->size);
    runs[i].end = rho_least(runs[i].end, runs[i].first + SAMPLED_BYTES / count);
  }
  rho_frame holder = {0};
  rho_lines lines;
  const bool succeeded = rho_read_lines(snapshot, options, rho_place_of(step),
                                        &(rho_window){0, runs, count, 1}, &holder, &lines) &&
                         rho_see_labels(snapshot, rows, lines.text, &snapshot->sampled_labels);
  free(holder.text);
  snapshot->sampled_step = succeeded ? step : NULL;
  return succeeded;
}

/* The step's first line tells the kinds of its columns, and a sample whether it gets masses. */
static bool read_window(rho_snapshot *snapshot, const rho_read_options *options,
                        const rho_step *step, rho_bind_function *bind, rho_frame *first,
                        rho_frame *frame) {
  rho_lines lines;
  RHO_REQUIRE(rho_read_lines(snapshot, options, rho_place_of(step),
                             &(rho_window){0, &(rho_range){0, step->size > 0}, 1, 1}, first,
                             &lines));
  rho_rows rows = {lines.text, 1, rho_split_row, .decimal_mark = '.', .lines = &lines};
  RHO_REQUIRE(bind(snapshot, step, &rows));
  if (rows.weigh && options->arrays[rows.masses] && snapshot->sampled_step != step)
    RHO_REQUIRE(sample_labels(snapshot, options, step, &rows));
  RHO_REQUIRE(
      rho_read_lines(snapshot, options, rho_place_of(step), snapshot->window, frame, &lines));
  rows.text = lines.text;
  return rho_parse_rows(snapshot, options, &rows, frame);
}

bool rho_read_atoms(rho_snapshot *snapshot, const rho_read_options *options,
                    rho_bind_function *bind, rho_frame *frame) {
  const rho_step *step = &snapshot->steps.items[options->step];
  rho_declare_cell(snapshot, &step->cell, &frame->declared);
  if (snapshot->window && snapshot->is_divisible) {
    rho_frame first = {0};
    const bool succeeded = read_window(snapshot, options, step, bind, &first, frame);
    free(first.text);
    return succeeded;
  }
  RHO_REQUIRE(rho_read_text(snapshot, options, step->offset, step->size, frame));
  rho_rows rows = {{frame->text, step->size}, step->line, rho_split_row, .decimal_mark = '.'};
  return bind(snapshot, step, &rows) && rho_parse_rows(snapshot, options, &rows, frame);
}
