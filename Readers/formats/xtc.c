/* GROMACS's XTC. A step has a header of big-endian words, and its positions as whole numbers in a
 * stream of bits. An atom is stored within the bounds of all, and may be followed by a run of
 * others, each as a small offset from the last. The range of those offsets adapts on the way. */
#include "common/binary.h"
#include "common/binary_steps.h"
#include "common/files.h"
#include "common/format.h"

enum { MAGIC = 1995, MAGIC_OF_LARGE = 2023, MOST_UNPACKED = 9 };
/* The words of a header. A step with so few atoms that they are not packed ends before PRECISION.
 */
enum { COUNT = 1, TIME = 3, BOX, COUNT_AGAIN = 13, PRECISION, LEAST, MOST = 18, LEVEL = 21, BYTES };
enum {
  WORD = 4,
  LONGEST_HEADER = WORD * (BYTES + 2),
  FIRST_LEVEL = 9,
  LONGEST_JOINT_SIDE = 0xffffff
};

/* The range of an offset at each level, which is the number of bits that three of them take. */
static const uint32_t RANGES[] = {[FIRST_LEVEL] = 8,
                                  10,
                                  12,
                                  16,
                                  20,
                                  25,
                                  32,
                                  40,
                                  50,
                                  64,
                                  80,
                                  101,
                                  128,
                                  161,
                                  203,
                                  256,
                                  322,
                                  406,
                                  512,
                                  645,
                                  812,
                                  1024,
                                  1290,
                                  1625,
                                  2048,
                                  2580,
                                  3250,
                                  4096,
                                  5060,
                                  6501,
                                  8192,
                                  10321,
                                  13003,
                                  16384,
                                  20642,
                                  26007,
                                  32768,
                                  41285,
                                  52015,
                                  65536,
                                  82570,
                                  104031,
                                  131072,
                                  165140,
                                  208063,
                                  262144,
                                  330280,
                                  416127,
                                  524287,
                                  660561,
                                  832255,
                                  1048576,
                                  1321122,
                                  1664510,
                                  2097152,
                                  2642245,
                                  3329021,
                                  4194304,
                                  5284491,
                                  6658042,
                                  8388607,
                                  10568983,
                                  13316085,
                                  16777216};

__extension__ typedef unsigned __int128 wide;

static int32_t word_at(const void *header, int word) {
  return (int32_t)rho_unsigned_at((const char *)header + WORD * word, WORD, !RHO_IS_BIG_ENDIAN);
}

static float real_at(const void *header, int64_t word) {
  return rho_float_at((const char *)header + WORD * word, !RHO_IS_BIG_ENDIAN);
}

static bool starts_step(const void *header) {
  return (word_at(header, 0) == MAGIC || word_at(header, 0) == MAGIC_OF_LARGE) &&
         word_at(header, COUNT) >= 0 && word_at(header, COUNT) == word_at(header, COUNT_AGAIN);
}

static bool matches(const rho_head *head) {
  return head->text.length >= WORD * PRECISION && starts_step(head->text.start);
}

static int header_size(const void *header) {
  return word_at(header, COUNT) <= MOST_UNPACKED ? WORD * PRECISION
         : word_at(header, 0) == MAGIC           ? LONGEST_HEADER - WORD
                                                 : LONGEST_HEADER;
}

static uint64_t body_size(const void *header) {
  return word_at(header, COUNT) <= MOST_UNPACKED
             ? 3 * WORD * (uint64_t)word_at(header, COUNT)
             : rho_unsigned_at((const char *)header + WORD * BYTES,
                               header_size(header) - WORD * BYTES, !RHO_IS_BIG_ENDIAN);
}

static bool open_xtc(rho_snapshot *snapshot, const rho_head *head) {
  static const char *const units[] = {"nm", "u", NULL};
  snapshot->named_units = units;
  int64_t offset = 0;
  for (int64_t left; (left = head->file_size - offset) >= WORD * PRECISION;) {
    char header[LONGEST_HEADER] = {0};
    RHO_REQUIRE(
        rho_read_bytes(snapshot, snapshot->path, offset, rho_least(left, sizeof header), header));
    const int64_t count = word_at(header, COUNT), start = header_size(header);
    if (!starts_step(header) || (offset > 0 && count != snapshot->counts[0]))
      return RHO_BAD_FILE(snapshot,
                          "Its step %" PRId64 " is damaged, or has another number of atoms.",
                          snapshot->steps.count);
    if (start > left || body_size(header) > (uint64_t)(left - start))
      break;
    rho_step step = {offset, start + (int64_t)body_size(header),
                     .cell.is_periodic = {true, true, true}};
    if (count > 8 * step.size)
      return RHO_BAD_FILE(snapshot, "Its step %" PRId64 " is too short for its atoms.",
                          snapshot->steps.count);
    for (int i = 0; i < 9; i++)
      step.cell.edges[i / 3][i % 3] = real_at(header, BOX + i);
    snapshot->counts[0] = count;
    RHO_APPEND(snapshot, snapshot->steps, step);
    RHO_APPEND(snapshot, snapshot->times, real_at(header, TIME));
    offset += (step.size + WORD - 1) / WORD * WORD;
  }
  return rho_end_binary_steps(snapshot, offset < head->file_size);
}

typedef struct bit_stream {
  const uint8_t *bytes;
  int64_t place, end; /* in bits. Past the end it gives the padding's zeros. */
} bit_stream;

