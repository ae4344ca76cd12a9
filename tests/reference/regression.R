# Writes regression.json. From the project's root: Rscript tests/reference/regression.R
suppressMessages({library(sandwich); library(strucchange)})
tight <- list(reltol = 1e-14, maxit = 2000)
report <- function(fit, future) {
  ahead <- predict(fit, nrow(future), newxreg = future)
  list(coefficients = unname(coef(fit)), se = unname(sqrt(diag(fit$var.coef))),
       loglik = fit$loglik, mean = c(ahead$pred), forecast_se = c(ahead$se))
}
year <- c(time(LakeHuron)) - 1920
drivers <- log(Seatbelts[, "drivers"])
belts <- cbind(law = c(Seatbelts[, "law"]), petrol = c(log(Seatbelts[, "PetrolPrice"])))
later <- cbind(law = 1, petrol = c(-2.1, -2.2, -2.3))
holed <- replace(LakeHuron, c(10, 11, 50), NA)
airline <- function(...) arima(drivers, c(0, 1, 1), c(0, 1, 1), xreg = belts, ...)
arima_fits <- list(
  lake = report(arima(LakeHuron, c(2, 0, 0), xreg = year, optim.control = tight), cbind(53:55)),
  gaps = report(arima(holed, c(1, 0, 1), xreg = year, optim.control = tight), cbind(53:55)),
  # A larger kappa brings R's start nearer to the exact likelihood of the differences.
  belts = report(airline(kappa = 1e9, optim.control = tight), later),
  belts_default = report(airline(), later)
)

line <- lm(c(drivers) ~ belts)
hac <- function(lag, prewhite) unname(NeweyWest(line, lag = lag, prewhite = prewhite))
ahead <- predict(line, list(belts = later), se.fit = TRUE)
least_squares <- list(
  coefficients = unname(coef(line)), classical = unname(vcov(line)), white = hac(0, FALSE),
  hac = hac(6, FALSE), prewhitened = hac(3, TRUE), mean = unname(ahead$fit),
  forecast_se = unname(sqrt(ahead$se.fit^2 + ahead$residual.scale^2))
)

breaks <- function(formula, point) {
  scan <- Fstats(formula, from = 0.15)
  known <- sctest(formula, type = "Chow", point = point)
  # The p-value of sctest is for a long series, so find that for this one by simulation.
  u <- model.matrix(formula)
  null <- replicate(2000, {z <- rnorm(nrow(u)); max(Fstats(z ~ u - 1, from = 0.15)$Fstats)})
  list(f = c(scan$Fstats), before = scan$breakpoint, pvalue = mean(null >= max(scan$Fstats)),
       asymptotic = unname(sctest(scan)$p.value),
       chow = unname(c(known$statistic, known$p.value)))
}
set.seed(1)
tests <- list(
  nile = breaks(c(Nile) ~ 1, 28), late_nile = breaks(c(Nile)[41:100] ~ 1, 30),
  belts = breaks(c(drivers) ~ belts[, "petrol"], 169)
)
jsonlite::write_json(list(arima = arima_fits, least_squares = least_squares, breaks = tests),
                     "tests/reference/regression.json", digits = I(15), auto_unbox = TRUE)
