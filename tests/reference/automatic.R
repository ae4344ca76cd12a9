# Writes automatic.json. From the project's root: Rscript tests/reference/automatic.R
# Each entry holds auto.arima's p, d, q, P, D, Q, whether it has a drift, and its AICc.
suppressMessages(library(forecast))
choice <- function(x, ...) {
  fit <- auto.arima(x, approximation = FALSE, ...)
  c(fit$arma[c(1, 6, 2, 3, 7, 4)], "drift" %in% names(coef(fit)), fit$aicc)
}
cases <- list(
  internet = choice(WWWusage), "internet, full" = choice(WWWusage, stepwise = FALSE),
  nile = choice(Nile), "lake-huron, full" = choice(LakeHuron, stepwise = FALSE), lynx = choice(lynx),
  airline = choice(AirPassengers), presidents = choice(presidents),
  seatbelts = choice(log(Seatbelts[, "drivers"]), xreg = Seatbelts[, "law"])
)
m3 <- read.csv("tscourse/datasets/data/m3.csv")[-1]
for (name in names(m3)[seq(1, 150, by = 3)]) {
  kind <- sub("_.*", "", name)
  x <- head(na.omit(m3[[name]]), -switch(kind, yearly = 6, monthly = 18, 8))
  cases[[sub(".*_", "", name)]] <- choice(ts(x, frequency = switch(kind, quarterly = 4, monthly = 12, 1)))
}
jsonlite::write_json(cases, "tests/reference/automatic.json", digits = I(10))
