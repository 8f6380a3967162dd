#include "formats/table_encoding.h"

#include "common/binary.h"
#include "common/text.h"

typedef struct encoding {
  int unit; /* in bytes */
  bool is_big_endian, is_latin;
} encoding;

/* Returns its length, or 0 if the bytes are no character. */
static int read_utf8(const uint8_t *at, int64_t left, uint32_t *code) {
  const int length = *at < 0x80   ? 1
                     : *at < 0xc2 ? 0
                     : *at < 0xe0 ? 2
                     : *at < 0xf0 ? 3
                     : *at < 0xf5 ? 4
                                  : 0;
  *code = length > 1 ? *at & (0x7fU >> length) : *at;
  for (int i = 1; i < length; i++) {
    if (i >= left || (at[i] & 0xc0) != 0x80)
      return 0;
    *code = *code << 6 | (at[i] & 0x3f);
  }
  return length;
}

static bool is_utf8(rho_text text) {
  uint32_t code;
  for (int64_t i = 0, length; i < text.length; i += length) {
    length = read_utf8((const uint8_t *)text.start + i, text.length - i, &code);
    if (length == 0)
      return text.length - i < 4 &&
             !memchr(text.start + i, '\n', (size_t)(text.length - i)); /* cut */
  }
  return true;
}

static bool starts_with_bytes(rho_text text, const char *bytes, int64_t count) {
  return text.length >= count && memcmp(text.start, bytes, (size_t)count) == 0;
}

/* Numbers read the same in every legacy code page, so those all pass as Latin-1. */
static encoding encoding_of(rho_text raw) {
  if (starts_with_bytes(raw, "\xff\xfe\0\0", 4) || starts_with_bytes(raw, "\0\0\xfe\xff", 4))
    return (encoding){4, raw.start[0] == 0};
  if (starts_with_bytes(raw, "\xff\xfe", 2) || starts_with_bytes(raw, "\xfe\xff", 2))
    return (encoding){2, raw.start[0] == '\xfe'};
  if (raw.length >= 2 && (raw.start[0] == 0 || raw.start[1] == 0))
    return (encoding){2, raw.start[0] == 0};
  return (encoding){1, .is_latin = !is_utf8(raw)};
}

static uint32_t take_character(rho_text *text, encoding how) {
  const uint8_t *at = (const uint8_t *)text->start;
  uint32_t code = *at;
  int length = how.unit;
  if (how.unit == 1 && code >= 0x80 && !how.is_latin) {
    length = read_utf8(at, text->length, &code);
    code = length ? code : '?'; /* cut off by the end */
    length = length ? length : 1;
  } else if (how.unit > 1) {
    const bool is_swapped = how.is_big_endian != RHO_IS_BIG_ENDIAN;
    code = (uint32_t)rho_unsigned_at(at, how.unit, is_swapped);
    if (how.unit == 2 && code >> 10 == 0xd800 >> 10 && text->length >= 4) {
      code = 0x10000 + ((code & 0x3ff) << 10) +
             ((uint32_t)rho_unsigned_at(at + 2, 2, is_swapped) & 0x3ff);
      length = 4;
    }
  }
  *text = (rho_text){text->start + length, text->length - length};
  return code;
}

static uint32_t plain_character(uint32_t code) {
  if (code >= ' ' && code < 0x80)
    return code;
  if ((code >= '\v' && code <= '\r') || (code >= 0x1c && code <= 0x1e) || code == 0x85 ||
      code == 0x2028 || code == 0x2029)
    return '\n';
  if (code == 0xa0 || (code >= 0x2000 && code <= 0x200a) || code == 0x202f || code == 0x205f ||
      code == 0x3000)
    return ' ';
  return code == 0x2212 ? '-' : code > 0x10ffff ? '?' : code;
}

static char *write_utf8(uint32_t code, char *to) {
  const int following = (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);
  static const uint8_t marks[] = {0, 0xc0, 0xe0, 0xf0};
  *to++ = (char)(marks[following] | code >> (6 * following));
  for (int i = following - 1; i >= 0; i--)
    *to++ = (char)(0x80 | ((code >> (6 * i)) & 0x3f));
  return to;
}

/* A carriage return before a line feed is a blank like any other. */
static bool is_plain(rho_text text) {
  const int8_t *bytes = (const int8_t *)text.start;
  int8_t is_odd =
      text.length > 0 && bytes[text.length - 1] < ' ' && bytes[text.length - 1] != '\n' ? 1 : 0;
  for (int64_t i = 0; i + 1 < text.length; i++) {
    const bool ends_line = (bytes[i] == '\n') | ((bytes[i] == '\r') & (bytes[i + 1] == '\n'));
    is_odd = (int8_t)(is_odd | ((bytes[i] < ' ') & (bytes[i] != '\t') & !ends_line));
  }
  return !is_odd;
}

bool rho_decode(rho_snapshot *snapshot, rho_text raw, rho_text *plain, char **copy) {
  *plain = rho_without_mark(raw);
  *copy = NULL;
  if (is_plain(*plain))
    return true;
  const encoding how = encoding_of(raw);
  char *to = *copy = rho_allocate_values(snapshot, raw.length, 2);
  RHO_REQUIRE(to);
  for (uint32_t before = 0, code; raw.length >= how.unit; before = code) {
    code = take_character(&raw, how);
    if (code != 0xfeff && !(code == '\n' && before == '\r'))
      to = write_utf8(plain_character(code), to);
  }
  while (to > *copy && to[-1] == 0x1a) /* DOS's end of a file */
    to--;
  *plain = (rho_text){*copy, to - *copy};
  return true;
}
