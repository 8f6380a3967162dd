#include "formats/table_quotes.h"

#include "formats/table_lines.h"

/* Decoded text has neither. */
enum { MASKED_BREAK = 0x1c, MASKED_QUOTE = 0x1d };

static bool parts_cells(char letter, char separator) {
  return letter == '\n' || letter == separator || (separator == ' ' && rho_is_blank(letter));
}

static bool starts_cell(const char *start, const char *quote, char separator) {
  while (quote > start && quote[-1] == ' ' && separator != ' ')
    quote--;
  return quote == start || parts_cells(quote[-1], separator);
}

/* NULL unless the cell ends there, so that a stray quote swallows no rows. */
static const char *closing_quote(const char *opening, const char *end, char separator) {
  const char *quote = opening - 1;
  do
    quote = memchr(quote + 2, '"', (size_t)(end - quote - 2));
  while (quote && quote + 1 < end && quote[1] == '"');
  const char *after = quote ? quote + 1 : end;
  while (after < end && rho_is_blank(*after) && !parts_cells(*after, separator))
    after++;
  return after == end || parts_cells(*after, separator) ? quote : NULL;
}

static bool mask(char *at, const char *end) {
  bool has_masked = false;
  for (; at < end; at++)
    if (*at == '\n' || *at == '"') {
      *at = *at == '\n' ? MASKED_BREAK : MASKED_QUOTE;
      has_masked = true;
    }
  return has_masked;
}

bool rho_mask_cells(rho_text text, char separator) {
  bool has_masked = false;
  const char *at = text.start, *end = at + text.length, *line = at;
  for (const char *quote; at < end && (quote = memchr(at, '"', (size_t)(end - at)));) {
    const char *feed = memrchr(at, '\n', (size_t)(quote - at));
    line = feed ? feed + 1 : line;
    const bool is_comment = rho_comment_marks((rho_text){line, quote - line}) > 0;
    const char *closing = !is_comment && starts_cell(line, quote, separator)
                              ? closing_quote(quote, end, separator)
                              : NULL;
    has_masked |= closing && mask((char *)quote + 1, closing);
    at = (closing ? closing : quote) + 1;
  }
  return has_masked;
}

rho_text rho_unmask_cell(rho_text cell, char line_break) {
  char *to = (char *)cell.start;
  for (int64_t i = 0; i < cell.length; i++) {
    const char letter = cell.start[i];
    i += letter == MASKED_QUOTE;
    *to++ = (char)(letter == MASKED_QUOTE ? '"' : letter == MASKED_BREAK ? line_break : letter);
  }
  return (rho_text){cell.start, to - cell.start};
}
