# Writes autocorrelation.json. From the project's root: Rscript tests/reference/autocorrelation.R
series <- function(name) read.csv(sprintf("tscourse/datasets/data/%s.csv", name))$value
numbers <- function(x) sprintf("[%s]", paste(sprintf("%.15g", x), collapse = ", "))
object <- function(fields, indent) {
  lines <- sprintf('%s  "%s": %s', indent, names(fields), unlist(fields))
  sprintf("{\n%s\n%s}", paste(lines, collapse = ",\n"), indent)
}
vectors <- function(...) object(lapply(list(...), numbers), "  ")

sample_values <- function(name) {
  x <- series(name)
  box <- Box.test(x, 12, "Ljung-Box")
  box_of_differences <- Box.test(diff(x), 5, "Ljung-Box", fitdf = 2)
  vectors(
    acvf = acf(x, 24, type = "covariance", plot = FALSE)$acf,
    acvf_about_zero = acf(x, 5, type = "covariance", demean = FALSE, plot = FALSE)$acf,
    acf = acf(x, 24, plot = FALSE)$acf,
    pacf = pacf(x, 24, plot = FALSE)$acf,
    ljung_box = c(box$statistic, box$p.value),
    ljung_box_of_differences = c(box_of_differences$statistic, box_of_differences$p.value)
  )
}
shipped <- c("recruitment", "lake-huron", "nile", "nottingham", "sunspots", "lynx")
out <- sapply(shipped, sample_values, simplify = FALSE)

# The predictors of each order for one ARMA(2,1).
rho <- ARMAacf(c(0.9, -0.4), 0.6, 8)
out$arma <- vectors(
  pacf = ARMAacf(c(0.9, -0.4), 0.6, 8, pacf = TRUE),
  order_3 = acf2AR(rho)[3, 1:3],
  order_8 = acf2AR(rho)[8, ]
)

# Forecasts and a filled gap from R's Kalman filter and smoother, which solve no Toeplitz system.
huron <- series("lake-huron")[1:10] - 579
fit <- arima(huron, c(1, 0, 1), include.mean = FALSE, fixed = c(0.75, 0.3), method = "ML")
ahead <- predict(fit, 3)
smooth <- KalmanSmooth(series("presidents") - 56, makeARIMA(0.8, numeric(), numeric()), nit = 0)
gaps <- is.na(series("presidents"))
out$kalman <- vectors(
  forecast = ahead$pred + 579,
  forecast_mse = ahead$se^2 / fit$sigma2,
  gap = smooth$smooth[gaps] + 56,
  gap_mse = smooth$var[gaps]
)
writeLines(object(out, ""), "tests/reference/autocorrelation.json")
