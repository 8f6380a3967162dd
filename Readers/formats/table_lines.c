#include "formats/table_lines.h"

static const char SEPARATORS[] = "\t;|, ";
enum { LINES_SEARCHED = 200, LINES_BELOW_HEADER = 19 };

static const char *skip_blanks(const char *at, const char *end, char separator) {
  while (at < end && rho_is_blank(*at) && (*at != separator || separator == ' '))
    at++;
  return at;
}

/* Between blanks, a unit in brackets belongs to the name before it. */
static const char *end_of_word(const char *at, const char *end) {
  for (;;) {
    at = rho_find_separator(at, end, ' ');
    const char *next = skip_blanks(at, end, ' ');
    if (next == end || (*next != '(' && *next != '['))
      return at;
    at = next;
  }
}

/* Takes a field and its separator off the line. Returns whether there was a separator. */
static inline bool take_field(rho_text *line, char separator, rho_text *field) {
  const char *end = line->start + line->length, *start = skip_blanks(line->start, end, separator),
             *at = start, *closing = NULL;
  if (at < end && *at == '"') {
    for (at++; at < end && !closing; at++)
      if (*at == '"' && at + 1 < end && at[1] == '"')
        at++;
      else if (*at == '"')
        closing = at;
    closing = closing ? closing : end;
  }
  const char *rest = at;
  at = separator == ' ' ? end_of_word(at, end) : rho_find_separator(at, end, separator);
  /* Quotes with more after them stay, so that such a field is no number. */
  const bool is_quoted = closing && skip_blanks(rest, at, ' ') == at;
  *field = rho_trimmed(is_quoted ? (rho_text){start + 1, closing - start - 1}
                                 : (rho_text){start, at - start});
  const bool has_more = (separator == ' ' ? skip_blanks(at, end, ' ') : at) < end;
  *line = (rho_text){at + has_more, end - at - has_more};
  return has_more;
}

int rho_split_fields(rho_text line, char separator, rho_text *fields, int most) {
  int count = 0;
  for (bool has_more = rho_trimmed(line).length > 0; has_more && count < INT32_MAX; count++) {
    rho_text field;
    has_more = take_field(&line, separator, &field);
    if (count < most)
      fields[count] = field;
  }
  return count;
}

/* Like #N/A or #DIV/0!, which is a cell and no comment. */
static bool is_spreadsheet_error(rho_text text) {
  int64_t end = 1;
  while (end < text.length && ((text.start[end] >= 'A' && text.start[end] <= 'Z') ||
                               text.start[end] == '/' || text.start[end] == '0'))
    end++;
  const bool is_exclaimed =
      end > 1 && end < text.length && (text.start[end] == '!' || text.start[end] == '?');
  return rho_starts_with(text, "#N/A") || rho_starts_with(text, "#NV") ||
         (rho_starts_with(text, "#") && is_exclaimed);
}

int64_t rho_comment_marks(rho_text line) {
  rho_text rest =
      rho_from(line, skip_blanks(line.start, line.start + line.length, ' ') - line.start);
  rest = rho_from(rest, rho_starts_with(rest, "\""));
  if (is_spreadsheet_error(rest))
    return 0;
  const char *first = rest.start;
  while (rho_starts_with(rest, "#") || rho_starts_with(rest, "`") || rho_starts_with(rest, "%") ||
         rho_starts_with(rest, "//"))
    rest = rho_from(rest, rest.start[0] == '/' ? 2 : 1);
  return rest.start > first ? rest.start - line.start : 0;
}

bool rho_looks_like_number(rho_text field) {
  double value;
  if (rho_parse_real(field, '.', &value) || rho_parse_real(field, ',', &value))
    return true;
  rho_text rest = rho_from(field, rho_starts_with(field, "-") || rho_starts_with(field, "+"));
  RHO_REQUIRE(rest.length > 0 && rho_is_digit(*rest.start));
  while (rest.length > 0 && (rho_is_digit(*rest.start) || *rest.start == '.' || *rest.start == ','))
    rest = rho_from(rest, 1);
  int64_t exponent;
  return rest.length == 0 || (rho_is_one_of(rho_slice(rest, 0, 1), "e d") &&
                              rho_parse_integer(rho_from(rest, 1), &exponent));
}

static bool has_three_numbers(rho_text line, char separator) {
  int count = 0;
  for (bool has_more = true; has_more && count < 3;) {
    rho_text field;
    has_more = take_field(&line, separator, &field);
    count += rho_looks_like_number(field);
  }
  return count == 3;
}

static bool names_positions(rho_text line, char separator) {
  bool found[3] = {false};
  for (bool has_more = true; has_more;) {
    rho_text field;
    char key[RHO_KEY_SIZE];
    has_more = take_field(&line, separator, &field);
    rho_key_of(field, key);
    if (key[0] >= 'x' && key[0] <= 'z' && !key[1])
      found[key[0] - 'x'] = true;
  }
  return found[0] && found[1] && found[2];
}

/* A comment counts only if no plain header follows it. */
static bool is_header(rho_text line, rho_text below, char separator) {
  const int64_t marks = rho_comment_marks(line);
  RHO_REQUIRE(names_positions(rho_from(line, marks), separator));
  bool has_data = false;
  for (int i = 0; i < LINES_BELOW_HEADER && below.length > 0; i++) {
    const rho_text later = rho_take_line(&below);
    RHO_REQUIRE(marks == 0 || !names_positions(later, separator));
    has_data |= has_three_numbers(later, separator);
  }
  return has_data;
}

bool rho_find_table(rho_text text, rho_table_start *start) {
  *start = (rho_table_start){0};
  rho_text rest = text;
  for (int64_t number = 1; number <= LINES_SEARCHED && rest.length > 0; number++) {
    const rho_text from_here = rest, line = rho_take_line(&rest),
                   above = {text.start, from_here.start - text.start};
    for (const char *separator = SEPARATORS; *separator; separator++)
      if (!rho_comment_marks(line) && has_three_numbers(line, *separator)) {
        if (!start->line)
          *start = (rho_table_start){from_here, above, number, *separator};
      } else if (is_header(line, rest, *separator)) {
        *start = (rho_table_start){rest, above, number + 1, *separator,
                                   rho_from(line, rho_comment_marks(line))};
        return true;
      }
  }
  return start->line > 0;
}
