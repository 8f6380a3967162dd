/* Finding the blocks of a Gadget file, and whose numbers each holds. */
#include "common/files.h"
#include "common/text.h"
#include "formats/gadget_file.h"

#include <stdio.h>

enum { MARKER = GADGET_MARKER, SAMPLED_IDS = 64 };

rho_source rho_gadget_source(const gadget_file *file, const gadget_block *block) {
  rho_source source = {.count = rho_gadget_count(file, block->types),
                       .width = block->components,
                       .components = block->components,
                       .path = file->path,
                       .offset = block->offset,
                       .stride = block->components * block->number_size,
                       .is_swapped = file->is_swapped};
  const rho_text label = rho_text_of(block->label);
  rho_set_number(!rho_is_one_of(label, "ID CHID GEID IPOS"), false, block->number_size, &source);
  if (rho_is_word(label, "IPOS"))
    source.scale = ldexp(file->box, -8 * (int)block->number_size);
  return source;
}

/* Finds whose numbers a block holds, by its label and else by its size. A marker has only the low
 * 32 bits of that. Gadget-4 may write velocities and accelerations in half precision. */
static bool fit_block(const gadget_file *file, uint32_t marker, gadget_block *found) {
  const rho_text label = rho_text_of(found->label);
  static const unsigned guesses[] = {ALL_TYPES, GAS, GAS | STARS, STARS, HOLES, STARS | HOLES};
  const bool is_vector = rho_is_one_of(label, "POS IPOS VEL ACCE");
  const unsigned known = is_vector || rho_is_one_of(label, "ID CHID GEID") ? ALL_TYPES
                         : rho_is_word(label, "MASS") ? rho_gadget_weighed_types(file)
                         : rho_is_one_of(label, "U RHO HSML NE NH SFR") ? GAS
                         : rho_is_word(label, "AGE")                    ? STARS
                                                                        : 0;
  const int64_t sizes[3] = {file->real_size == 8 ? 8 : 4, file->real_size == 8 ? 4 : 8, 2};
  for (int i = 0; i < 2 + rho_is_one_of(label, "VEL ACCE"); i++)
    for (found->components = is_vector ? 3 : 1; found->components <= (known && !is_vector ? 1 : 3);
         found->components += 2)
      for (size_t guess = 0; guess < (known ? 1 : sizeof guesses / sizeof *guesses); guess++) {
        found->types = known ? known : guesses[guess];
        found->number_size = sizes[i];
        if ((uint32_t)(rho_gadget_count(file, found->types) * found->components * sizes[i]) ==
            marker)
          return true;
      }
  found->types = 0;
  return false;
}

static int64_t size_of(const gadget_file *file, const gadget_block *block) {
  return rho_gadget_count(file, block->types) * block->components * block->number_size;
}

/* Whether the record at `*offset` has an integer for each particle, which is mostly so small that
 * as a real it would be 0 or denormal. Moves the offset past it. */
static bool holds_small_integers(rho_snapshot *snapshot, const gadget_file *file, int64_t *offset) {
  char marker[MARKER];
  gadget_block block = {"ID", .offset = *offset + MARKER};
  RHO_REQUIRE(block.offset <= file->size &&
              rho_read_bytes(snapshot, file->path, *offset, MARKER, marker) &&
              fit_block(file, (uint32_t)rho_unsigned_at(marker, MARKER, file->is_swapped), &block));
  *offset += size_of(file, &block) + 2 * MARKER;
  const rho_source source = rho_gadget_source(file, &block);
  const int64_t count = rho_least(SAMPLED_IDS, source.count);
  double values[SAMPLED_IDS];
  RHO_REQUIRE(*offset <= file->size &&
              rho_read_reals(snapshot, &source, (rho_range){0, count}, values));
  int64_t small = 0;
  for (int64_t i = 0; i < count; i++)
    small += values[i] < (block.number_size == 4 ? 0x1p23 : 0x1p52);
  return 2 * small > count;
}

