#include "common/text.h"

#include <float.h>
#include <stdio.h>
#include <stdlib.h>

/* So many digits fit 64 bits, and no double needs more to be rounded. */
enum { EXACT_DIGITS = 19, MOST_DIGITS = 780 };
/* The highest powers of ten that a double and a long double hold exactly. */
enum { SHORT_POWER = 22, EXACT_POWER = 27 };

static char lower(char letter) {
  return (char)(letter >= 'A' && letter <= 'Z' ? letter + 'a' - 'A' : letter);
}

bool rho_starts_with(rho_text text, const char *start) {
  const size_t length = strlen(start);
  return (size_t)text.length >= length && memcmp(text.start, start, length) == 0;
}

bool rho_are_alike(rho_text a, rho_text b) {
  bool are = a.length == b.length;
  for (int64_t i = 0; are && i < a.length; i++)
    are = lower(a.start[i]) == lower(b.start[i]);
  return are;
}

bool rho_is_word(rho_text text, const char *word) {
  return rho_are_alike(text, rho_text_of(word));
}

bool rho_is_one_of(rho_text text, const char *words) {
  for (int64_t length; *words; words += length + (words[length] == ' ')) {
    length = (int64_t)strcspn(words, " ");
    if (rho_are_alike(text, (rho_text){words, length}))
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
    at = rho_find_separator(at, end, ' ');
    if (count < most)
      words[count] = (rho_text){start, at - start};
  }
  return count;
}

/* Whether it is negative. */
static bool take_sign(rho_text *text) {
  const int first = text->length > 0 ? *text->start : 0;
  const bool is_negative = first == '-',
             has_sign = is_negative | (first == '+'); /* unpredictable */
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
  static const double short_tens[] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                      1e8,  1e9,  1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
                                      1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};
  if (digits >> DBL_MANT_DIG == 0 && power >= -SHORT_POWER && power <= SHORT_POWER) {
    *value = power < 0 ? (double)(int64_t)digits / short_tens[-power]
                       : (double)(int64_t)digits * short_tens[power];
    return true;
  }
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

/* take_digits() for a fraction, which mostly reaches the end of its `field`. */
static const char *take_fraction(rho_text field, const char *at, uint64_t *digits) {
  static const uint32_t tens[] = {1, 10, 100, 1000, 10000, 100000, 1000000, 10000000, 100000000};
  const char *end = field.start + field.length;
  while (at < end && field.length >= 8) {
    const int count = (int)rho_least(end - at, 8);
    const uint64_t wanted = ~UINT64_C(0) << (8 * (8 - count));
    uint64_t values = (rho_eight_letters(at + count - 8) ^ RHO_EIGHT_TIMES('0')) & wanted;
    if ((values | (values + RHO_EIGHT_TIMES(0x7f - 9))) & RHO_EIGHT_TIMES(0x80))
      break;
    /* Neighbours join into pairs, fours and the eight. */
    values = (10 * values + (values >> 8)) & UINT64_C(0x00ff00ff00ff00ff);
    values = (100 * values + (values >> 16)) & UINT64_C(0x0000ffff0000ffff);
    *digits = *digits * tens[count] + (uint32_t)(10000 * values + (values >> 32));
    at += count;
  }
  return take_digits(at, end, digits);
}

bool rho_parse_real(rho_text text, char decimal_mark, double *value) {
  const double sign = 1 - 2 * take_sign(&text);
  const char *end = text.start + text.length;
  uint64_t digits = 0;
  const char *at = take_digits(text.start, end, &digits);
  int64_t count = at - text.start, power = 0;
  if (at < end && *at == decimal_mark) {
    const char *fraction = at + 1;
    at = take_fraction(text, fraction, &digits);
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
