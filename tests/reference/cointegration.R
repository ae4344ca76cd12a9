# Writes cointegration.json from R's urca package. From the project's root:
#   Rscript tests/reference/cointegration.R
library(urca)

data(denmark)
x <- denmark[c("LRM", "LRY", "IBO", "IDE")]
numbers <- function(x) paste0("[", paste(sprintf("%.12g", x), collapse = ", "), "]")
entry <- function(key, x) sprintf('"%s": %s', key, numbers(x))
block <- function(key, entries) sprintf('"%s": {\n  %s\n}', key, paste(entries, collapse = ",\n  "))
cases <- c(c = "none", rc = "const", rt = "trend")

model <- function(trend, lags, period) {
  run <- function(type) {
    ca.jo(x, type, cases[[trend]], K = lags + 1, "transitory", season = if (period > 1) period)
  }
  trace <- run("trace")
  maximum <- run("eigen")
  # Money and income have opposite weights, and so do the two rates.
  basis <- cbind(c(1, -1, 0, 0), c(0, 0, 1, -1))
  if (trend != "c") basis <- cbind(rbind(basis, 0), c(0, 0, 0, 0, 1))
  block(paste(trend, lags, period), c(
    entry("trace", rev(trace@teststat)), entry("max", rev(maximum@teststat)),
    entry("trace 5%", rev(trace@cval[, 2])), entry("max 5%", rev(maximum@cval[, 2])),
    entry("vector", trace@V[, 1]), entry("adjustment", trace@W[, 1]),
    entry("rank 2", cajorls(trace, r = 2)$beta),
    entry("vectors test", sapply(1:2, function(r) blrtest(trace, basis, r)@teststat)),
    entry("adjustment test", sapply(1:2, function(r) alrtest(trace, diag(4)[, 1:2], r)@teststat))
  ))
}

settings <- expand.grid(trend = names(cases), lags = 1:2, period = c(1, 4), stringsAsFactors = FALSE)
blocks <- mapply(model, settings$trend, settings$lags, settings$period)
writeLines(paste0("{\n", paste(blocks, collapse = ",\n"), "\n}"), "tests/reference/cointegration.json")
