# Writes evaluation.json. From the project's root: Rscript tests/reference/evaluation.R
suppressMessages(library(forecast))
numbers <- function(x) paste0("[", paste(sprintf("%.15g", x), collapse = ", "), "]")
shipped <- function(name) read.csv(sprintf("tscourse/datasets/data/%s.csv", name))$value

# The seasonal naive (or naive) forecast of the last 12 values.
scores <- function(name, period) {
  x <- shipped(name)
  ahead <- snaive(ts(head(x, -12), frequency = period), h = 12)
  row <- accuracy(ahead, tail(ts(x, frequency = period), 12))["Test set", c("ME", "RMSE", "MAE", "MAPE", "MASE")]
  sprintf('{"series": "%s", "period": %d, "forecast": %s, "scores": %s}',
          name, period, numbers(ahead$mean), numbers(row))
}

# The naive forecast of Lake Huron against the mean so far, from origin 40 on.
test <- function(h, power) {
  x <- shipped("lake-huron")
  origins <- 40:(length(x) - h)
  result <- dm.test(x[origins + h] - x[origins], x[origins + h] - (cumsum(x) / seq_along(x))[origins],
                    h = h, power = power)
  sprintf('{"horizon": %d, "power": %d, "statistic": %.15g, "pvalue": %.15g}',
          h, power, result$statistic, result$p.value)
}

listed <- function(items) paste0("[\n ", paste(items, collapse = ",\n "), "]")
writeLines(sprintf('{"accuracy": %s,\n"dm": %s}',
                   listed(c(scores("nile", 1), scores("recruitment", 12), scores("tourists", 4))),
                   listed(c(test(1, 2), test(1, 1), test(3, 2), test(6, 1)))),
           "tests/reference/evaluation.json")
