#include "common/text.h"

#include <float.h>
#include <stdio.h>
#include <stdlib.h>

/* So many digits fit 64 bits, so high a power of ten does, and no double needs more to be rounded.
 */
enum { EXACT_DIGITS = 19, EXACT_POWER = 27, MOST_DIGITS = 780 };

static char lower(char letter) {
  return letter >= 'A' && letter <= 'Z' ? (char)(letter + 'a' - 'A') : letter;
}

bool rho_starts_with(rho_text text, const char *start) {
  const size_t length = strlen(start);
  return (size_t)text.length >= length && memcmp(text.start, start, length) == 0;
}

static bool are_alike(rho_text a, rho_text b) {
  bool are = a.length == b.length;
  for (int64_t i = 0; are && i < a.length; i++)
    are = lower(a.start[i]) == lower(b.start[i]);
  return are;
}

bool rho_is_word(rho_text text, const char *word) {
  return are_alike(text, rho_text_of(word));
}

bool rho_is_one_of(rho_text text, const char *words) {
  for (int64_t length; *words; words += length + (words[length] == ' ')) {
    length = (int64_t)strcspn(words, " ");
    if (are_alike(text, (rho_text){words, length}))
      return true;
  }
  return false;
}

rho_text rho_without_mark(rho_text text) {
  return rho_from(text, rho_starts_with(text, "\xef\xbb\xbf") ? 3 : 0);
}

int rho_split_words(rho_text line, rho_text *words, int most) {
  int count = 0;
  for (const char *at = line.start, *end = at + line.length; count < INT32_MAX; count++) {
    while (at < end && rho_is_blank(*at))
      at++;
    if (at == end)
      break;
    const char *start = at;
    while (at < end && ((unsigned char)*at > ' ' || !rho_is_blank(*at)))
      at++;
    if (count < most)
      words[count] = (rho_text){start, at - start};
  }
  return count;
}

/* Whether it is negative. */
static bool take_sign(rho_text *text) {
  const bool has_sign = text->length > 0 && (*text->start == '-' || *text->start == '+');
  const bool is_negative = has_sign && *text->start == '-';
  *text = (rho_text){text->start + has_sign, text->length - has_sign};
  return is_negative;
}

bool rho_parse_integer(rho_text text, int64_t *value) {
  const bool is_negative = take_sign(&text);
  int64_t size = 0;
  for (int64_t i = 0; i < text.length; i++)
    if (!rho_is_digit(text.start[i]) || __builtin_mul_overflow(size, 10, &size) ||
        __builtin_add_overflow(size, text.start[i] - '0', &size))
      return false;
  *value = is_negative ? -size : size;
  return text.length > 0;
}

/* One operation on exact numbers rounds once. So does a wider one, unless it lands on a tie. */
static bool scale_exactly(uint64_t digits, int64_t power, double *value) {
  static const long double tens[] = {1e0L,  1e1L,  1e2L,  1e3L,  1e4L,  1e5L,  1e6L,
                                     1e7L,  1e8L,  1e9L,  1e10L, 1e11L, 1e12L, 1e13L,
                                     1e14L, 1e15L, 1e16L, 1e17L, 1e18L, 1e19L, 1e20L,
                                     1e21L, 1e22L, 1e23L, 1e24L, 1e25L, 1e26L, 1e27L};
  if (LDBL_MANT_DIG < 64 || power < -EXACT_POWER || power > EXACT_POWER)
    return false;
  const long double wide = power < 0 ? digits / tens[-power] : digits * tens[power];
  *value = (double)wide;
  const long double mirrored = wide + (wide - *value);
  return mirrored == *value || mirrored != (double)mirrored;
}

/* strtod() gets no decimal mark, so its locale cannot matter. */
static double scale_slowly(rho_text digits, int64_t power) {
  char plain[MOST_DIGITS + 32];
  int length = 1;
  plain[0] = '0';
  for (int64_t i = 0; i < digits.length; i++) {
    const char digit = digits.start[i];
    if (!rho_is_digit(digit) || (digit == '0' && length == 1))
      continue;
    if (length < MOST_DIGITS)
      plain[length++] = digit;
    else
      power++;
  }
  snprintf(plain + length, sizeof plain - (size_t)length, "e%" PRId64, power);
  return strtod(plain, NULL);
}

static const char *take_digits(const char *at, const char *end, uint64_t *digits) {
  for (; at < end && rho_is_digit(*at); at++)
    *digits = 10 * *digits + (uint64_t)(*at - '0');
  return at;
}

bool rho_parse_real(rho_text text, char decimal_mark, double *value) {
  const double sign = take_sign(&text) ? -1 : 1;
  const char *end = text.start + text.length;
  uint64_t digits = 0;
  const char *at = take_digits(text.start, end, &digits);
  int64_t count = at - text.start, power = 0;
  if (at < end && *at == decimal_mark) {
    const char *fraction = at + 1;
    at = take_digits(fraction, end, &digits);
    power = fraction - at;
    count -= power;
  }
  if (count == 0) {
    *value = rho_is_word(text, "nan") ? NAN : sign * INFINITY;
    return rho_is_one_of(text, "nan inf infinity");
  }
  if (at < end) {
    int64_t exponent;
    if ((lower(*at) != 'e' && lower(*at) != 'd') ||
        !rho_parse_integer((rho_text){at + 1, end - at - 1}, &exponent))
      return false;
    power += rho_most(rho_least(exponent, INT32_MAX), -INT32_MAX);
  }
  for (const char *zero = text.start;
       count > EXACT_DIGITS && (*zero == '0' || *zero == decimal_mark); zero++)
    count -= *zero == '0';
  if (count > EXACT_DIGITS || !scale_exactly(digits, power, value))
    *value = scale_slowly((rho_text){text.start, at - text.start}, power);
  *value *= sign;
  return true;
}

int rho_parse_reals(rho_text line, double *values, int most) {
  int count = 0;
  for (rho_text word; rho_split_words(line, &word, 1) > 0;
       line = rho_from(line, word.start + word.length - line.start))
    if (count == most || !rho_parse_real(word, '.', &values[count++]))
      return -1;
  return count;
}
