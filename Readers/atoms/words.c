#include "atoms/words.h"

#include "common/atom_names.h"
#include "common/binary.h"
#include "common/elements.h"

enum { DEEPEST = 64 };
typedef enum label { NAME, RESIDUE, TYPE, ELEMENT, LABELS } label;

/* The word of each, and the arrays that formats have for it. */
static const struct {
  const char *word, *arrays;
} LABEL_NAMES[LABELS] = {{"name", "AtomName name"},
                         {"resname", "ResidueName resName"},
                         {"type", "type"},
                         {"element", "element species symbol"}};

static const char *const WATER = "SOL HOH WAT H2O TIP3 TIP4 TIP5 TP3 T3P T4P SPC SPCE OPC SOLV",
                         *const PROTEIN = "ALA ARG ASN ASP CYS GLN GLU GLY HIS ILE LEU LYS MET PHE "
                                          "PRO SER THR TRP TYR VAL HSD HSE HSP HID HIE HIP "
                                          "HISA HISB HISD HISE HISH HIS1 HIS2 CYX CYM CYS1 CYS2 "
                                          "CYSH ASH ASPH GLH GLUH LYN LYSH ARGN MSE ACE NME";

typedef struct parsing {
  rho_snapshot *snapshot;
  const char *property;
  const rho_type_part *atoms;
  rho_text word;      /* the next one; empty at the end */
  rho_text unmatched; /* a value that no atom has */
} parsing;

static int array_of(const rho_snapshot *snapshot, label kind) {
  for (int i = 0; i < snapshot->arrays.count; i++)
    if (rho_is_one_of(rho_text_of(snapshot->arrays.items[i]), LABEL_NAMES[kind].arrays))
      return i;
  return -1;
}

int rho_array_of_types(const rho_snapshot *snapshot) {
  return array_of(snapshot, TYPE);
}

void rho_mark_labels(const rho_snapshot *snapshot, bool *arrays) {
  for (label kind = 0; kind < LABELS; kind++)
    if (array_of(snapshot, kind) >= 0)
      arrays[array_of(snapshot, kind)] = true;
}

static const rho_column *column_of(const parsing *job, label kind) {
  const int array = array_of(job->snapshot, kind);
  return array >= 0 && job->atoms->columns[array].components == 1 ? &job->atoms->columns[array]
                                                                  : NULL;
}

static rho_text text_at(const rho_column *column, int64_t i) {
  return column && column->number == RHO_TEXT ? ((const rho_text *)column->values)[i]
                                              : rho_text_of("");
}

static void advance(parsing *job) {
  const char *start = job->word.start + job->word.length;
  start += strspn(start, " \t\r\n");
  job->word =
      (rho_text){start, *start == '(' || *start == ')' ? 1 : (int64_t)strcspn(start, " \t\r\n()")};
}

static bool take(parsing *job, const char *word) {
  RHO_REQUIRE(rho_is_word(job->word, word));
  advance(job);
  return true;
}

static bool refuse_word(const parsing *job, const char *expected) {
  return job->word.length == 0
             ? RHO_BAD_FILE(job->snapshot, "%s ends where %s should be.", job->property, expected)
             : RHO_BAD_FILE(job->snapshot, "%s has '%.*s' where %s should be.", job->property,
                            RHO_QUOTED(job->word), expected);
}

/* A star at the end of `value` stands for any letters. */
static bool has_label(const rho_column *column, int64_t i, rho_text value, double number) {
  if (column->number != RHO_TEXT)
    return rho_real_at(column->values, i, column->number) == number;
  const rho_text own = text_at(column, i);
  const int64_t length = value.length - (value.start[value.length - 1] == '*');
  return (length < value.length ? own.length >= length : own.length == length) &&
         memcmp(own.start, value.start, (size_t)length) == 0;
}

/* Elements are told apart by their masses. Without an array of them, the names tell. */
static bool match_element(const parsing *job, bool *flags) {
  const rho_column *symbols = column_of(job, ELEMENT), *names = column_of(job, NAME),
                   *residues = column_of(job, RESIDUE);
  const double mass = rho_mass_of_element(job->word);
  if (isnan(mass))
    return refuse_word(job, "the symbol of an element");
  for (int64_t i = 0; i < job->atoms->count; i++)
    flags[i] |=
        mass ==
        rho_mass_of_element(
            symbols
                ? text_at(symbols, i)
                : rho_guess_element(text_at(names, i), text_at(residues, i), RHO_NO_HINT).symbol);
  return true;
}

