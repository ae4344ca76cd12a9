# Writes stl.json. From the project's root: Rscript tests/reference/stl.R
# Each case holds R's own copy of its series, its settings, and the parts at every fifth time.
case <- function(x, s.window, ...) {
  fit <- stl(x, s.window, ...)
  kept <- seq(1, length(x), by = 5)
  list(
    x = as.numeric(x), period = frequency(x), window = s.window, more = list(...),
    seasonal = fit$time.series[kept, 1], trend = fit$time.series[kept, 2], weights = fit$weights[kept]
  )
}
first <- function(x, n) ts(x[1:n], frequency = frequency(x))
cases <- list(
  co2 = case(co2, 7),
  "gas, periodic" = case(log(UKgas), "periodic"),
  "gas, robust" = case(first(log(UKgas), 107), 9, robust = TRUE),
  "deaths, part of a cycle, wide" = case(first(USAccDeaths, 65), 35, t.window = 101),
  "deaths, robust" = case(first(USAccDeaths, 71), 7, robust = TRUE),
  "lynx, odd period" = case(ts(log(lynx), frequency = 7), 13),
  "barely two cycles" = case(first(ldeaths, 25), 11)
)
jsonlite::write_json(cases, "tests/reference/stl.json", digits = I(13), auto_unbox = TRUE)
