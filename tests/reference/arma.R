# Run as: Rscript tests/reference/arma.R > tests/reference/arma.json
models <- list(
  list(phi = 0.5, theta = 0.4), list(phi = c(1.3, -0.4), theta = -1.5),
  list(phi = c(1.38, -0.75), theta = numeric()), list(phi = numeric(), theta = c(-0.7, 0.5)),
  list(phi = c(0.2, 0.1, -0.6), theta = c(0.5, -0.2, 0.3, 0.1))
)
numbers <- function(x) paste0("[", paste(sprintf("%.17g", x), collapse = ", "), "]")
rows <- sapply(models, function(m) sprintf(
  '{"phi": %s, "theta": %s,\n "acf": %s,\n "pacf": %s,\n "psi": %s}',
  numbers(m$phi), numbers(m$theta), numbers(ARMAacf(m$phi, m$theta, 12)),
  numbers(c(1, ARMAacf(m$phi, m$theta, 12, pacf = TRUE))),
  numbers(c(1, ARMAtoMA(m$phi, m$theta, 12)))
))
cat("[", paste(rows, collapse = ",\n"), "]\n", sep = "")