/* From 1 to 56 bits, the highest first. */
static inline uint64_t take_bits(bit_stream *stream, int count) {
  uint64_t bits;
  memcpy(&bits, stream->bytes + rho_least(stream->place, stream->end) / 8, sizeof bits);
  bits = (RHO_IS_BIG_ENDIAN ? bits : __builtin_bswap64(bits)) << (stream->place & 7);
  stream->place += count;
  return bits >> (64 - count);
}

/* Likewise, of a number that comes in bytes, the lowest first. The last may be a part of one. */
static inline uint64_t take_bytes(bit_stream *stream, int count) {
  const int whole = (count - 1) / 8 * 8, rest = count - whole;
  const uint64_t bits = take_bits(stream, count);
  return __builtin_bswap64(bits >> rest << (63 - whole) << 1) | (bits & ((1U << rest) - 1))
                                                                    << whole;
}

/* Three numbers as the digits of one, in the bases `sides`. */
static inline void take_joint(bit_stream *stream, int count, const uint32_t sides[3],
                              int64_t digits[3]) {
#define SPLIT(number)                                                                              \
  do {                                                                                             \
    digits[2] = (int64_t)((number) % sides[2]);                                                    \
    digits[1] = (int64_t)((number) / sides[2] % sides[1]);                                         \
    digits[0] = (uint32_t)((number) / sides[2] / sides[1]);                                        \
  } while (0)
  const uint64_t low = take_bytes(stream, count < 56 ? count : 56);
  if (count <= 32) {
    SPLIT((uint32_t)low);
  } else if (count <= 56) {
    SPLIT(low);
  } else {
    const wide all = (wide)take_bytes(stream, count - 56) << 56 | low;
    SPLIT(all);
  }
#undef SPLIT
}

static int bit_length(wide number) {
  int length = 0;
  for (; number > 0; number >>= 1)
    length++;
  return length;
}

/* Of a step's atoms, as whole numbers. */
typedef struct bounds {
  int64_t least[3];
  uint32_t sides[3];
  int bits[3], joint_bits; /* the second is 0 where each coordinate is stored by itself */
  float unit;
} bounds;

static bool find_bounds(const uint8_t *header, bounds *all) {
  wide volume = 1;
  bool are_joint = true;
  for (int k = 0; k < 3; k++) {
    all->least[k] = word_at(header, LEAST + k);
    const int64_t side = word_at(header, MOST + k) - all->least[k] + 1;
    RHO_REQUIRE(side > 0 && side <= UINT32_MAX);
    volume *= all->sides[k] = (uint32_t)side;
    all->bits[k] = bit_length(all->sides[k]);
    are_joint &= side <= LONGEST_JOINT_SIDE;
  }
  all->joint_bits = are_joint ? bit_length(volume) : 0;
  all->unit = 1 / real_at(header, PRECISION);
  return all->unit > 0 && isfinite(all->unit);
}

static inline void place_atom(const bounds *all, const int64_t atom[3], float position[3]) {
  for (int k = 0; k < 3; k++)
    position[k] = (float)(atom[k] + all->least[k]) * all->unit;
}

static bool unpack_bits(const bounds *all, bit_stream stream, int level, int64_t count,
                        float (*positions)[3]) {
  int run = 0;
  for (int64_t done = 0; done < count; done += 1 + run) {
    int64_t atom[3], offset[3];
    if (all->joint_bits > 0)
      take_joint(&stream, all->joint_bits, all->sides, atom);
    else
      for (int k = 0; k < 3; k++)
        atom[k] = (int64_t)take_bits(&stream, all->bits[k]);
    int change = 0;
    if (take_bits(&stream, 1)) {
      const int code = (int)take_bits(&stream, 5);
      run = code / 3;
      change = code % 3 - 1;
    }
    RHO_REQUIRE(
        run < count - done &&
        (run == 0 || (level >= FIRST_LEVEL && level < (int)(sizeof RANGES / sizeof *RANGES))));
    /* The first two atoms of a run have changed places, which suits water. */
    place_atom(all, atom, positions[done + (run > 0)]);
    for (int i = 0; i < run; i++) {
      const uint32_t range = RANGES[level];
      take_joint(&stream, level, (uint32_t[]){range, range, range}, offset);
      for (int k = 0; k < 3; k++)
        atom[k] += offset[k] - range / 2;
      place_atom(all, atom, positions[done + i + (i > 0)]);
    }
    level = (int)rho_least(rho_most(level, -1), INT16_MAX) + change;
  }
  return stream.place <= stream.end;
}

static bool unpack(rho_snapshot *snapshot, const rho_step *step, const uint8_t *bytes,
                   float (*positions)[3]) {
  const int64_t count = snapshot->counts[0], start = header_size(bytes);
  bounds all;
  for (int64_t i = 0; count <= MOST_UNPACKED && i < 3 * count; i++)
    positions[i / 3][i % 3] = real_at(bytes, PRECISION + i);
  return count <= MOST_UNPACKED ||
         (find_bounds(bytes, &all) &&
          unpack_bits(&all, (bit_stream){bytes + start, 0, 8 * (step->size - start)},
                      word_at(bytes, LEVEL), count, positions)) ||
         RHO_BAD_FILE(snapshot, "Its step %td is damaged.", step - snapshot->steps.items);
}

static bool read_xtc(rho_snapshot *snapshot, const rho_read_options *options, rho_frame *frame) {
  return rho_read_binary_step(snapshot, options, snapshot->counts[0], unpack, frame);
}

const rho_format rho_xtc_format = {"XTC", matches, open_xtc, read_xtc, .is_sequential = true};
