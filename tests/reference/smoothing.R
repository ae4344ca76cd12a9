# Writes smoothing.json. From the project's root: Rscript tests/reference/smoothing.R
suppressMessages(library(forecast))
numbers <- function(x) paste0("[", paste(sprintf("%.12g", x), collapse = ", "), "]")
entry <- function(key, x) sprintf('"%s": %s', key, numbers(x))
record <- function(key, values) {
  sprintf('"%s": {%s}', key, paste(mapply(entry, names(values), values), collapse = ", "))
}
shipped <- function(name, period, last = Inf) {
  ts(tail(read.csv(sprintf("tscourse/datasets/data/%s.csv", name))$value, last), frequency = period)
}

# The coefficients under our names. R lists the seasonal states from the latest back.
described <- function(key, fit) {
  first <- fit$states[1, ]
  seasons <- rev(first[grepl("^s", names(first))])
  states <- c(level0 = first[["l"]], if ("b" %in% names(first)) c(slope0 = first[["b"]]),
              setNames(seasons, sprintf("season%d", seq_along(seasons))))
  weights <- fit$par[names(fit$par) %in% c("alpha", "beta", "gamma", "phi")]
  ahead <- forecast(fit, 10, level = 95)
  record(key, c(as.list(c(weights, states)), list(
    loglik = fit$loglik, aicc = fit$aicc, sigma2 = fit$sigma2, residuals = fit$residuals,
    mean = ahead$mean, se = (ahead$upper - ahead$mean) / qnorm(0.975))))
}

oil <- shipped("oil", 1, 18)
tourists <- shipped("tourists", 4, 44)
chosen <- ets(tourists)
stopifnot(chosen$method == "ETS(M,A,M)")
lines <- c(described("ses", ses(oil)$model), described("chosen", chosen))
for (error in c("A", "M")) for (trend in c("N", "A", "Ad")) for (season in c("N", "A", "M")) {
  set.seed(1)
  fit <- ets(tourists, paste0(error, substr(trend, 1, 1), season), damped = trend == "Ad",
             restrict = FALSE)
  lines <- c(lines, described(paste0(error, trend, season), fit))
}
periods <- c(oil = 1, nile = 1, tourists = 4, airline = 12, nottingham = 12)
for (name in names(periods)) {
  x <- shipped(name, periods[[name]])
  ahead <- thetaf(x, 14, level = 95)
  lines <- c(lines, record(name, list(
    mean = ahead$mean, se = (ahead$upper - ahead$mean) / qnorm(0.975), lambda = BoxCox.lambda(x))))
}
writeLines(c("{", paste(lines, collapse = ",\n"), "}"), "tests/reference/smoothing.json")
