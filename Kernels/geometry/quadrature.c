#include "geometry/quadrature.h"

/* Jacobi's polynomial P_n^(0, beta) at x, and its slope. */
static double jacobi(int n, int beta, double x, double *slope) {
  double before = 1, value = 0.5 * ((2 + beta) * x - beta);
  for (int k = 2; k <= n; k++) {
    const double c = 2 * k + beta;
    const double next = ((c - 1) * (c * (c - 2) * x - beta * beta) * value -
                         2 * (k - 1) * (k + beta - 1) * c * before) /
                        (2 * k * (k + beta) * (c - 2));
    before = value;
    value = next;
  }
  const double c = 2 * n + beta;
  *slope = n * (2 * (n + beta) * before - (beta + c * x) * value) / (c * (1 - x * x));
  return value;
}

static void find_nodes(int n, int beta, double *nodes, double *weights) {
  for (int i = 0; i < n; i++) {
    double x = cos(RHO_PI * (i + 0.75) / (n + 0.5 * (1 + beta))), slope;
    for (int step = 0; step < 6; step++)
      x -= jacobi(n, beta, x, &slope) / slope;
    nodes[i] = 0.5 * (1 + x);
    weights[i] = (1 + beta) / ((1 - x * x) * slope * slope);
  }
}

/* The weighted mean of exp(-(x - centre)^2 / 2) over x from 0 to `length`. */
static double exact_mean(int beta, double length, double centre) {
  const double end = length - centre;
  const double plain = sqrt(RHO_PI / 2) * (erf(end * M_SQRT1_2) + erf(centre * M_SQRT1_2));
  return beta == 0
             ? plain / length
             : 2 * (centre * plain + expm1(-0.5 * centre * centre) - expm1(-0.5 * end * end)) /
                   (length * length);
}

static double worst_error(const rho_rule_family *family, int n, int beta, double length) {
  double worst = 0, peak = 0;
  for (int step = -4; step < 4 * length + 4; step++) {
    const double centre = 0.25 * step, exact = exact_mean(beta, length, centre);
    double mean = 0;
    for (int i = 0; i < n; i++)
      mean += family->weights[n][i] * exp(-0.5 * rho_square(length * family->nodes[n][i] - centre));
    worst = rho_max(fabs(mean - exact), worst);
    peak = rho_max(exact, peak);
  }
  return worst / peak;
}

static void make_family(int beta, double error, rho_rule_family *family) {
  double length = sqrt(error);
  for (int n = 1; n <= RHO_MOST_NODES; n++) {
    find_nodes(n, beta, family->nodes[n], family->weights[n]);
    while (error > 0 && worst_error(family, n, beta, 1.05 * length) < error)
      length *= 1.05;
    family->longest[n] = length;
  }
}

void rho_quadrature_make(double error, rho_quadrature *quadrature) {
  make_family(0, error, &quadrature->even);
  make_family(1, error, &quadrature->tapered);
}
