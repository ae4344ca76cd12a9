# Writes arima_sweep.json: R's fit of every order up to (3,3) to the series of chapters 1 to 14.
# From the project's root: Rscript tests/reference/arima_sweep.R
# Each entry is the log-likelihood that arima() reports, then phi, theta and the mean. It is the
# better of the methods "CSS-ML" (the default) and "ML", and null where both stop with an error.
best_fit <- function(x, p, q) {
  fits <- lapply(c("CSS-ML", "ML"), function(method) {
    tryCatch(suppressWarnings(arima(x, c(p, 0, q), method = method)), error = function(e) NULL)
  })
  fits <- Filter(function(fit) !is.null(fit) && is.finite(fit$loglik), fits)
  if (!length(fits)) return("null")
  fit <- fits[[which.max(sapply(fits, `[[`, "loglik"))]]
  sprintf("[%s]", paste(sprintf("%.17g", c(fit$loglik, fit$coef)), collapse = ", "))
}

lines <- c()
later <- "/(denmark|electricity|internet|m3|oil|pepper|sales|seatbelts|tourists|uk-gas|us-accounts)"
for (file in grep(later, Sys.glob("tscourse/datasets/data/*.csv"), value = TRUE, invert = TRUE)) {
  table <- read.csv(file)[-1]
  for (column in names(table)) {
    x <- table[[column]]
    x <- x[which(!is.na(x))[1]:length(x)]
    name <- sub(".csv", "", basename(file), fixed = TRUE)
    if (column != "value") name <- paste0(name, "/", column)
    for (p in 0:3) for (q in 0:3) {
      lines <- c(lines, sprintf('"%s %d %d": %s', name, p, q, best_fit(x, p, q)))
    }
  }
}
writeLines(c("{", paste(lines, collapse = ",\n"), "}"), "tests/reference/arima_sweep.json")
