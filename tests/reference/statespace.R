# Writes statespace.json. From the project's root: Rscript tests/reference/statespace.R
# Local level models for R's own Nile series, whole and with two gaps of twenty years.
case <- function(x) {
  fit <- StructTS(x, "level", optim.control = list(factr = 10, ndeps = c(1e-5, 1e-5)))
  ahead <- predict(fit, 5)
  list(
    x = as.numeric(x), level = fit$coef[["level"]], noise = fit$coef[["epsilon"]],
    loglik = fit$loglik, filtered = as.numeric(fitted(fit)), smoothed = as.numeric(tsSmooth(fit)),
    mean = as.numeric(ahead$pred), se = as.numeric(ahead$se),
    arima_loglik = arima(x, c(0, 1, 1), kappa = 1e10)$loglik
  )
}
cases <- list(whole = case(Nile), gaps = case(replace(Nile, c(21:40, 61:80), NA)))
jsonlite::write_json(cases, "tests/reference/statespace.json", digits = I(12), auto_unbox = TRUE, na = "null")
