# Writes forecasting.json. From the project's root: Rscript tests/reference/forecasting.R
numbers <- function(x) paste0("[", paste(sprintf("%.12g", x), collapse = ", "), "]")
shipped <- function(name) read.csv(sprintf("tscourse/datasets/data/%s.csv", name))$value
steps <- 15

# `missing` counts from 1. A large kappa brings R's diffuse start close to the exact one.
case <- function(key, name, order, seasonal = c(0, 0, 0), drift = FALSE, logs = FALSE,
                 missing = integer()) {
  x <- shipped(name)
  if (logs) x <- log(x)
  x[missing] <- NA
  time <- if (drift) seq_along(x)
  fit <- arima(x, order, list(order = seasonal, period = 12), xreg = time, method = "ML",
               kappa = 1e8, SSinit = "Rossignol2011", optim.control = list(reltol = 1e-12))
  fit$call$xreg <- time
  ahead <- predict(fit, steps, newxreg = if (drift) length(x) + seq_len(steps))
  constant <- sum(coef(fit)[names(coef(fit)) %in% c("intercept", "time")])
  sprintf(paste0(
    '"%s": {"series": "%s", "logs": %s, "missing": %s, "order": %s, "seasonal": %s, "drift": %s,\n',
    ' "phi": %s, "theta": %s, "delta": %s, "constant": %.12g, "sigma2": %.12g,\n',
    ' "mean": %s,\n "se": %s}'),
    key, name, tolower(logs), numbers(missing), numbers(order), numbers(seasonal), tolower(drift),
    numbers(fit$model$phi), numbers(fit$model$theta), numbers(c(1, -fit$model$Delta)), constant,
    fit$sigma2, numbers(ahead$pred), numbers(ahead$se))
}

cases <- c(
  case("AR(2)", "recruitment", c(2, 0, 0)),
  case("ARMA(1,1)", "lake-huron", c(1, 0, 1)),
  case("MA(2)", "lake-huron", c(0, 0, 2)),
  case("ARMA(2,1)", "sunspots", c(2, 0, 1)),
  case("AR(1) with gaps", "presidents", c(1, 0, 0)),
  case("ARMA(1,1) ending in gaps", "lake-huron", c(1, 0, 1), missing = c(1, 40, 95, 97, 98)),
  case("ARIMA(0,1,1)", "nile", c(0, 1, 1)),
  case("drift", "airline", c(1, 1, 0), drift = TRUE, logs = TRUE),
  case("drift with gaps", "airline", c(0, 1, 1), drift = TRUE, logs = TRUE, missing = c(9, 143)),
  case("ARIMA(1,1,1) with gaps", "nile", c(1, 1, 1), missing = c(2, 30, 31, 98, 100)),
  case("airline", "airline", c(0, 1, 1), c(0, 1, 1), logs = TRUE),
  case("airline with gaps", "airline", c(0, 1, 1), c(0, 1, 1), logs = TRUE,
       missing = c(5, 17, 70, 135, 144)),
  case("seasonal AR", "nottingham", c(1, 0, 0), c(2, 1, 0))
)

walker <- predict(ar.yw(shipped("recruitment"), FALSE, 2), shipped("recruitment"), steps)
writeLines(sprintf(
  '{"arima": {\n%s},\n"yule-walker": {"mean": %s,\n "se": %s}}',
  paste(cases, collapse = ",\n"), numbers(walker$pred), numbers(walker$se)
), "tests/reference/forecasting.json")
