# Writes multivariate.json. Run from the repository root: Rscript tests/reference/multivariate.R

load <- function(name) read.csv(sprintf("tscourse/datasets/data/%s.csv", name))[-1]
numbers <- function(x) sprintf("[%s]", paste(sprintf("%.13g", x), collapse = ", "))
soi <- load("soi")[[1]]
rec <- load("recruitment")[[1]]

cross <- function(...) spec.pgram(cbind(soi, rec), kernel("daniell", 9), plot = FALSE, ...)
padded <- cross(taper = 0)  # a line is removed, and zeros are added up to 480
tapered <- cross(taper = 0.1, fast = FALSE, detrend = FALSE, demean = TRUE)

whitener <- ar.yw(soi)  # the order is chosen by AIC
whiten <- function(x, by) filter(x, c(1, -by$ar), sides = 1)
correlate <- function(x, y) ccf(x, y, 24, na.action = na.omit, plot = FALSE)$acf

growth <- diff(log(as.matrix(load("us-accounts"))))
rows <- embed(growth, 3)
var2 <- lm(rows[, 1:3] ~ rows[, 4:9])
products <- crossprod(resid(var2)) / nrow(rows)
granger <- anova(lm(rows[, 3] ~ rows[, c(4, 6, 7, 9)]), lm(rows[, 3] ~ rows[, 4:9]))

cases <- list(
  ccf = correlate(soi, rec),
  ccf_by_x = correlate(whiten(soi, whitener), whiten(rec, whitener)),
  ccf_by_both = correlate(whiten(soi, whitener), whiten(rec, ar.yw(rec))),
  padded_coherence = padded$coh, padded_phase = padded$phase,
  tapered_coherence = tapered$coh, tapered_phase = tapered$phase,
  coefficients = coef(var2), se = sqrt(diag(vcov(var2))),
  loglik = -nrow(rows) / 2 * (3 * log(2 * pi) + log(det(products)) + 3),
  granger = c(granger$F[2], granger$`Pr(>F)`[2])
)
lines <- sprintf('  "%s": %s', names(cases), sapply(cases, numbers))
writeLines(c("{", paste(lines, collapse = ",\n"), "}"), "tests/reference/multivariate.json")
