# Writes trend.json. From the project's root: Rscript tests/reference/trend.R
numbers <- function(x) paste0("[", paste(sprintf("%.12g", x), collapse = ", "), "]")
entry <- function(key, x) sprintf('"%s": %s', key, numbers(x))

record <- read.csv("tscourse/datasets/data/co2.csv")
carbon <- record$value[record$date >= "1988-05-01" & record$date <= "1998-12-01"]
t <- seq_along(carbon)
season <- factor((t - 1) %% 12)
seasonal <- lm(carbon ~ t + I(t^2) + season, contrasts = list(season = "contr.sum"))
later <- data.frame(t = 129:142, season = factor((128:141) %% 12))
parts <- decompose(AirPassengers, "multiplicative")

writeLines(paste0("{\n", paste(
  entry("co2 line", coef(lm(carbon ~ t))),
  entry("co2 quadratic and seasons", coef(seasonal)),
  entry("co2 extrapolated", predict(seasonal, later)),
  entry("co2 pattern", decompose(ts(carbon, frequency = 12))$figure),
  entry("airline pattern", parts$figure),
  entry("airline remainder", na.omit(parts$random)),
  sep = ",\n"
), "\n}"), "tests/reference/trend.json")