/* GIZMO follows the ids with those of children and generations. */
static const char *label_by_place(rho_snapshot *snapshot, const gadget_file *file) {
  const char *last = file->blocks.count ? file->blocks.items[file->blocks.count - 1].label : "HEAD";
  const bool has_masses = rho_gadget_count(file, rho_gadget_weighed_types(file)) > 0;
  int64_t offset = file->offset;
  const bool has_children = strcmp(last, "ID") == 0 &&
                            holds_small_integers(snapshot, file, &offset) &&
                            holds_small_integers(snapshot, file, &offset);
  const struct {
    const char *label;
    bool is_there;
  } order[] = {{"HEAD", true},
               {"POS", true},
               {"VEL", true},
               {"ID", true},
               {"CHID", has_children},
               {"GEID", strcmp(last, "CHID") == 0},
               {"MASS", has_masses},
               {"U", file->counts[0] > 0},
               {"RHO", file->counts[0] > 0}};
  bool is_past = false;
  for (size_t i = 0; i < sizeof order / sizeof *order; i++) {
    if (is_past && order[i].is_there)
      return order[i].label;
    is_past |= strcmp(order[i].label, last) == 0;
  }
  return "";
}

static bool list_block(rho_snapshot *snapshot, gadget_file *file) {
  char bytes[GADGET_LABEL_RECORD + MARKER], end[MARKER];
  const int64_t skipped = file->has_labels ? GADGET_LABEL_RECORD : 0;
  RHO_REQUIRE(rho_read_bytes(snapshot, file->path, file->offset, skipped + MARKER, bytes));
  file->offset += skipped;
  gadget_block found = {.offset = file->offset + MARKER};
  const rho_text label = file->has_labels ? rho_trimmed((rho_text){bytes + MARKER, 4})
                                          : rho_text_of(label_by_place(snapshot, file));
  snprintf(found.label, sizeof found.label, "%.*s", RHO_QUOTED(label));
  const uint32_t marker = (uint32_t)rho_unsigned_at(bytes + skipped, MARKER, file->is_swapped);
  const bool is_table = rho_is_word(label, "INFO"),
             fits = !is_table && fit_block(file, marker, &found);
  const int64_t size = fits ? size_of(file, &found) : marker;
  const char *name = rho_file_name(file->path), *blank = label.length ? " " : "";
  if (!fits && rho_is_one_of(label, "POS IPOS MASS"))
    return RHO_BAD_FILE(snapshot,
                        "The block %s at byte %" PRId64
                        " of %s has %u bytes, which do not fit the header's counts.",
                        found.label, file->offset, name, marker);
  if (file->offset + size + 2 * MARKER > file->size)
    return RHO_BAD_FILE(snapshot,
                        "%s is cut short: its block%s%s needs %" PRId64 " bytes from byte %" PRId64
                        " on, and it has %" PRId64 " in all.",
                        name, blank, found.label, size, file->offset, file->size);
  RHO_REQUIRE(rho_read_bytes(snapshot, file->path, found.offset + size, MARKER, end));
  if (memcmp(end, bytes + skipped, MARKER) != 0)
    return RHO_BAD_FILE(snapshot,
                        "The block%s%s at byte %" PRId64
                        " of %s does not end as it starts, so the file is corrupt.",
                        blank, found.label, file->offset, name);
  if (!is_table)
    RHO_APPEND(snapshot, file->blocks, found);
  if (fits && rho_is_word(label, "VEL"))
    file->real_size = found.number_size;
  file->offset += size + 2 * MARKER;
  return snapshot->status == RHO_OK;
}

bool rho_list_gadget_blocks(rho_snapshot *snapshot, gadget_file *file) {
  while (file->offset < file->size && rho_gadget_count(file, ALL_TYPES) > 0)
    RHO_REQUIRE(list_block(snapshot, file));
  return true;
}
