/* Words and numbers in text, whatever the locale. */
#ifndef RHO_COMMON_TEXT_H
#define RHO_COMMON_TEXT_H

#include "common/snapshot.h"

static inline bool rho_is_blank(char letter) {
  return letter == ' ' || letter == '\t' || letter == '\r';
}

static inline bool rho_is_digit(char letter) {
  return letter >= '0' && letter <= '9';
}

static inline rho_text rho_trimmed(rho_text text) {
  while (text.length > 0 && rho_is_blank(text.start[text.length - 1]))
    text.length--;
  for (; text.length > 0 && rho_is_blank(*text.start); text.length--)
    text.start++;
  return text;
}

/* Up to `length` letters from `first` on. */
static inline rho_text rho_slice(rho_text text, int64_t first, int64_t length) {
  first = rho_least(first, text.length);
  return (rho_text){text.start + first, rho_least(length, text.length - first)};
}

static inline rho_text rho_from(rho_text text, int64_t first) {
  return rho_slice(text, first, text.length);
}

/* Takes the first line off `text`, and returns it without its line feed. */
static inline rho_text rho_take_line(rho_text *text) {
  const char *feed = memchr(text->start, '\n', (size_t)text->length);
  const rho_text line = {text->start, feed ? feed - text->start : text->length};
  *text = rho_from(*text, line.length + 1);
  return line;
}

/* Eight letters, with the first in the lowest byte. A loop over single letters would end in a
 * mispredicted branch for each field. */
static inline uint64_t rho_eight_letters(const char *at) {
  uint64_t letters;
  memcpy(&letters, at, sizeof letters);
  return __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__ ? __builtin_bswap64(letters) : letters;
}
#define RHO_EIGHT_TIMES(letter) (UINT64_C(0x0101010101010101) * (uint8_t)(letter))

/* The first letter that is `separator`, or with a space there, a blank. `end` if there is none. */
static inline const char *rho_find_separator(const char *at, const char *end, char separator) {
  const bool is_space = separator == ' ';
  const uint64_t sought = is_space ? 0 : RHO_EIGHT_TIMES(separator),
                 above = RHO_EIGHT_TIMES(is_space ? ' ' + 1 : 1);
  for (; end - at >= 8; at += 8) {
    const uint64_t letters = rho_eight_letters(at) ^ sought,
                   are_below = (letters - above) & ~letters & RHO_EIGHT_TIMES(0x80);
    if (are_below) {
      at += __builtin_ctzll(are_below) / 8;
      break;
    }
  }
  while (at < end && (is_space ? !rho_is_blank(*at) : *at != separator))
    at++;
  return at;
}

bool rho_starts_with(rho_text text, const char *start);

/* These three take no notice of case. */
bool rho_are_alike(rho_text a, rho_text b);
bool rho_is_word(rho_text text, const char *word);
bool rho_is_one_of(rho_text text, const char *words /* with spaces between them */);

/* Without a UTF-8 byte order mark. */
rho_text rho_without_mark(rho_text text);

/* Splits at blanks. Stores up to `most` words, and returns how many there are. */
int rho_split_words(rho_text line, rho_text *words, int most);

/* Correctly rounded. It takes "nan", "inf" and Fortran's exponent D too. */
bool rho_parse_real(rho_text text, char decimal_mark, double *value);
bool rho_parse_integer(rho_text text, int64_t *value);

/* Returns how many words there are if all are numbers and they fit, and otherwise -1. */
int rho_parse_reals(rho_text line, double *values, int most);

#endif