static bool require_label(const parsing *job, label kind) {
  return column_of(job, kind) || (kind == ELEMENT && column_of(job, NAME)) ||
         RHO_BAD_FILE(job->snapshot, "%s asks for '%s', which its atoms do not have.%s",
                      job->property, LABEL_NAMES[kind].word,
                      kind == TYPE ? "" : " A topology would name them.");
}

static bool is_value(rho_text word) {
  return word.length > 0 && !rho_is_one_of(word, "and or not ( ) name resname type element");
}

static bool parse_values(parsing *job, label kind, bool *flags) {
  const rho_column *column = column_of(job, kind);
  RHO_REQUIRE(require_label(job, kind));
  if (!is_value(job->word))
    return refuse_word(job, "a value");
  for (; is_value(job->word); advance(job)) {
    double number = NAN;
    if (kind == ELEMENT) {
      RHO_REQUIRE(match_element(job, flags));
      continue;
    }
    if (column->number != RHO_TEXT && !rho_parse_real(job->word, '.', &number))
      return refuse_word(job, "a number");
    bool is_found = false;
    for (int64_t i = 0; i < job->atoms->count; i++)
      if (has_label(column, i, job->word, number))
        flags[i] = is_found = true;
    if (!is_found)
      job->unmatched = job->word;
  }
  return true;
}

static bool parse_list(parsing *job, int depth, bool is_union, bool *flags);

/* Each of these gets flags that are all false. */
static bool parse_term(parsing *job, int depth, bool *flags) {
  const int64_t count = job->atoms->count;
  if (depth > DEEPEST)
    return RHO_BAD_FILE(job->snapshot, "%s is nested too deeply.", job->property);
  if (take(job, "("))
    return parse_list(job, depth + 1, true, flags) && (take(job, ")") || refuse_word(job, "')'"));
  const bool is_all = take(job, "all");
  if (is_all || take(job, "not")) {
    RHO_REQUIRE(is_all || parse_term(job, depth + 1, flags));
    for (int64_t i = 0; i < count; i++)
      flags[i] = !flags[i];
    return true;
  }
  const char *residues = take(job, "water") ? WATER : take(job, "protein") ? PROTEIN : NULL;
  if (residues) {
    const rho_column *column = column_of(job, RESIDUE);
    RHO_REQUIRE(require_label(job, RESIDUE));
    for (int64_t i = 0; i < count; i++)
      flags[i] = rho_is_one_of(text_at(column, i), residues);
    return true;
  }
  for (label kind = 0; kind < LABELS; kind++)
    if (take(job, LABEL_NAMES[kind].word))
      return parse_values(job, kind, flags);
  return refuse_word(job, "name, resname, type, element, protein, water or all");
}

/* Terms with "and" between them, or for a union such lists with "or" between them. */
static bool parse_list(parsing *job, int depth, bool is_union, bool *flags) {
  const int64_t count = job->atoms->count;
  bool *more = rho_own(job->snapshot, count, sizeof *more);
  RHO_REQUIRE(more);
  memset(flags, !is_union, (size_t)count);
  do {
    memset(more, false, (size_t)count);
    RHO_REQUIRE(is_union ? parse_list(job, depth, false, more) : parse_term(job, depth, more));
    for (int64_t i = 0; i < count; i++)
      flags[i] = is_union ? flags[i] || more[i] : flags[i] && more[i];
  } while (take(job, is_union ? "or" : "and"));
  return true;
}

bool rho_select_atoms(rho_snapshot *snapshot, const char *property, const char *selection,
                      const rho_type_part *atoms, rho_chosen *chosen) {
  parsing job = {snapshot, property, atoms, {selection, 0}};
  *chosen = (rho_chosen){0, rho_own(snapshot, atoms->count, sizeof *chosen->atoms)};
  const struct rho_allocation *mark = snapshot->allocations;
  bool *flags = rho_own(snapshot, atoms->count, sizeof *flags);
  advance(&job);
  RHO_REQUIRE(chosen->atoms && flags && parse_list(&job, 0, true, flags) &&
              (job.word.length == 0 || refuse_word(&job, "'and' or 'or'")));
  for (int64_t i = 0; i < atoms->count; i++)
    if (flags[i])
      chosen->atoms[chosen->count++] = i;
  rho_free_since(snapshot, mark);
  if (chosen->count > 0 && job.unmatched.length > 0)
    rho_note(snapshot, "%s takes '%.*s' for a name or a type, but no atom has it.", property,
             RHO_QUOTED(job.unmatched));
  return chosen->count > 0 ||
         RHO_BAD_FILE(snapshot, "%s '%.200s' matches none of its %" PRId64 " atoms.", property,
                      selection, atoms->count);
}
