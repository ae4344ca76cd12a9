# Writes spectral.json. Run from the repository root: Rscript tests/reference/spectral.R

load <- function(name) read.csv(sprintf("tscourse/datasets/data/%s.csv", name))[[2]]
numbers <- function(x) sprintf("[%s]", paste(sprintf("%.13g", x), collapse = ", "))
record <- function(s) {
  fields <- Filter(Negate(is.null), s[c("freq", "spec", "df", "bandwidth")])
  sprintf("{%s}", paste(sprintf('"%s": %s', names(fields), sapply(fields, numbers)), collapse = ", "))
}
plain <- function(x, taper = 0, ...) {
  spec.pgram(x, taper = taper, fast = FALSE, demean = TRUE, detrend = FALSE, plot = FALSE, ...)
}

lynx <- load("lynx")                  # n = 114, even
soi <- ts(load("soi")[1:153], frequency = 12)  # odd, and monthly
cases <- list(
  even = plain(lynx),
  odd_monthly = plain(soi),
  padded = plain(lynx, pad = 1),
  tapered = plain(lynx, taper = 0.2),
  barely_tapered = plain(lynx, taper = 0.01),
  default = spec.pgram(soi, plot = FALSE),
  daniell_even = plain(lynx, kernel = kernel("daniell", 3)),
  daniell_odd = plain(soi, kernel = kernel("daniell", 4)),
  daniell_tapered = plain(soi, taper = 0.1, kernel = kernel("daniell", 10)),
  spans = plain(soi, spans = 7),
  yule_walker = spec.ar(soi, n.freq = 41, order = 13, plot = FALSE),
  burg = spec.ar(lynx, n.freq = 41, order = 8, method = "burg", plot = FALSE)
)
lines <- sprintf('  "%s": %s', names(cases), sapply(cases, record))
writeLines(c("{", paste(lines, collapse = ",\n"), "}"), "tests/reference/spectral.json")
