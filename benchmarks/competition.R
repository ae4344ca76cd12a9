# Forecasts each line of standard input, which holds the period, the horizon and then the series.
# Argument: theta, ets or arima. Prints a line for each: CPU seconds, forecasts, 95% limits.
suppressMessages(library(forecast))
method <- switch(commandArgs(TRUE),
  theta = function(x, h) thetaf(x, h, level = 95),
  ets = function(x, h) forecast(ets(x), h, level = 95),
  arima = function(x, h) forecast(auto.arima(x), h, level = 95)
)
invisible(method(Nile, 1)) # loads the code
for (line in strsplit(readLines(file("stdin")), " ")) {
  v <- as.numeric(line)
  x <- ts(v[-(1:2)], frequency = v[1])
  cost <- system.time(f <- suppressWarnings(method(x, v[2])), gcFirst = FALSE)
  cat(sprintf("%.12g", c(sum(cost[1:2]), f$mean, f$lower, f$upper)), "\n")
}
