# Writes unit_roots.json from R's urca package. From the project's root:
#   Rscript tests/reference/unit_roots.R
library(urca)

table <- read.csv("tscourse/datasets/data/nelson-plosser.csv")[-1]
numbers <- function(x) paste0("[", paste(sprintf("%.12g", x), collapse = ", "), "]")
entry <- function(key, x) sprintf('"%s": %s', key, numbers(x))
block <- function(key, entries) sprintf('"%s": {\n  %s\n}', key, paste(entries, collapse = ",\n  "))
types <- c(n = "none", c = "drift", ct = "trend")
lags <- c(0, 1, 4)

statistics <- function(name) {
  x <- log(na.omit(table[[name]]))
  df <- function(trend, column) sapply(lags, function(k) ur.df(x, types[[trend]], k)@teststat[column])
  pp <- function(model) sapply(lags[-1], function(k) ur.pp(x, "Z-tau", model, use.lag = k)@teststat)
  kpss <- function(type) sapply(lags, function(k) ur.kpss(x, type, use.lag = k)@teststat)
  block(name, c(
    entry("adf n", df("n", 1)), entry("adf c", df("c", 1)), entry("adf ct", df("ct", 1)),
    entry("joint c", df("c", 2)), entry("joint ct", df("ct", 3)),
    entry("pp c", pp("constant")), entry("pp ct", pp("trend")),
    entry("kpss c", kpss("mu")), entry("kpss ct", kpss("tau"))
  ))
}

# Dickey and Fuller's printed 1%, 5% and 10% points, which urca keeps by sample size.
printed <- function(trend, row) sapply(c(25, 50, 500), function(n) {
  entry(paste(trend, n), ur.df(cumsum(sin((1:n)^2)), types[[trend]], 0)@cval[row, ])
})

writeLines(paste0("{\n", paste(c(
  entry("lags", lags),
  sapply(names(table), statistics),
  block("joint critical values", c(printed("c", "phi1"), printed("ct", "phi3")))
), collapse = ",\n"), "\n}"), "tests/reference/unit_roots.json")
