#include "common/weighing.h"

#include "common/elements.h"

#include <stdio.h>

rho_weight rho_weight_of(rho_text name, rho_element_guess guess) {
  return (rho_weight){rho_mass_of_element(guess.symbol), name, guess.is_doubtful};
}

rho_weight rho_weigh_by_atomic_number(const rho_text *fields, const int places[2]) {
  int64_t number;
  const rho_text label = fields[places[0]];
  return (rho_weight){rho_parse_integer(label, &number) ? rho_mass_of_atomic_number(number) : NAN,
                      label};
}

static rho_weight weigh_label(rho_text label, rho_name_hint hint) {
  int64_t number;
  if (rho_parse_integer(label, &number))
    return (rho_weight){number > 0 ? rho_mass_of_atomic_number(number) : NAN, label,
                        .number = number};
  return rho_weight_of(label, rho_guess_element(label, rho_text_of(""), hint));
}

rho_weight rho_weigh_by_symbol(const rho_text *fields, const int places[2]) {
  const rho_text label = fields[places[0]];
  const bool is_plain = label.length == 1 || (label.length == 2 && label.start[1] >= 'a');
  const double mass = is_plain ? rho_mass_of_element(label) : NAN;
  return !(mass > 0) ? weigh_label(label, RHO_TWO_LETTERS) : (rho_weight){mass, label};
}

rho_weight rho_weigh_by_name(const rho_text *fields, const int places[2]) {
  return weigh_label(fields[places[0]], RHO_ONE_LETTER);
}

static void add_example(rho_weight weight, rho_name_list *list) {
  for (int i = 0; i < list->count; i++)
    if (rho_are_alike(list->examples[i].name, weight.name))
      return;
  if (list->count < RHO_LISTED_NAMES)
    list->examples[list->count++] = weight;
}

void rho_join_labels(const rho_labels_seen *more, rho_labels_seen *seen) {
  seen->known += more->known;
  seen->unknown += more->unknown;
  seen->highest_number = rho_most(more->highest_number, seen->highest_number);
  seen->has_number_two |= more->has_number_two;
}

double rho_count_weight(rho_weight weight, rho_census *census) {
  const bool is_known = !isnan(weight.mass);
  rho_join_labels(&(rho_labels_seen){is_known, !is_known, weight.number, weight.number == 2},
                  &census->seen);
  census->doubtful_atoms += is_known && weight.is_doubtful;
  if (!is_known || weight.is_doubtful)
    add_example(weight, is_known ? &census->doubtful : &census->unknown);
  return is_known ? weight.mass : 0;
}

static void join_list(const rho_name_list *later, rho_name_list *list) {
  for (int i = 0; i < later->count; i++)
    add_example(later->examples[i], list);
}

void rho_join_census(const rho_census *later, rho_census *census) {
  rho_join_labels(&later->seen, &census->seen);
  census->doubtful_atoms += later->doubtful_atoms;
  join_list(&later->unknown, &census->unknown);
  join_list(&later->doubtful, &census->doubtful);
}

enum { LIST_SIZE = 96 * RHO_LISTED_NAMES };

static const char *print_list(const rho_name_list *list, char text[LIST_SIZE]) {
  int used = 0;
  for (int i = 0; i < list->count; i++) {
    const rho_weight *one = &list->examples[i];
    used += snprintf(text + used, (size_t)(LIST_SIZE - used), "%s'%.*s'", i ? ", " : "",
                     RHO_QUOTED(one->name));
    if (!isnan(one->mass))
      used += snprintf(text + used, (size_t)(LIST_SIZE - used), " as %.0f", one->mass);
  }
  snprintf(text + used, (size_t)(LIST_SIZE - used), "%s",
           list->count == RHO_LISTED_NAMES ? " and perhaps others" : "");
  return text;
}

/* Types count from 0 or 1 without a gap, and helium is rare. */
static bool are_types(const rho_labels_seen *seen) {
  return seen->highest_number == 1 || seen->has_number_two ||
         (seen->highest_number > 0 && seen->unknown > 0);
}

bool rho_labels_give_masses(const rho_labels_seen *seen) {
  return !are_types(seen) && (seen->known > 0 || seen->unknown == 0);
}

void rho_report_census(rho_snapshot *snapshot, const rho_census *census, const rho_labels_seen *all,
                       bool is_whole) {
  char text[LIST_SIZE], unknown[64] = "some of its", doubtful[32] = "Some";
  const rho_text first = census->unknown.examples[0].name;
  if (!rho_labels_give_masses(all)) {
    if (!are_types(all) && first.length > 0 && !rho_is_digit(*first.start))
      rho_note(snapshot, "No name of its atoms tells an element (%s), so they get no Mass.",
               print_list(&census->unknown, text));
    return;
  }
  if (is_whole) {
    snprintf(unknown, sizeof unknown, "%" PRId64 " of its %" PRId64, all->unknown,
             all->unknown + all->known);
    snprintf(doubtful, sizeof doubtful, "%" PRId64, census->doubtful_atoms);
  }
  if (all->highest_number > 0)
    rho_note(snapshot, "Its atoms have numbers for names, which are taken as atomic numbers. If "
                       "they are types, turn UseInputMasses off.");
  if (census->unknown.count > 0)
    rho_note(snapshot, "The Mass is 0 for %s atoms, whose names tell no element: %s.", unknown,
             print_list(&census->unknown, text));
  if (census->doubtful.count > 0)
    rho_note(snapshot, "%s of its atoms have names that fit two elements. They are weighed so: %s.",
             doubtful, print_list(&census->doubtful, text));
}
