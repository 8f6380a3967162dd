#include "analysis/gridding.h"

/* The error of a power is about this factor times exp(-pi width sqrt(1 - 2 / points per wave)). It
 * is the largest that was found in a shell of random points, with a margin of two. */
static const double ERROR_FACTOR = 10;
enum { QUADRATURE_POINTS = 400 };

/* At `offset` grid steps from its centre. */
static double value_at(int width, double offset) {
  const double steepness = 0.97 * RHO_PI * width * (1 - 1 / RHO_POINTS_PER_WAVE);
  return exp(steepness * (sqrt(rho_max(1 - rho_square(2 * offset / width), 0)) - 1));
}

/* Interpolates at Chebyshev's nodes, by Newton's divided differences. */
static void fit_point(int point, rho_gridding_kernel *kernel) {
  const int terms = kernel->terms;
  double nodes[RHO_KERNEL_TERMS], differences[RHO_KERNEL_TERMS], powers[RHO_KERNEL_TERMS] = {0};
  for (int i = 0; i < terms; i++) {
    nodes[i] = 0.5 * cos(RHO_PI * (i + 0.5) / terms);
    differences[i] = value_at(kernel->width, nodes[i] + 0.5 + point - 0.5 * kernel->width);
  }
  for (int order = 1; order < terms; order++)
    for (int i = terms - 1; i >= order; i--)
      differences[i] = (differences[i] - differences[i - 1]) / (nodes[i] - nodes[i - order]);
  for (int i = terms - 1; i >= 0; i--) {
    for (int power = terms - 1; power > 0; power--)
      powers[power] = powers[power - 1] - nodes[i] * powers[power];
    powers[0] = differences[i] - nodes[i] * powers[0];
  }
  for (int power = 0; power < terms; power++)
    kernel->coefficients[terms - 1 - power][point] = (float)powers[power];
}

rho_gridding_kernel rho_gridding_kernel_for(double tolerance) {
  const double needed =
      log(ERROR_FACTOR / tolerance) / (RHO_PI * sqrt(1 - 2 / RHO_POINTS_PER_WAVE));
  rho_gridding_kernel kernel = {(int)rho_clamp(ceil(needed), 3, RHO_WIDEST_KERNEL)};
  kernel.terms = kernel.width + 2;
  for (int point = 0; point < kernel.width; point++)
    fit_point(point, &kernel);
  return kernel;
}

double rho_gridding_response(const rho_gridding_kernel *kernel, double step) {
  const double interval = 0.5 * kernel->width / QUADRATURE_POINTS;
  double sum = 0;
  for (int i = 0; i < QUADRATURE_POINTS; i++)
    sum += value_at(kernel->width, (i + 0.5) * interval) * cos(step * (i + 0.5) * interval);
  return 2 * interval * sum;
}
